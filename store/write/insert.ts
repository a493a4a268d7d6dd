// Inserts the rows of new objects, many to a statement, each after the rows that it refers to.

import { cached } from "../cache.js";
import { fail } from "../errors.js";
import { groupBy } from "../groups.js";
import { type Entity, type Join, ownColumns, type Relation } from "../model/model.js";
import { encode, hasId, type Subject, valueAt } from "../model/values.js";
import { type Graph, savedPointer } from "./graph.js";
import { assignId, awaitedIdentity } from "./ids.js";
import { type Edge, inLevels } from "./order.js";
import { type Draft, insertPart, type Placement } from "./rows.js";
import type { Scope } from "./scope.js";
import { nullableColumns, outsideKey } from "./statements.js";

interface Dependency extends Edge<Subject> {
  readonly relation: Relation;
}

/** Gives the references that had to be left out to break a cycle: `node`'s row lacks its link to `after`. */
export async function insertAll(
  scope: Scope,
  graph: Graph,
  placements: ReadonlyMap<Subject, Map<Relation, Placement>>,
): Promise<Dependency[]> {
  const entries: Subject[] = [...graph.values()].filter(({ isNew }) => isNew);
  const edges = entries.flatMap((entry) => dependenciesOf(entry, graph, placements.get(entry)));
  const { levels, broken, stuck } = inLevels(entries, edges);
  if (stuck.length > 0) {
    const labels = new Set(
      edges.filter(({ node, breakable }) => !breakable && stuck.includes(node)).map(({ relation }) => relation.label),
    );
    fail(`new objects refer to each other in a cycle through ${[...labels].join(", ")}, none of which can be NULL.`);
  }
  const postponed = new Map<Subject, Set<Relation>>();
  for (const { node, relation } of broken) {
    if (relation.link.kind === "own-columns") cached(postponed, node, () => new Set<Relation>()).add(relation);
    else placements.get(node)?.delete(relation);
  }
  for (const level of levels) {
    for (const [entity, subjects] of groupBy(level, (subject) => subject.entity)) {
      const drafts = subjects.map((subject) => ({
        entity,
        instance: subject.instance,
        placements: placements.get(subject),
        postponed: postponed.get(subject),
      }));
      deriveIds(scope, entity, drafts);
      for (const [identity, group] of groupBy(drafts, awaitedIdentity)) {
        for (const part of entity.parts)
          await insertPart(scope, entity, part, group, part === entity.parts[0] ? identity : undefined);
      }
    }
  }
  return broken;
}

function dependenciesOf(
  node: Subject,
  graph: Graph,
  placements: ReadonlyMap<Relation, Placement> | undefined,
): Dependency[] {
  const dependencies: Dependency[] = [];
  function add(relation: Relation, join: Join, value: unknown): void {
    const after = graph.get(value);
    if (!after?.isNew || (!join.mapping.foreignKey && hasId(after))) return;
    dependencies.push({
      node,
      after,
      relation,
      breakable: nullableColumns(node.entity, join.columns).length > 0 && !sharesKey(node.entity, join),
    });
  }
  for (const leaf of node.entity.leaves)
    if (leaf.kind === "relation" && leaf.link.kind === "own-columns")
      add(leaf, leaf.link.target, valueAt(node.instance, leaf));
  for (const [relation, { owner }] of placements ?? [])
    if (relation.link.kind === "target-columns" && !relation.attribute.mappedBy)
      add(relation, relation.link.owner, owner.instance);
  return dependencies;
}

/** Whether the key may take a value from a join, which then cannot wait. */
function sharesKey(entity: Entity, { columns }: Join): boolean {
  return columns.some((column) => column.mapping.insertable && outsideKey(entity, [column]).length === 0);
}

/** Copies the id of a relation's target into the id properties that share its columns. */
function deriveIds(scope: Scope, entity: Entity, drafts: readonly Draft[]): void {
  for (const relation of entity.leaves) {
    if (relation.kind !== "relation") continue;
    for (const [index, column] of ownColumns(relation).entries()) {
      const id = entity.id.find(
        (leaf) =>
          leaf.kind === "basic" && leaf.column.identity === column.identity && leaf.column.table === column.table,
      );
      if (id?.kind !== "basic" || id.attribute.generator) continue;
      const leads = relation.attribute.mapsId !== undefined || column.mapping.insertable;
      for (const { instance, postponed } of drafts) {
        const target = valueAt(instance, relation);
        if (!target || postponed?.has(relation) || !(leads || encode(id.column, valueAt(instance, id)) === null))
          continue;
        assignId(scope, instance, id, id.column.decode(savedPointer(relation, target)[index]));
      }
    }
  }
}
