// What the names in a `where` or an `orderBy` refer to.

import { append } from "../../../schema/groups.js";
import { cached, memoised } from "../../cache.js";
import type { SqlColumn } from "../../dialects/dialect.js";
import { fail } from "../../errors.js";
import { type Column, type Entity, leavesOf, type Property, type Shape } from "../../model/model.js";
import type { Parameters } from "../../sql/parameters.js";
import type { Source } from "../sources/source.js";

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

export function variantsOf(scope: Scope, name: string, option: string, parameters: Parameters): Variant[] {
  const { source, label } = scope;
  const missing = (): never => fail(`${label} has no persistent property "${name}" for "${option}".`);
  if (!source) return [{ scope, property: propertyIn(scope, name) ?? missing() }];

  const groups = cached(groupsByName(source.entity), name, () => groupsOf(source.entity, name) ?? missing());
  return groups.map((members) => {
    const first = members[0] as Entity;
    const isAll = first === source.entity && groups.length === 1;
    return {
      property: propertyIn(first, name) as Property,
      scope: entityScope(source, first),
      guard: isAll ? undefined : source.isAmong(members, parameters),
    };
  });
}

const groupsByName = memoised((_: Entity) => new Map<string, Entity[][]>());

/**
 * The classes of a family that have a property, in groups that map it alike. Subclasses may each declare a property of
 * one name, and under `TABLE_PER_CLASS` keep an inherited one apart. Nothing where no class has it.
 */
function groupsOf({ family }: Entity, name: string): Entity[][] | undefined {
  const groups = new Map<string, Entity[]>();
  for (const member of family) {
    const property = propertyIn(member, name);
    const declarer = family.find((base) => base.family.includes(member) && propertyIn(base, name));
    if (property) append(groups, `${declarer?.mapping.name}\0${tablesOf(property)}`, member);
  }
  if (groups.size === 0) return undefined;
  return [...groups.values()].filter((members) => members.some(({ parts }) => parts.length > 0));
}

function propertyIn({ properties }: Pick<Shape, "properties">, name: string): Property | undefined {
  return properties.find((property) => property.name === name);
}

/** Where a property keeps what is not in its owner's row. */
function tablesOf(property: Property): string {
  const columns = leavesOf([property]).flatMap((leaf) => {
    const link = leaf.kind === "relation" ? leaf.link : leaf;
    return "owner" in link ? [...link.owner.columns, ...("target" in link ? link.target.columns : [])] : [];
  });
  return columns.map(({ table, sql }) => `${table}.${sql}`).join();
}
