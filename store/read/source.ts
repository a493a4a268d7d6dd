// The FROM clause that gives the rows of an entity and of its subclasses.
import { fail, show } from "../errors.js";
import { type Column, type Entity, ownColumns, type Part } from "../model/model.js";
import type { SqlColumn } from "../sql/dialects.js";
import type { Row, Slot } from "../sql/session.js";
import type { Parameters } from "../sql/statement.js";
import { cached } from "../util.js";
import type { SelectList } from "./select-list.js";

export interface Source {
  /** The stored names by which the statement knows its tables. */
  readonly aliases: readonly string[];
  /** `member` is the entity or subclass that the column is of. */
  sqlColumn(column: Column, member?: Entity): SqlColumn;
  /** To be called after `sqlColumn`. */
  from(): string;
  /** What keeps out the rows of other classes. */
  conditions(parameters: Parameters): string[];
  classifier(list: SelectList): (row: Row) => Entity;
}

export function sourceOf(entity: Entity): Source {
  const isUnion = entity.mapping.strategy === "TABLE_PER_CLASS" && (entity.family.length > 1 || !entity.mapping.table);
  return isUnion ? unionSource(entity) : joinedSource(entity);
}

/** A name that differs from those taken, to which it is added. */
export function freeName(wanted: string, taken: string[]): string {
  let name = wanted;
  for (let count = 2; taken.some((other) => other.toLowerCase() === name.toLowerCase()); count++)
    name = `t${count}_${wanted.slice(0, 12)}`;
  taken.push(name);
  return name;
}

/** One table, with those of base classes, subclasses and secondary tables joined to it. */
function joinedSource(entity: Entity): Source {
  const { names } = entity.model;
  const aliases: string[] = [];
  const aliasOf = new Map<string, string>();
  const sqlOf = (column: Column): string => `${aliasOf.get(column.table) ?? [...aliasOf.values()][0]}.${column.sql}`;
  const sqlColumn = (column: Column): SqlColumn => ({ sql: sqlOf(column), mapping: column.mapping });
  let from = "";
  for (const member of entity.family) {
    for (const { table, key, mapping } of member.parts.filter(({ table }) => !aliasOf.has(table))) {
      const alias = names.quote(freeName(names.bareTable(mapping.table), aliases));
      aliasOf.set(table, alias);
      const base = member.parts[mapping.joinedTo ?? -1];
      const on = key.map((column, index) => `${sqlOf(column)} = ${sqlOf(base?.key[index] ?? column)}`).join(" and ");
      const join = member === entity && !mapping.secondary ? "join" : "left join";
      from += base ? ` ${join} ${table} as ${alias} on ${on}` : `${table} as ${alias}`;
    }
  }
  const { discriminator, parent } = entity;
  return {
    aliases,
    sqlColumn,
    from: () => from,
    conditions(parameters) {
      const sharesTable = discriminator && parent && primaryPart(parent).table === primaryPart(entity).table;
      return sharesTable ? [familyCondition(entity, sqlOf(discriminator), parameters)] : [];
    },
    classifier(list) {
      if (discriminator) return byDiscriminator(entity, discriminator, list.column(sqlColumn(discriminator)));
      // The class is the deepest one in whose table the key has a row.
      const subclasses = entity.family.slice(1).reverse();
      const markers = subclasses.map((member) =>
        list.add(`${sqlOf(primaryPart(member).key[0] as Column)} is not null`),
      );
      return (row) => concrete(subclasses[markers.findIndex((marker) => row[marker])] ?? entity);
    },
  };
}

/** A condition that a discriminator stands for an entity or for a subclass of it. */
export function familyCondition({ family }: Entity, discriminator: string, { bind }: Parameters): string {
  const values = family.flatMap(({ mapping }) => mapping.discriminator?.value ?? []);
  return values.length > 0 ? `${discriminator} in (${values.map(bind)})` : "1 = 0";
}

function primaryPart({ parts }: Entity): Part {
  return parts.findLast(({ mapping }) => !mapping.secondary) as Part;
}

function concrete(entity: Entity): Entity {
  return entity.mapping.abstract
    ? fail(`a row of ${entity.label}, which is abstract, is of no known subclass. Is one missing from "entities"?`)
    : entity;
}

export function byDiscriminator(entity: Entity, column: Column, slot: Slot): (row: Row) => Entity {
  const members = new Map<unknown, Entity>(
    entity.family.map((member) => [member.mapping.discriminator?.value, member]),
  );
  return (row) =>
    concrete(
      members.get(row[slot] === null ? null : column.decode(row[slot])) ??
        fail(
          `the discriminator ${column.mapping.name} holds ${show(row[slot])}, which stands for neither ${entity.label} nor a subclass of it in "entities".`,
        ),
    );
}

/** The union of the tables of a `TABLE_PER_CLASS` family, with the columns that are asked for. */
function unionSource(entity: Entity): Source {
  const { names } = entity.model;
  const members = entity.family.filter(({ parts }) => parts.length > 0);
  if (members.length === 0) fail(`${entity.label} is abstract, and "entities" has no subclass of it.`);
  const aliases = [names.bareTable(entity.mapping.table ?? { name: entity.mapping.name })];
  const alias = names.quote(aliases[0] as string);
  const taken: string[] = [];
  const classColumn = names.quote(freeName("inlaid_class", taken));
  const slots = new Map<string, { name: string; columns: (Column | undefined)[] }>();

  return {
    aliases,
    sqlColumn(column, member = entity) {
      // An inherited column has one place in the union, whatever each subclass calls it.
      let [owner, inherited] = [member, column];
      for (let base = member; base !== entity && base.parent; base = base.parent) {
        const found = counterpart(column, member, base.parent);
        if (found) [owner, inherited] = [base.parent, found];
      }
      const slot = cached(slots, `${owner.mapping.name}\0${inherited.identity}`, () => ({
        name: names.quote(freeName(names.stored(inherited.mapping.name), taken)),
        columns: members.map((each) => (owner.family.includes(each) ? counterpart(inherited, owner, each) : undefined)),
      }));
      return { sql: `${alias}.${slot.name}`, mapping: column.mapping };
    },
    from() {
      const tables = members.map((member) => primaryPart(member).table);
      const selects = tables.map((table, index) => {
        const list = [...slots.values()].map(({ name, columns }) => {
          // A bare NULL would have no type, or the wrong one.
          const donor = columns.findIndex(Boolean);
          const absent = donor < 0 ? "null" : `(select ${columns[donor]?.sql} from ${tables[donor]} where 1 = 0)`;
          return `${columns[index]?.sql ?? absent} as ${name}`;
        });
        return `select ${[`${index} as ${classColumn}`, ...list].join(", ")} from ${table}`;
      });
      return `(${selects.join(" union all ")}) as ${alias}`;
    },
    conditions: () => [],
    classifier(list) {
      const slot = list.add(`${alias}.${classColumn}`);
      return (row) => members[Number(row[slot])] as Entity;
    },
  };
}

/**
 * A column of one entity as another of its hierarchy maps it. One that belongs to no property was put there by
 * another entity's relation, and has one name in the tables of all subclasses.
 */
function counterpart(column: Column, from: Entity, to: Entity): Column | undefined {
  for (const leaf of from.leaves) {
    const index = ownColumns(leaf).findIndex(({ identity }) => identity === column.identity);
    const other = index >= 0 && to.leaves.find(({ path }) => path === leaf.path);
    if (index >= 0) return other ? ownColumns(other)[index] : undefined;
  }
  return from.family.includes(to) ? column : undefined;
}
