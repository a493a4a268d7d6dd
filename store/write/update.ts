// Writes an existing object's own columns.
import { fail } from "../errors.js";
import { groupBy } from "../groups.js";
import { ownColumns, type Part, partOf, type Relation } from "../model/model.js";
import { contentsOf, describe, encode, hasId, keyOf, type Subject, valueAt } from "../model/values.js";
import { familyCondition } from "../read/source.js";
import type { Sql } from "../sql/statement.js";
import { fingerprint, type Tuple } from "../sql/tuples.js";
import type { Graph } from "./graph.js";
import { insertPart, ownPointer } from "./rows.js";
import type { Scope } from "./scope.js";
import { type Cell, cellsOf, outsideKey, updateSql } from "./statements.js";
import { nextVersion, refuseMissing, versionCondition } from "./versions.js";

export function savedKey(subject: Subject): Tuple {
  return hasId(subject)
    ? keyOf(subject)
    : fail(`${describe(subject)} has no id, so it is not in the database. Insert it first.`);
}

/** Gives the relations that were left as they are because their targets are yet to be inserted. */
export async function updateRows(scope: Scope, subject: Subject, graph: Graph): Promise<ReadonlySet<Relation>> {
  const { entity, instance } = subject;
  const { version, parts } = entity;
  const key = savedKey(subject);
  const next = version && nextVersion(version, instance[version.name]);
  const postponed = new Set<Relation>();
  const cells = entity.leaves.flatMap((leaf): Cell[] => {
    if (leaf.kind === "basic")
      return leaf.column.mapping.updatable
        ? [[leaf.column, encode(leaf.column, leaf === version ? next : valueAt(instance, leaf))]]
        : [];
    if (leaf.kind !== "relation" || leaf.link.kind !== "own-columns" || !contentsOf(subject, leaf)) return [];
    if (leaf.attribute.mapsId !== undefined) checkDerivedId(subject, leaf, key);
    if (!ownColumns(leaf).some(({ mapping }) => mapping.updatable)) return [];
    if (!graph.get(valueAt(instance, leaf))?.isNew) return cellsOf(ownColumns(leaf), ownPointer(subject, leaf));
    postponed.add(leaf);
    return [];
  });
  const changing = groupBy(updatable(subject, cells), ([column]) => partOf(entity, column));
  // The version is checked first, and its row's lock keeps other writers out of the rest.
  const first = version ? partOf(entity, version.column) : (parts[0] as Part);
  for (const part of new Set([first, ...changing.keys()])) {
    const where = rowCondition(subject, part, key);
    const set = changing.get(part);
    const found = set
      ? await scope.session.matched(updateSql(part.table, set, where))
      : await lockRow(scope, part, where);
    if (found > 0) continue;
    if (!part.mapping.secondary) refuseMissing(subject);
    await insertPart(scope, entity, part, [{ ...subject, postponed }]);
  }
  if (version) scope.assign(instance, version.name, next);
  return postponed;
}

export function updatable({ entity }: Subject, cells: readonly Cell[]): Cell[] {
  return cells.filter(([column]) => column.mapping.updatable && outsideKey(entity, [column]).length > 0);
}

function checkDerivedId(subject: Subject, relation: Relation, key: Tuple): void {
  const own = ownColumns(relation).map(
    ({ identity }) => key[subject.entity.key.findIndex((column) => column.identity === identity)] ?? null,
  );
  const pointer = ownPointer(subject, relation);
  if (!pointer || fingerprint(pointer) !== fingerprint(own))
    fail(
      `${relation.label} gives ${describe(subject)} its id, so it cannot change. Remove the entity and insert another.`,
    );
}

/** Picks an object's row in one of its tables, unless that row is of another class or version. */
export function rowCondition({ entity, instance }: Subject, part: Part, key: Tuple): Sql {
  const { version, discriminator, parent } = entity;
  return (parameters) => {
    const conditions = [parameters.equal(part.key, key)];
    if (version && partOf(entity, version.column) === part)
      conditions.push(versionCondition(version, instance[version.name], parameters));
    if (parent && discriminator?.table === part.table)
      conditions.push(familyCondition(entity, discriminator.sql, parameters));
    return conditions.join(" and ");
  };
}

/** Gives the number of rows found. */
export async function lockRow({ session }: Scope, part: Part, where: Sql): Promise<number> {
  const lock = session.dialect.forUpdate;
  return (await session.rows((parameters) => `select 1 as found from ${part.table} where ${where(parameters)}${lock}`))
    .length;
}
