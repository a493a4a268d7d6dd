// Inserts the rows of new objects, many to a statement, each after the rows that it refers to.
import { cached, memoised } from "../../cache.js";
import { fail } from "../../errors.js";
import { groupBy } from "../../groups.js";
import { type Entity, type Join, type Model, ownColumns, type Relation } from "../../model/model.js";
import { encode, hasId, keyOf, pointerTo, type Subject, valueAt } from "../../model/values.js";
import type { Graph } from "../graph.js";
import { awaitedIds, generateIds } from "../ids/generate.js";
import { type Edge, inLevels } from "../levels.js";
import { keyTargets, savedPointer } from "../pointers.js";
import type { Scope } from "../scope.js";
import type { Stage } from "../stages.js";
import { cellsOf, isInKey, nullableColumns } from "../statements.js";
import { givenValue, note, rememberInsert } from "./baseline.js";
import { type Draft, insertPart, ownPointer, type Placement } from "./drafts.js";
import { refresh } from "./refresh.js";
import { type Assignment, refuseView, stampTimes } from "./update.js";
import { nextVersion, refuseMissing } from "./versions.js";

interface Dependency extends Edge<Subject> {
  readonly relation: Relation;
}

/** For each new object, its places in the collections that are stored in its row. */
export type Placements = Map<Subject, Map<Relation, Placement>>;

export interface Insertion {
  /** Their steps are the new objects. */
  readonly stages: readonly Stage<Subject>[];
  /** The links that had to be left out to break a cycle. */
  readonly assignments: readonly Assignment[];
  /** To be called once all are done. */
  finish(scope: Scope): Promise<void>;
}

/** Gives new objects all that can be known before their rows are there. */
export async function prepareNew(scope: Scope, model: Model, subjects: readonly Subject[], now: number): Promise<void> {
  await generateIds(scope, model, subjects);
  for (const subject of subjects) {
    const { instance, entity } = subject;
    const { version } = entity;
    refuseView(entity);
    if (version && (instance[version.name] ?? null) === null)
      scope.assign(instance, version.name, nextVersion(version, undefined));
    stampTimes(scope, subject, now, "insert");
    // Being tracked is what makes an id of 0 count as one.
    if (awaitedIds(subject).length === 0) scope.remember(instance, "tracked", true);
  }
}

/** Takes out of `placements` those that cannot be inserted with their rows. */
export function insertionOf(subjects: readonly Subject[], graph: Graph, placements: Placements): Insertion {
  const edges = subjects.flatMap((subject) => dependenciesOf(subject, graph, placements.get(subject)));
  const { levels, broken, stuck } = inLevels(subjects, edges);
  if (stuck.length > 0) {
    const labels = new Set(
      edges.filter(({ node, breakable }) => !breakable && stuck.includes(node)).map(({ relation }) => relation.label),
    );
    fail(`new objects refer to each other in a cycle through ${[...labels].join(", ")}, none of which can be NULL.`);
  }
  const postponed = new Map<Subject, Set<Relation>>();
  const late = broken.filter(({ relation }) => relation.link.kind === "own-columns");
  for (const { node, relation } of late) cached(postponed, node, () => new Set<Relation>()).add(relation);
  for (const { node, relation } of broken) placements.get(node)?.delete(relation);
  const skipped = new Set(broken);
  const needs = groupBy(
    edges.filter((edge) => !skipped.has(edge) && edge.node !== edge.after),
    ({ node }) => node,
  );

  const drafts = new Map<Subject, Draft>();
  function draftOf(subject: Subject): Draft {
    const { entity, instance } = subject;
    const draft = {
      entity,
      instance,
      placements: placements.get(subject),
      postponed: postponed.get(subject),
      written: [],
    };
    drafts.set(subject, draft);
    return draft;
  }
  return {
    stages: levels.map((steps) => ({
      steps,
      needs: (subject) => needs.get(subject)?.map(({ after }) => after) ?? [],
      run: (scope, some) => insertDrafts(scope, some.map(draftOf)),
    })),
    assignments: late.map(({ node, after, relation }): Assignment => {
      const isSet = ownColumns(relation).map((column) => column.mapping.insertable && !isInKey(node.entity, column));
      return {
        entity: node.entity,
        needs: [node, after],
        columns: ownColumns(relation).filter((_, index) => isSet[index]),
        key: () => keyOf(node),
        cells() {
          const cells = cellsOf(ownColumns(relation), ownPointer(node, relation)).filter((_, index) => isSet[index]);
          for (const cell of cells) note(drafts.get(node) as Draft, ...cell);
          return cells;
        },
        missing: () => refuseMissing(node),
      };
    }),
    async finish(scope) {
      const all = [...drafts.values()];
      for (const draft of all) noteUnnamed(draft);
      await refresh(scope, all, "INSERT");
      for (const draft of all) rememberInsert(scope, draft);
    },
  };
}

async function insertDrafts(scope: Scope, all: readonly Draft[]): Promise<void> {
  for (const [entity, drafts] of groupBy(all, (draft) => draft.entity)) {
    deriveIds(scope, entity, drafts);
    const awaited = (draft: Draft): string => awaitedIds(draft).reduce((paths, { path }) => paths + path, "");
    for (const group of groupBy(drafts, awaited).values())
      for (const part of entity.parts)
        await insertPart(scope, entity, part, group, part === entity.parts[0] ? awaitedIds(group[0] as Draft) : []);
  }
}

/** The columns that an insert does not take from their own property, each with that and its place among its columns. */
const unnamedOf = memoised((entity: Entity) =>
  entity.leaves.flatMap((leaf) =>
    ownColumns(leaf)
      .map((column, at) => ({ leaf, column, at }))
      .filter(({ column }) => !entity.key.includes(column) && (!column.mapping.insertable || isInKey(entity, column))),
  ),
);

/** Notes what the object holds for them, so that an update takes none of it for a change. */
function noteUnnamed(draft: Draft): void {
  for (const { leaf, column, at } of unnamedOf(draft.entity)) {
    const value = givenValue(draft.instance, leaf);
    if (value === undefined || value === null) note(draft, column, value);
    else note(draft, column, leaf.kind === "relation" ? pointerTo(leaf, value)[at] : encode(column, value));
  }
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
  for (const [relation, { owner, key }] of placements ?? []) {
    const { link, attribute } = relation;
    if (link.kind === "target-columns" && !attribute.mappedBy) add(relation, link.owner, owner.instance);
    for (const [keyed, target] of keyTargets(relation, key))
      if (keyed.link.kind === "own-columns") add(relation, keyed.link.target, target);
  }
  return dependencies;
}

/** Whether the key may take a value from a join, which then cannot wait. */
function sharesKey(entity: Entity, { columns }: Join): boolean {
  return columns.some((column) => column.mapping.insertable && isInKey(entity, column));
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
        scope.assignAt(instance, id, id.column.decode(savedPointer(relation, target)[index]));
      }
    }
  }
}
