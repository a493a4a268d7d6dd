// Which objects a write reaches through cascades, and which of them are new.
import { groupBy } from "../groups.js";
import { type Baseline, heldBy, recall } from "../memory.js";
import type { Instance, Relation } from "../model/model.js";
import { contentsOf, hasId, holderOf, keyOf, type Subject, targetOf, valueAt } from "../model/values.js";
import { storedRows } from "../read/stored.js";
import { fingerprint } from "../sql/tuples.js";
import { fire } from "./callbacks.js";
import { backRelation, itemRelations } from "./pointers.js";
import { baselineOf } from "./rows/baseline.js";
import type { Scope } from "./scope.js";

export interface Entry extends Subject {
  readonly isNew: boolean;
  /** That of an existing object, if the store has seen it. */
  readonly baseline: Baseline | undefined;
  /** Set when it is reached only as an item that its collection had before, which another writer may have removed. */
  isBystander: boolean;
}

/** The objects that a write inserts or updates. */
export type Graph = ReadonlyMap<unknown, Entry>;

interface Reached extends Subject {
  /** Whether the object is updated if it turns out to exist. */
  readonly merged: boolean;
  readonly wasHeld: boolean;
}

/** Follows the cascades of one write, and runs `PrePersist` on each new object before it follows that one's. */
export class Cascade {
  readonly graph = new Map<unknown, Entry>();
  /** Whether it has had to ask the database. */
  hasRead = false;
  readonly #scope: Scope;
  readonly #operation: "insert" | "update";
  readonly #existing = new Set<Instance>();

  constructor(scope: Scope, operation: "insert" | "update") {
    this.#scope = scope;
    this.#operation = operation;
  }

  async start(roots: readonly Subject[]): Promise<void> {
    const entries = roots.flatMap((root) => this.#add(root, this.#operation === "insert", false));
    await this.#welcome([], entries);
    await this.follow(entries);
  }

  /** Adds what some entries lead to, which a callback may have changed since they were first followed. */
  async follow(from: readonly Entry[]): Promise<void> {
    const { graph } = this;
    for (let wave = from; wave.length > 0; ) {
      const all = wave.flatMap((entry) => cascaded(entry, this.#operation));
      const reached = all.filter(({ instance }) => !graph.has(instance));
      await this.#findExisting(reached);
      const next = reached.flatMap((subject) => {
        const exists = this.#existing.has(subject.instance);
        return subject.merged || !exists ? this.#add(subject, !exists, true) : [];
      });
      for (const { instance, wasHeld } of all) {
        const entry = graph.get(instance);
        if (entry && !wasHeld) entry.isBystander = false;
      }
      await this.#welcome(wave, next);
      wave = next;
    }
    this.#pointBack(graph.values());
  }

  #add({ entity, instance }: Subject, isNew: boolean, isBystander: boolean): Entry[] {
    if (this.graph.has(instance)) return [];
    const entry = {
      entity,
      instance,
      isNew,
      isBystander,
      baseline: isNew ? undefined : baselineOf({ entity, instance }),
    };
    this.graph.set(instance, entry);
    return [entry];
  }

  async #welcome(owners: readonly Entry[], entries: readonly Entry[]): Promise<void> {
    const listening = entries.filter(({ entity, isNew }) => isNew && entity.callbacks.PrePersist);
    if (listening.length === 0) return;
    this.#pointBack(owners);
    await fire(this.#scope, "PrePersist", listening);
  }

  async #findExisting(reached: readonly Reached[]): Promise<void> {
    const existing = this.#existing;
    // An object that was read is not inserted when its row has gone, which would undo another writer's removal.
    for (const { instance, merged, wasHeld } of reached)
      if ((merged || wasHeld) && recall(instance, "tracked") && !recall(instance, "baseline")?.doubted)
        existing.add(instance);
    const unknown = reached.filter((subject) => !existing.has(subject.instance) && hasId(subject));
    for (const [entity, subjects] of groupBy(unknown, (subject) => subject.entity)) {
      this.hasRead = true;
      const rows = await storedRows(this.#scope.session, entity, subjects.map(keyOf));
      const found = new Set(rows.map(({ key }) => fingerprint(key)));
      for (const subject of subjects) if (found.has(fingerprint(keyOf(subject)))) existing.add(subject.instance);
    }
  }

  /** Points each new item of an inverse side back at its owner, unless it points somewhere already. */
  #pointBack(owners: Iterable<Entry>): void {
    for (const owner of owners) {
      for (const leaf of owner.entity.leaves) {
        if (leaf.kind !== "relation" || !leaf.attribute.mappedBy) continue;
        for (const [, item] of contentsOf(owner, leaf) ?? []) {
          const child = this.graph.get(item);
          const back = child?.isNew && backRelation(leaf, child);
          const holder = back && !back.attribute.computed && holderOf(child.instance, back);
          if (holder && !holder[back.name]) this.#scope.assign(holder, back.name, owner.instance);
        }
      }
    }
  }
}

function cascaded(entry: Entry, operation: "insert" | "update"): Reached[] {
  const reached: Reached[] = [];
  const merges = ({ attribute }: Relation): boolean => operation === "update" && attribute.cascade.includes("MERGE");
  const cascades = (relation: Relation): boolean => merges(relation) || relation.attribute.cascade.includes("PERSIST");
  function follow(relation: Relation, value: unknown, wasHeld: boolean): void {
    reached.push({ ...targetOf(relation, value), merged: merges(relation), wasHeld });
  }
  for (const leaf of entry.entity.leaves) {
    if (leaf.kind === "relation" && cascades(leaf)) {
      const held = new Set(entry.baseline && heldBy(entry.instance, leaf)?.items);
      for (const [, item] of contentsOf(entry, leaf) ?? []) follow(leaf, item, held.has(item));
    } else if (leaf.kind === "elements") {
      for (const relation of itemRelations(leaf).filter(cascades)) {
        for (const [, item] of contentsOf(entry, leaf) ?? []) {
          const value = item && valueAt(item as Instance, relation);
          if (value) follow(relation, value, false);
        }
      }
    }
  }
  return reached;
}
