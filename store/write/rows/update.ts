// Writes what has changed in the own columns of existing objects.
import { fail } from "../../errors.js";
import { groupBy } from "../../groups.js";
import type { Baseline } from "../../memory.js";
import { type Basic, type Column, type Entity, ownColumns, partOf, type Relation } from "../../model/model.js";
import { describe, encode, keyOf, type Subject, valueAt } from "../../model/values.js";
import { fingerprint, type Tuple } from "../../sql/tuples.js";
import type { Graph } from "../graph.js";
import type { Scope } from "../scope.js";
import type { Stage } from "../stages.js";
import { type Cell, cellsOf, changeOf, changeRows, isInKey, type Keyed } from "../statements.js";
import { changedLeaves, note, rememberUpdate, type Written } from "./baseline.js";
import { insertPart, ownPointer } from "./drafts.js";
import { refresh } from "./refresh.js";
import { nextVersion, refuseMissing, savedKey } from "./versions.js";

/** New values for some columns of one row. They may have to wait for the ids of new objects. */
export interface Assignment {
  readonly entity: Entity;
  /** Where the row is none of the entity's own. */
  readonly part?: Keyed;
  /** Set when the row is inserted by the same write. */
  readonly isNew?: boolean;
  /** The new objects that must be inserted first. */
  readonly needs: readonly object[];
  readonly columns: readonly Column[];
  key(): Tuple;
  cells(): readonly Cell[];
  /** Is called if there is no such row. */
  missing(scope: Scope): unknown;
}

export function partFor({ entity, part, columns }: Assignment): Keyed {
  return part ?? partOf(entity, columns[0] as Column);
}

export function assigning(steps: readonly Assignment[]): Stage<Assignment> {
  return {
    steps,
    needs: ({ needs }) => needs,
    async run(scope, some) {
      const changes = some.map((step) => ({ step, part: partFor(step), key: step.key(), cells: step.cells() }));
      for (const { step } of await changeRows(scope.session, changes)) await step.missing(scope);
    },
  };
}

/** The update of one object's own columns. */
export interface Update extends Written {
  readonly baseline: Baseline | undefined;
  readonly assignments: readonly Assignment[];
  readonly nextVersion: unknown;
}

function isUpdated(entity: Entity, column: Column): boolean {
  return column.mapping.updatable && !isInKey(entity, column);
}

/** The changed properties that an update writes. Those of an immutable entity are refused. */
export function leavesToWrite(subject: Subject, baseline: Baseline | undefined): (Basic | Relation)[] {
  const { entity, instance } = subject;
  const changed = changedLeaves(subject, baseline);
  for (const leaf of changed) {
    if (leaf.kind === "relation" && leaf.attribute.mapsId !== undefined) checkDerivedId(subject, leaf);
    if (ownColumns(leaf).some((column) => !isInKey(entity, column))) refuseImmutable(entity, leaf.label);
  }
  return changed.filter((leaf) => {
    if (!ownColumns(leaf).some((column) => isUpdated(entity, column))) return false;
    if (leaf.kind === "relation") return true;
    // An object that the user made may lack what the store keeps up by itself.
    const isKeptUp = leaf.attribute.timestamp || leaf.column.identity === entity.softDelete?.column.identity;
    return leaf.attribute.timestamp !== "creation" && !(isKeptUp && valueAt(instance, leaf) === undefined);
  });
}

export function refuseView({ mapping, label }: Entity): void {
  if (mapping.table?.view) fail(`${label} is mapped to a view, so it cannot be written.`);
}

export function refuseImmutable({ mapping, label }: Entity, changed: string): void {
  if (mapping.immutable) fail(`${label} is immutable, so ${changed} cannot be updated.`);
}

export function stampTimes(scope: Scope, { entity, instance }: Subject, now: number, write: "insert" | "update"): void {
  for (const leaf of entity.leaves)
    if (
      leaf.kind === "basic" &&
      (leaf.attribute.timestamp === "update" || (leaf.attribute.timestamp && write === "insert"))
    )
      scope.assignAt(instance, leaf, leaf.column.decode(leaf.column.encode(new Date(now))));
}

export function updateOf(subject: Subject, baseline: Baseline | undefined, graph: Graph): Update {
  const { entity, instance } = subject;
  const key = savedKey(subject);
  const noted: Written = { entity, instance, written: [] };
  const postponed = new Set<Relation>();
  const ready: Cell[] = [];
  const assignments: Assignment[] = [];
  function assign(columns: readonly Column[], needs: readonly object[], cells: () => readonly Cell[]): void {
    const part = partOf(entity, columns[0] as Column);
    const draft = { entity, instance, postponed: needs.length > 0 ? undefined : postponed, written: [] };
    const missing = (scope: Scope): unknown =>
      part.mapping.secondary ? insertPart(scope, entity, part, [draft]) : refuseMissing(subject);
    assignments.push({ entity, needs, columns, key: () => key, cells, missing });
  }
  function pointerCells(relation: Relation): Cell[] {
    const cells = cellsOf(ownColumns(relation), ownPointer(subject, relation));
    for (const cell of cells) if (!entity.key.includes(cell[0])) note(noted, ...cell);
    return cells.filter(([column]) => isUpdated(entity, column));
  }
  for (const leaf of leavesToWrite(subject, baseline)) {
    const value = valueAt(instance, leaf);
    if (leaf.kind === "basic") {
      const cell: Cell = [leaf.column, encode(leaf.column, value)];
      ready.push(cell);
      note(noted, ...cell);
    } else if (graph.get(value)?.isNew) postponed.add(leaf);
    else ready.push(...pointerCells(leaf));
  }
  const { version } = entity;
  const counts = version?.column.mapping.updatable && !entity.mapping.immutable;
  const next = counts ? nextVersion(version, instance[version.name]) : undefined;
  if (counts) ready.push([version.column, encode(version.column, next)]);
  for (const cells of groupBy(ready, ([column]) => partOf(entity, column)).values()) {
    const distinct = cells.filter(([a], index) => cells.findIndex(([b]) => a.identity === b.identity) === index);
    assign(
      distinct.map(([column]) => column),
      [],
      () => distinct,
    );
  }
  for (const relation of postponed) {
    const columns = ownColumns(relation).filter((column) => isUpdated(entity, column));
    assign(columns, [graph.get(valueAt(instance, relation)) as object], () => pointerCells(relation));
  }
  return { entity, instance, baseline, assignments, nextVersion: next, written: noted.written };
}

/** Gives the objects their new versions and what the database has filled in, once their rows are written. */
export async function finishUpdates(scope: Scope, updates: readonly Update[]): Promise<void> {
  const written = updates.filter(({ assignments }) => assignments.length > 0);
  const dated = new Map<Update, Date>();
  for (const update of written) {
    const { entity, instance } = update;
    if (!entity.version || update.nextVersion === undefined) continue;
    const current = instance[entity.version.name];
    if (current instanceof Date) dated.set(update, current);
    scope.assign(instance, entity.version.name, update.nextVersion);
  }
  await refresh(scope, written, "UPDATE");
  await advanceCoarseVersions(scope, dated);
  for (const update of updates)
    if (update.written.length > 0 || !update.baseline) rememberUpdate(scope, update, update.baseline !== undefined);
}

/** A column of whole seconds may have rounded a new version to the old one, which a stale writer would then match. */
async function advanceCoarseVersions(scope: Scope, former: ReadonlyMap<Update, Date>): Promise<void> {
  const standing = (): Update[] =>
    [...former]
      .filter(([{ entity, instance }, date]) => (instance[`${entity.version?.name}`] as Date) <= date)
      .map(([update]) => update);
  const coarse = standing();
  const changes = coarse.map((update) => {
    const version = update.entity.version as Basic;
    const next = nextVersion(version, former.get(update), 1000);
    return changeOf(update.entity, keyOf(update), [[version.column, encode(version.column, next)]]);
  });
  await changeRows(scope.session, changes);
  await refresh(scope, coarse, "UPDATE");
  const [stuck] = standing();
  if (stuck)
    fail(`the column of ${stuck.entity.version?.label} must keep whole seconds at least, to tell versions apart.`);
}

function checkDerivedId(subject: Subject, relation: Relation): void {
  const key = keyOf(subject);
  const own = ownColumns(relation).map(
    ({ identity }) => key[subject.entity.key.findIndex((column) => column.identity === identity)] ?? null,
  );
  if (fingerprint(ownPointer(subject, relation)) !== fingerprint(own))
    fail(
      `${relation.label} gives ${describe(subject)} its id, so it cannot change. Remove the entity and insert another.`,
    );
}
