// What the names in a `where` or an `orderBy` refer to.

import type { SqlColumn } from "../../dialects/dialect.js";
import { fail } from "../../errors.js";
import { append } from "../../groups.js";
import { type Column, type Entity, leavesOf, type Property, type Shape } from "../../model/model.js";
import type { Parameters } from "../../sql/statement.js";
import type { Source } from "../source.js";

/** An entity, an embedded value or an item of an element collection, in the row of a statement. */
export interface Scope extends Pick<Shape, "label" | "properties"> {
  sqlColumn(column: Column): SqlColumn;
  /** The entity whose row it is part of. Absent for an item. */
  readonly entity?: Entity;
  /** Set where it is the whole entity, whose subclasses have further properties. */
  readonly source?: Source;
}

export function entityScope(source: Source, member: Entity = source.entity): Scope {
  const { label, properties } = member;
  return { label, properties, entity: member, source, sqlColumn: (column) => source.sqlColumn(column, member) };
}

export function embeddedScope({ entity, sqlColumn }: Scope, { label, properties }: Shape): Scope {
  return { label, properties, entity, sqlColumn };
}

/** A property as some of the classes of a hierarchy map it. */
export interface Variant {
  readonly property: Property;
  readonly scope: Scope;
  /** The condition that a row is of one of those classes. Absent where they are all. */
  readonly guard?: string;
}

/** Subclasses may each declare a property of one name, and under `TABLE_PER_CLASS` keep an inherited one apart. */
export function variantsOf(scope: Scope, name: string, option: string, parameters: Parameters): Variant[] {
  const { source, label } = scope;
  const propertyIn = ({ properties }: Pick<Shape, "properties">) => properties.find((each) => each.name === name);
  const missing = (): never => fail(`${label} has no persistent property "${name}" for "${option}".`);
  if (!source) return [{ scope, property: propertyIn(scope) ?? missing() }];

  const { family } = source.entity;
  const groups = new Map<string, Entity[]>();
  for (const member of family) {
    const property = propertyIn(member);
    const declarer = family.find((base) => base.family.includes(member) && propertyIn(base));
    if (property) append(groups, `${declarer?.mapping.name}\0${tablesOf(property)}`, member);
  }
  if (groups.size === 0) missing();
  const stored = [...groups.values()].filter((members) => members.some(({ parts }) => parts.length > 0));
  return stored.map((members) => {
    const [first] = members as [Entity];
    const isAll = first === source.entity && stored.length === 1;
    return {
      property: propertyIn(first) as Property,
      scope: entityScope(source, first),
      guard: isAll ? undefined : source.isAmong(members, parameters),
    };
  });
}

/** Where a property keeps what is not in its owner's row. */
function tablesOf(property: Property): string {
  const columns = leavesOf([property]).flatMap((leaf) => {
    const link = leaf.kind === "relation" ? leaf.link : leaf;
    return "owner" in link ? [...link.owner.columns, ...("target" in link ? link.target.columns : [])] : [];
  });
  return columns.map(({ table, sql }) => `${table}.${sql}`).join();
}
