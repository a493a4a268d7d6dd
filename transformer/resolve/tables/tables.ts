// Tables of every kind, with the constraints declared on them.

import type { CheckMapping, IndexMapping, TableMapping, TableName } from "../../../runtime/mapping.js";
import { bareName, nameKey } from "../../../schema/identifiers.js";
import type { Annotation } from "../../model/annotations.js";
import type { Location, Written } from "../../model/location.js";
import { hierarchyAnnotation } from "../classes/hierarchy.js";
import type { Claim, Entity, Table } from "../model.js";
import { constraintName, type Names, physicalName, placed, placedAsWritten, withoutBackticks } from "../names.js";
import { defined, once } from "../steps.js";

/** The place of a table that `written` may name. `otherwise` is its default name, as the database has it. */
export function tableName(names: Names, written: Annotation<"Table"> | undefined, otherwise: string): TableName {
  return written?.name ? placedAsWritten(names, written.name, written) : placed(names, otherwise, written);
}

interface TableSpec {
  readonly kind: Table["kind"];
  readonly name: TableName;
  readonly label: string;
  readonly at: Location;
  readonly annotation: Annotation<"Table"> | undefined;
  readonly names: Names;
}

export function addTable(owner: Entity, { annotation, names, ...spec }: TableSpec): Table {
  const view = spec.kind !== "link" && hierarchyAnnotation(owner, "Immutable")?.view?.value;
  const declared = annotation ? [{ annotation, names }] : [];
  const contents = { claims: [], foreignKeys: [], checkNames: [], columnConstraints: [] };
  const table = { ...spec, ...(view && { view }), owner, declared, ...contents };
  owner.scope.tables.push(table);
  return table;
}

/** Every entity's primary table must be settled first, since a subclass may add constraints to a shared one. */
export const tableMapping: (table: Table) => TableMapping = once((table: Table) =>
  defined({ ...describeTable(table.name, table.declared), view: table.view }),
);

/** Mappings hold a table's mapping before it has its columns, so the names in its keys are settled in place. */
export function settleKeyNames(table: Table): void {
  if (table.declared.length > 0)
    Object.assign(tableMapping(table), describeTable(table.name, table.declared, table.claims));
}

/** The column that a key names. As with Hibernate, the key may leave out delimiters that the column has, or add them. */
export function keyColumnName(names: Names, written: string, claims: readonly Claim[]): string {
  const name = physicalName(names, written);
  if (claims.some(({ column }) => nameKey(column.name) === nameKey(name))) return name;
  const bare = bareName(withoutBackticks(names, written));
  return claims.find(({ column }) => bareName(column.name) === bare)?.column.name ?? name;
}

export function describeTable(
  name: TableName,
  declared: Table["declared"],
  claims: readonly Claim[] = [],
): TableMapping {
  const uniqueConstraints = declared.flatMap(({ annotation, names }) =>
    (annotation.uniqueConstraints ?? []).map((constraint) =>
      defined({
        name: constraintName(names, constraint.name),
        columnNames: (constraint.columnNames ?? []).map(({ value }) => keyColumnName(names, value, claims)),
        options: textOf(constraint.options),
      }),
    ),
  );
  const indexes = declared.flatMap(({ annotation, names }) =>
    (annotation.indexes ?? []).map((index) =>
      defined({
        name: constraintName(names, index.name),
        columns: indexColumns(names, index.columnList?.value ?? "", claims),
        unique: index.unique?.value ?? false,
        options: textOf(index.options),
      }),
    ),
  );
  const checks = declared.flatMap(({ annotation, names }) => checksOf(names, annotation) ?? []);
  const texts = (option: "comment" | "options", separator: string): string | undefined =>
    [...new Set(declared.flatMap(({ annotation }) => textOf(annotation[option]) ?? []))].join(separator) || undefined;
  return defined({
    ...name,
    uniqueConstraints,
    indexes: indexes.length > 0 ? indexes : undefined,
    checks: checks.length > 0 ? checks : undefined,
    comment: texts("comment", "\n"),
    options: texts("options", " "),
  });
}

/** The checks that a table or a column declares, if any. */
export function checksOf(names: Names, { check }: Pick<Annotation<"Table">, "check">): CheckMapping[] | undefined {
  if (!check?.length) return undefined;
  return check.map(({ name, constraint, options }) =>
    defined({ name: constraintName(names, name), constraint: constraint?.value ?? "", options: textOf(options) }),
  );
}

/** The text of `comment` or `options`. Java's default is the empty string, which says that there is none. */
export function textOf(written: Written<string> | undefined): string | undefined {
  return written?.value.trim() ? written.value : undefined;
}

export function indexColumns(names: Names, columnList: string, claims: readonly Claim[]): IndexMapping["columns"] {
  return parseOrdering(columnList).map(({ name, descending }) => ({
    name: keyColumnName(names, name, claims),
    descending,
  }));
}

/** Splits `a, "b,c" DESC`, the syntax of an index's `columnList` and of `@OrderBy`. */
export function parseOrdering(list: string): { name: string; descending: boolean }[] {
  return list.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((item) => {
    const direction = /(?:^|\s)(asc|desc)$/i.exec(item.trim());
    return {
      name: item.trim().slice(0, direction?.index).trim(),
      descending: direction?.[1]?.toLowerCase() === "desc",
    };
  });
}
