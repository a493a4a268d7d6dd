// What each entity keeps in which column, from its mapping.
import type {
  AttributeMapping,
  BasicAttribute,
  CollectionMapping,
  ColumnMapping,
  EntityMapping,
  JoinMapping,
  TableName,
} from "../../../runtime/mapping.js";
import { readingOf } from "../../counters.js";
import type { Dialect } from "../../dialects/index.js";
import { catalogName, catalogTable } from "../../layout/stored-names.js";
import { Hierarchy } from "../../tables/hierarchy.js";
import { dottedName, tableKey, tableOfColumn } from "../../tables/names.js";
import { type Cell, type Counter, DISCRIMINATOR, type Entity, SOFT_DELETE, slotOf } from "./model.js";

/** The names of the members in a column's `enum`, which only the compiler knows. A union of literals has none. */
export type MemberNames = (column: ColumnMapping) => readonly string[] | undefined;

/** A cell whose names are still as written. */
interface Written extends Omit<Cell, "table" | "column" | "members"> {
  readonly column: ColumnMapping;
  readonly table?: TableName;
}

type Subject = Pick<Cell, "of" | "property">;

/** A version must not be NULL, and any time does for the first one. */
const FIRST_TIME = "1970-01-01 00:00:01.000";

export function entitiesOf(mappings: readonly EntityMapping[], dialect: Dialect, memberNames: MemberNames): Entity[] {
  const hierarchy = new Hierarchy(mappings);
  const written = writtenCells(hierarchy);
  const tableId = (table: TableName): string => dottedName(catalogTable(dialect, table));
  const columnName = ({ name }: ColumnMapping): string => catalogName(dialect, name);

  function stored({ of, property, role, table, column, target, form, fill }: Written): Cell {
    const names = memberNames(column);
    return {
      ...{ of, property, role },
      table: tableId(table ?? tableOfColumn(column)),
      column: columnName(column),
      target,
      form: form ?? column.converter,
      members: column.enum?.map(([value, held], index) => [names?.[index] ?? String(value), held]),
      fill,
    };
  }

  function counterOf({ column, generator }: BasicAttribute): Counter | undefined {
    if (generator?.strategy !== "SEQUENCE" && generator?.strategy !== "TABLE") return undefined;
    const { start, offset, scale } = readingOf(generator);
    const counter = { column: columnName(column), start, offset, scale };
    if (generator.strategy === "SEQUENCE") return { ...counter, sequence: tableId(generator.sequence) };
    const [key, value] = [
      catalogName(dialect, generator.pkColumnName),
      catalogName(dialect, generator.valueColumnName),
    ];
    return { ...counter, row: { table: tableId(generator.table), key, value, name: generator.pkColumnValue } };
  }

  return hierarchy.entities.map((mapping) => ({
    name: mapping.name,
    parent: mapping.parent,
    abstract: mapping.abstract,
    parts: mapping.parts.map(({ table, key, secondary }) => ({
      table: tableId(table),
      key: key.map(columnName),
      secondary,
    })),
    counter: mapping.table && basicsOf(mapping.attributes).map(counterOf).find(Boolean),
    cells: [...(written.get(mapping)?.values() ?? [])].map(stored),
  }));
}

function basicsOf(attributes: readonly AttributeMapping[]): BasicAttribute[] {
  return attributes.flatMap((each) =>
    each.kind === "embedded" ? basicsOf(each.attributes) : each.kind === "basic" ? each : [],
  );
}

function writtenCells(hierarchy: Hierarchy): Map<EntityMapping, Map<string, Written>> {
  const stored = hierarchy.entities.filter(({ table }) => table);
  const cells = new Map(stored.map((entity) => [entity, new Map<string, Written>()]));
  const add = (entity: EntityMapping, cell: Written): unknown => cells.get(entity)?.set(slotOf(cell), cell);

  /** A collection's columns in its items' rows belong to the items, since they must go wherever those rows go. */
  function lend(target: string, lent: readonly Written[]): void {
    const item = hierarchy.named(target, target);
    for (const member of hierarchy.familyOf(item)) {
      for (const cell of lent) {
        const inPrimary = !item.table || tableKey(item.table) === tableKey(tableOfColumn(cell.column));
        add(member, { ...cell, table: inPrimary && item.strategy === "TABLE_PER_CLASS" ? member.table : undefined });
      }
    }
  }

  function cellsOf(attribute: AttributeMapping, subject: Subject): Written[] {
    switch (attribute.kind) {
      case "basic":
        return attribute.column.formula ? [] : [{ ...subject, column: attribute.column }];
      case "embedded":
        return attribute.attributes.flatMap((inner) => cellsOf(inner, within(subject, inner.name)));
      case "element-collection": {
        const items = cellsOf({ name: attribute.name, ...attribute.element }, subject);
        return [
          ...joinCells(attribute.owner, subject, "owner"),
          ...indexCells(attribute.collection, subject),
          ...items,
        ];
      }
    }
    const { link, collection, mappedBy, target } = attribute;
    if (link.kind === "target-columns") {
      const lender = { ...subject, of: link.owner.entity };
      lend(target, [...(mappedBy ? [] : joinCells(link.owner, lender, "owner")), ...indexCells(collection, lender)]);
      return [];
    }
    if (mappedBy) return indexCells(collection, subject);
    const owner = link.kind === "join-table" ? joinCells(link.owner, subject, "owner") : [];
    return [...owner, ...joinCells(link.target, subject, "target"), ...indexCells(collection, subject)];
  }

  function indexCells(collection: CollectionMapping | undefined, subject: Subject): Written[] {
    const { orderColumn, keyColumn, keyJoin, keyEmbedded } = collection ?? {};
    const embedded = keyEmbedded ? cellsOf({ name: "", ...keyEmbedded }, subject) : [];
    return [
      ...(orderColumn ? [{ ...subject, role: "position", column: orderColumn }] : []),
      ...(keyColumn ? [{ ...subject, role: "key", column: keyColumn }] : []),
      ...(keyJoin ? joinCells(keyJoin, subject, "key") : []),
      ...embedded.map((cell) => ({ ...cell, role: cell.role ? `key ${cell.role}` : "key" })),
    ];
  }

  /** The columns of a join are told apart by what they point at, since their order follows the order of properties. */
  function joinCells(join: JoinMapping, subject: Subject, side: string): Written[] {
    const { columns, entity: target, referencedAttributes } = join;
    return columns.map((column, index) => {
      const other = referencedAttributes?.[index];
      const role = other ? `${side} by ${other}` : columns.length > 1 ? `${side} at ${keyPaths(target)[index]}` : side;
      return { ...subject, role, column, target };
    });
  }

  /** What each column of an entity's key holds. */
  function keyPaths(name: string): string[] {
    const { id, attributes } = hierarchy.named(name, name);
    const ids = id.flatMap((property) => attributes.find((attribute) => attribute.name === property) ?? []);
    const held = ids.flatMap((attribute) => cellsOf(attribute, { property: attribute.name }));
    return held.map(({ property, role }) => (role ? `${property} ${role}` : property));
  }

  for (const entity of stored) {
    const { discriminator, softDelete, attributes, version } = entity;
    if (discriminator) {
      add(entity, { property: "", role: DISCRIMINATOR, column: discriminator.column, fill: discriminator.value });
    }
    if (softDelete) {
      const { column, strategy } = softDelete;
      const fill = column.converter || strategy === "TIMESTAMP" ? undefined : strategy === "ACTIVE";
      add(entity, {
        property: "",
        role: SOFT_DELETE,
        column,
        form: `${strategy} ${column.converter ?? ""}`.trim(),
        fill,
      });
    }
    for (const cell of attributes.flatMap((attribute) => cellsOf(attribute, { property: attribute.name }))) {
      const first = cell.column.valueType === "date" ? FIRST_TIME : 1;
      add(entity, cell.property === version ? { ...cell, fill: first } : cell);
    }
  }
  return cells;
}

function within(subject: Subject, name: string): Subject {
  return { ...subject, property: `${subject.property}.${name}` };
}
