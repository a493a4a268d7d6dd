// The option `orderBy` as SQL.
import { isRecord } from "../../arguments.js";
import type { SqlColumn, StoreDialect } from "../../dialects/dialect.js";
import { fail, show } from "../../errors.js";
import { type Association, type Column, isShape, ownColumns, type Property } from "../../model/model.js";
import type { Stored } from "../../sql/tuples.js";
import { hidesRows, type Source } from "../sources/source.js";
import { deeper } from "./depth.js";
import { operationOf } from "./operators.js";
import { embeddedScope, entityScope, type Scope, variantsOf } from "./scope.js";
import type { Statement } from "./statement.js";
import { Subquery } from "./subquery.js";

/** One thing to sort by. */
export interface SortKey {
  /** Its SQL may be any expression. */
  readonly at: SqlColumn;
  readonly descending: boolean;
  /** The exact form of a value that was selected. */
  stored(raw: unknown): Stored;
}

interface Place {
  readonly statement: Statement;
  /** The subquery in which the scope's row is. */
  readonly subquery?: Subquery;
  /** Set where that subquery serves other keys too, whose rows a further join could drop. */
  readonly isShared?: boolean;
}

export function sortKeys(scope: Scope, orderBy: unknown, statement: Statement): SortKey[] {
  return pathsOf(orderBy, scope.label, 0).flatMap((path) => keysAlong(scope, path, { statement }));
}

/** For the items of a collection, where a direction alone sorts by the items themselves. */
export function itemSortKeys(
  association: Association,
  scope: Scope,
  orderBy: unknown,
  statement: Statement,
): SortKey[] {
  if (typeof orderBy !== "string") return sortKeys(scope, orderBy, statement);
  const descending = isDescending(orderBy, association.label);
  if (association.kind === "relation") return keysOf(scope, association.target.key, descending);
  const { item } = association;
  return isShape(item)
    ? keysAlong(scope, { names: [], direction: orderBy }, { statement })
    : keysOf(scope, [item], descending);
}

export function keysOf(scope: Scope, columns: readonly Column[], descending = false): SortKey[] {
  return columns.map((column) => ({ at: scope.sqlColumn(column), descending, stored: column.stored }));
}

/** Keys in which no two rows agree. */
export function tieBreakers(source: Source): SortKey[] {
  const { entity, branch } = source;
  const keys = keysOf(entityScope(source), entity.key);
  return branch ? [...keys, { at: branch, descending: false, stored: Number }] : keys;
}

export function sortTerms(keys: readonly SortKey[], dialect: StoreDialect): string[] {
  return keys.flatMap(({ at, descending }) => dialect.order(at, descending));
}

export function orderSql(terms: readonly string[]): string {
  return terms.length > 0 ? ` order by ${terms.join(", ")}` : "";
}

/** The names that lead to one direction in an `orderBy`. */
interface Path {
  readonly names: readonly string[];
  readonly direction: unknown;
}

function pathsOf(orderBy: unknown, label: string, outer: number): Path[] {
  const depth = deeper(outer, "orderBy");
  if (Array.isArray(orderBy)) return orderBy.flatMap((each) => pathsOf(each, label, depth));
  if (!isRecord(orderBy) || operationOf(orderBy))
    fail(`"orderBy" for ${label} must be an object such as { name: "asc" }, not ${show(orderBy)}.`);
  return Object.entries(orderBy).flatMap(([name, direction]) => {
    if (direction === undefined) return [];
    if (!isRecord(direction) && !Array.isArray(direction)) return { names: [name], direction };
    return pathsOf(direction, name, depth).map((path) => ({ ...path, names: [name, ...path.names] }));
  });
}

/** Each path has subqueries of its own, since a missing row on one path says nothing about another. */
function keysAlong(scope: Scope, { names, direction }: Path, place: Place): SortKey[] {
  const [name, ...rest] = names;
  // An embedded value sorts by all that it has in its owner's row.
  if (name === undefined)
    return scope.properties
      .filter((property) => property.kind === "embedded" || ownColumns(property).length > 0)
      .flatMap((property) => keysAlong(scope, { names: [property.name], direction }, { ...place, isShared: true }));
  const variants = variantsOf(scope, name, "orderBy", place.statement.parameters);
  const within = variants.length > 1 ? { ...place, isShared: true } : place;
  const [first = [], ...others] = variants.map(({ property, scope, guard }) =>
    propertyKeys(property, scope, { names: rest, direction }, within).map((key) =>
      guard ? withSql(key, `case when ${guard} then ${key.at.sql} end`) : key,
    ),
  );
  if (others.length === 0) return first;
  const kindOf = (keys: SortKey[]): string => keys.map(({ at }) => at.mapping.type).join();
  if (others.some((keys) => kindOf(keys) !== kindOf(first)))
    fail(`the subclasses of ${scope.label} store "${name}" in different types, so "orderBy" cannot compare them.`);
  return first.map((key, index) => withSql(key, `coalesce(${[first, ...others].map((keys) => keys[index]?.at.sql)})`));
}

function propertyKeys(property: Property, scope: Scope, path: Path, place: Place): SortKey[] {
  const { label } = property;
  const [next] = path.names;
  if (property.kind === "embedded") return keysAlong(embeddedScope(scope, property), path, place);
  if (property.kind === "basic") {
    if (next !== undefined) fail(`"orderBy" takes "asc" or "desc" for ${label}, not an object.`);
    return keysOf(scope, [property.column], isDescending(path.direction, label));
  }
  if (property.kind === "elements" || property.collection)
    fail(`${label} is a collection, which "orderBy" cannot sort by.`);
  const { target, link } = property;
  if (next === undefined && link.kind === "own-columns" && !hidesRows(target))
    return keysOf(scope, link.target.columns, isDescending(path.direction, label));

  const { subquery: outer, statement, isShared } = place;
  const joins = outer?.hasRoom && !isShared;
  const subquery = joins ? outer : new Subquery(statement, outer, property);
  const inner = subquery.follow(property, scope);
  const keys =
    next === undefined
      ? keysOf(inner, target.key, isDescending(path.direction, label))
      : keysAlong(inner, path, { statement, subquery });
  return joins ? keys : keys.map((key) => withSql(key, subquery.select(key.at.sql)));
}

function withSql(key: SortKey, sql: string): SortKey {
  return { ...key, at: { sql, mapping: key.at.mapping } };
}

function isDescending(direction: unknown, label: string): boolean {
  if (direction === "asc" || direction === "desc") return direction === "desc";
  fail(`"orderBy" takes "asc" or "desc" for ${label}, not ${show(direction)}.`);
}
