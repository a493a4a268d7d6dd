// Which objects a write reaches through cascades, and which of them are new.
import { fail } from "../errors.js";
import { groupBy } from "../groups.js";
import { recall } from "../memory.js";
import { type Association, type Instance, isAssociation, isShape, leavesOf, type Relation } from "../model/model.js";
import { contentsOf, hasId, holderOf, keyOf, pointerTo, type Subject, targetOf, valueAt } from "../model/values.js";
import { storedRows } from "../read/stored.js";
import type { Session } from "../sql/session.js";
import { fingerprint, type Tuple } from "../sql/tuples.js";
import type { Scope } from "./scope.js";

export interface Entry extends Subject {
  readonly isNew: boolean;
}

/** The objects that a write inserts or updates. */
export type Graph = ReadonlyMap<unknown, Entry>;

interface Reached extends Subject {
  /** Whether the object is updated if it turns out to exist. */
  readonly merged: boolean;
}

export async function graphOf(
  session: Session,
  roots: readonly Subject[],
  operation: "insert" | "update",
): Promise<Graph> {
  const graph = new Map<unknown, Entry>();
  const existing = new Set<Instance>();
  let wave: Entry[] = [];
  function add({ entity, instance }: Subject, isNew: boolean): void {
    if (graph.has(instance)) return;
    const entry = { entity, instance, isNew };
    graph.set(instance, entry);
    wave.push(entry);
  }
  for (const root of roots) add(root, operation === "insert");
  while (wave.length > 0) {
    const reached = wave.flatMap((entry) => cascaded(entry, operation)).filter(({ instance }) => !graph.has(instance));
    wave = [];
    // An object that was read is updated even if its row has gone, so that this fails instead of bringing the row back.
    for (const { instance, merged } of reached) if (merged && recall(instance, "tracked")) existing.add(instance);
    const unknown = reached.filter((subject) => !existing.has(subject.instance) && hasId(subject));
    for (const [entity, subjects] of groupBy(unknown, (subject) => subject.entity)) {
      const found = new Set(
        (await storedRows(session, entity, subjects.map(keyOf))).map(({ key }) => fingerprint(key)),
      );
      for (const subject of subjects) if (found.has(fingerprint(keyOf(subject)))) existing.add(subject.instance);
    }
    for (const subject of reached)
      if (subject.merged || !existing.has(subject.instance)) add(subject, !existing.has(subject.instance));
  }
  return graph;
}

function cascaded(subject: Subject, operation: "insert" | "update"): Reached[] {
  const reached: Reached[] = [];
  function follow(relation: Relation, value: unknown): void {
    const { cascade } = relation.attribute;
    const merged = operation === "update" && cascade.includes("MERGE");
    if (merged || cascade.includes("PERSIST")) reached.push({ ...targetOf(relation, value), merged });
  }
  for (const leaf of subject.entity.leaves) {
    if (leaf.kind === "relation") for (const [, item] of contentsOf(subject, leaf) ?? []) follow(leaf, item);
    else if (leaf.kind === "elements") {
      for (const relation of itemRelations(leaf)) {
        for (const [, item] of contentsOf(subject, leaf) ?? []) {
          const value = item && valueAt(item as Instance, relation);
          if (value) follow(relation, value);
        }
      }
    }
  }
  return reached;
}

/** The relations inside the items of an element collection. */
export function itemRelations(association: Association): Relation[] {
  const properties = association.kind === "elements" && isShape(association.item) ? association.item.properties : [];
  return leavesOf(properties).filter((leaf) => leaf.kind === "relation");
}

/** The owning side of an inverse relation, where that is a to-one with columns of its own. */
export function backReference({ attribute, link }: Relation, { entity }: Subject): Association | undefined {
  const path = link.kind === "target-columns" && `.${attribute.mappedBy}`;
  return entity.leaves.filter(isAssociation).find((leaf) => leaf.path === path);
}

/** Points each new item of an inverse side back at its owner, unless it points somewhere already. */
export function fillBackReferences(scope: Scope, graph: Graph): void {
  for (const entry of graph.values()) {
    for (const leaf of entry.entity.leaves) {
      if (leaf.kind !== "relation" || !leaf.attribute.mappedBy) continue;
      for (const [, item] of contentsOf(entry, leaf) ?? []) {
        const child = graph.get(item);
        const back = child?.isNew && backReference(leaf, child);
        const holder = back && !back.attribute.computed && holderOf(child.instance, back);
        if (holder && !holder[back.name]) scope.assign(holder, back.name, entry.instance);
      }
    }
  }
}

/** What points at a relation's value, which must have a row by now. */
export function savedPointer(relation: Relation, value: unknown): Tuple {
  const pointer = pointerTo(relation, value);
  const target = targetOf(relation, value);
  if (!hasId(target))
    fail(
      `${relation.label} refers to a ${target.entity.label} without an id. Insert that first, or cascade PERSIST to it.`,
    );
  if (pointer.includes(null)) fail(`${relation.label} is joined by a value that its ${target.entity.label} lacks.`);
  return pointer;
}
