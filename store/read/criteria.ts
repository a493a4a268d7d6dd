// Ids, and the options `where` and `orderBy` that name properties, as SQL.
import { fail, show } from "../errors.js";
import {
  type Column,
  type Entity,
  type Instance,
  type Leaf,
  leavesOf,
  ownColumns,
  type Property,
  type Relation,
  type Shape,
} from "../model/model.js";
import { encode, keyOf, pointerTo } from "../model/values.js";
import type { StoreDialect } from "../sql/dialects.js";
import type { Parameters } from "../sql/statement.js";
import { isComplete, type Tuple } from "../sql/tuples.js";
import { isRecord } from "../util.js";
import type { Source } from "./source.js";

/** The key for an id: its one value, or an object with the id's properties. */
export function keyForId(entity: Entity, id: unknown): Tuple {
  const key = id instanceof entity.type ? keyOf({ entity, instance: id as Instance }) : idValues(entity, id);
  if (isComplete(key)) return key;
  const names = entity.id.map(({ name }) => name).join(", ");
  fail(
    `${show(id)} is no id of ${entity.label}. Give ${entity.id.length > 1 ? `an object with ${names}` : `its ${names}`}.`,
  );
}

function idValues({ id: leaves, mapping, label }: Entity, id: unknown): Tuple {
  // An id of one property is given as that property's value, though a basic one may also come by its name.
  const [first] = leaves;
  const byName = mapping.id.length > 1 || (first?.kind === "basic" && first.within.length === 0 && isRecord(id));
  const paths = leaves.map((leaf) => [...leaf.within, leaf].slice(byName ? 0 : 1).map(({ name }) => name));
  const stray =
    isRecord(id) && paths[0]?.length && Object.keys(id).find((key) => !paths.some(([name]) => name === key));
  if (stray && Object.getPrototypeOf(id) === Object.prototype) fail(`"${stray}" is not part of the id of ${label}.`);
  return leaves.flatMap((leaf, index) =>
    tupleFor(
      leaf,
      paths[index]?.reduce((value, name) => (isRecord(value) ? value[name] : undefined), id),
    ),
  );
}

/** What a leaf's own columns hold for a value. A relation takes its target, or the id of one. */
function tupleFor(leaf: Leaf, value: unknown): Tuple {
  if (leaf.kind === "basic") return [encode(leaf.column, value)];
  if (value === null || value === undefined) return ownColumns(leaf).map(() => null);
  const { target, link } = leaf as Relation;
  const byId = "target" in link && !link.target.mapping.referencedAttributes;
  const tuple = byId ? keyForId(target, value) : pointerTo(leaf as Relation, value);
  return isComplete(tuple)
    ? tuple
    : fail(`${leaf.label} cannot be matched to an entity that lacks what it is joined by.`);
}

function propertyOf({ properties, label }: Shape, name: string, option: string): Property {
  return (
    properties.find((property) => property.name === name) ??
    fail(`${label} has no persistent property "${name}" for "${option}".`)
  );
}

function columnsOf(leaf: Leaf, option: string): readonly Column[] {
  const columns = ownColumns(leaf);
  return columns.length > 0
    ? columns
    : fail(`${leaf.label} has no column of its own for "${option}". Use a Kysely expression.`);
}

export function conditionsOf(shape: Shape, where: unknown, source: Source, parameters: Parameters): string[] {
  if (!isRecord(where)) fail(`"where" for ${shape.label} must be an object, not ${show(where)}.`);
  return Object.entries(where).flatMap(([name, value]) => {
    const property = propertyOf(shape, name, "where");
    // Leaving the condition out would match every row.
    if (value === undefined) fail(`"where" has undefined for ${property.label}. Use null to match NULL.`);
    if (property.kind === "embedded") {
      if (value !== null) return conditionsOf(property, value, source, parameters);
      return leavesOf(property.properties)
        .flatMap(ownColumns)
        .map((column) => `${source.sqlColumn(column).sql} is null`);
    }
    const columns = columnsOf(property, "where").map((column) => source.sqlColumn(column));
    if (value !== null && columns[0]?.mapping.type === "json")
      fail(`${property.label} is JSON, which databases compare differently. Use a Kysely expression.`);
    const tuples = (Array.isArray(value) ? value : [value]).map((each) =>
      each === undefined ? fail(`"where" has undefined in the list for ${property.label}.`) : tupleFor(property, each),
    );
    const among = parameters.among(columns, tuples.filter(isComplete));
    const absent = tuples.find((tuple) => !isComplete(tuple));
    return absent ? `(${among} or ${parameters.equal(columns, absent)})` : among;
  });
}

export function orderOf(shape: Shape, orderBy: unknown, source: Source, dialect: StoreDialect): string[] {
  if (Array.isArray(orderBy)) return orderBy.flatMap((each) => orderOf(shape, each, source, dialect));
  if (!isRecord(orderBy))
    fail(`"orderBy" for ${shape.label} must be an object such as { name: "asc" }, not ${show(orderBy)}.`);
  return Object.entries(orderBy).flatMap(([name, direction]) => {
    const property = propertyOf(shape, name, "orderBy");
    if (property.kind === "embedded") return orderOf(property, direction, source, dialect);
    if (direction !== "asc" && direction !== "desc")
      fail(`"orderBy" takes "asc" or "desc" for ${property.label}, not ${show(direction)}.`);
    return columnsOf(property, "orderBy").map(
      (column) => `${dialect.comparable(source.sqlColumn(column))} ${direction}`,
    );
  });
}
