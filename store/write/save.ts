// `insert` and `update`: finds what has changed in all the objects reached, and writes that.
import { groupBy } from "../groups.js";
import type { Association, Model } from "../model/model.js";
import type { Subject } from "../model/values.js";
import { fire } from "./callbacks.js";
import { type Change, changesOf, isOwned, rememberAssociations } from "./collections/changes.js";
import { layoutOf } from "./collections/members.js";
import { planTable, type TableWrites } from "./collections/tables.js";
import { type Orphan, planTargets, type TargetWrites } from "./collections/targets.js";
import { Cascade, type Entry, type Graph } from "./graph.js";
import { rowName } from "./removal/cascades.js";
import { Removal } from "./removal/remove.js";
import { type Insertion, insertionOf, type Placements, prepareNew } from "./rows/insert.js";
import { unblocking } from "./rows/loosen.js";
import {
  type Assignment,
  assigning,
  finishUpdates,
  leavesToWrite,
  partFor,
  stampTimes,
  type Update,
  updateOf,
} from "./rows/update.js";
import { claim, guardedParts, refuseMissing, rowCondition, savedKey } from "./rows/versions.js";
import type { Scope } from "./scope.js";
import { runInAnyOrder, runInOrder, type Stage, TooEarly } from "./stages.js";
import { updateSql } from "./statements.js";

export async function saveAll(
  scope: Scope,
  model: Model,
  roots: readonly Subject[],
  operation: "insert" | "update",
): Promise<void> {
  if (operation === "update") for (const root of roots) savedKey(root);
  const cascade = new Cascade(scope, operation);
  await cascade.start(roots);
  const told = await tellChanged(scope, cascade);

  const { graph } = cascade;
  const entries = [...graph.values()];
  const [created, existing] = [entries.filter(({ isNew }) => isNew), entries.filter(({ isNew }) => !isNew)];
  const now = Date.now();
  await prepareNew(scope, model, created, now);
  const changed = existing.filter((entry) => told.has(entry) || (mindsChange(entry) && hasChanged(entry, graph)));
  for (const entry of changed) stampTimes(scope, entry, now, "update");
  const updates = existing.map((entry) => updateOf(entry, entry.baseline, graph));
  const changes = new Map(entries.map((entry) => [entry, changesOf(entry, graph)]));

  const removal = new Removal(scope);
  const [only] = updates;
  if (
    !(only && entries.length === 1 && changes.get(entries[0] as Entry)?.length === 0 && (await writeAlone(scope, only)))
  ) {
    const isNeeded = (entry: Entry, index: number): boolean =>
      !entry.isBystander || updates[index]?.assignments.length !== 0 || changes.get(entry)?.length !== 0;
    await claim(scope.session, existing.filter(isNeeded));
    // A transaction that has read before it took the locks may go on seeing the rows of that time.
    const suffix = cascade.hasRead || scope.caller.db.isTransaction ? model.dialect.latest : "";
    const plan = await planOf(scope, graph, created, [...changes.values()].flat(), suffix);
    await carryOut(scope, plan, updates, removal);
    await plan.insertion.finish(scope);
  }
  await finishUpdates(scope, updates);
  for (const [entry, own] of changes) rememberAssociations(scope, entry, own);

  await fire(scope, "PostPersist", created);
  await fire(scope, "PostUpdate", changed);
  await removal.finish();
}

/** Runs `PreUpdate` on each object that has changed, also by another one's callback. Gives those that it ran on. */
async function tellChanged(scope: Scope, cascade: Cascade): Promise<Set<Entry>> {
  const { graph } = cascade;
  const told = new Set<Entry>();
  for (;;) {
    const listening = [...graph.values()].filter(
      (entry) => entry.entity.callbacks.PreUpdate && !entry.isNew && !told.has(entry) && hasChanged(entry, graph),
    );
    if (listening.length === 0) return told;
    for (const entry of listening) told.add(entry);
    await fire(scope, "PreUpdate", listening);
    await cascade.follow([...graph.values()]);
  }
}

function mindsChange({ entity }: Entry): boolean {
  const { callbacks, leaves } = entity;
  return (
    !!callbacks.PostUpdate || leaves.some((leaf) => leaf.kind === "basic" && leaf.attribute.timestamp === "update")
  );
}

function hasChanged(entry: Entry, graph: Graph): boolean {
  if (leavesToWrite(entry, entry.baseline).length > 0) return true;
  return changesOf(entry, graph).some(({ association }) => isOwned(association));
}

/** The commonest update, of one row, checks and writes it in one statement. Says whether this is such an update. */
async function writeAlone({ session }: Scope, update: Update): Promise<boolean> {
  const [assignment, another] = update.assignments;
  const [part, second] = guardedParts(update.entity);
  if (!assignment || another || !part || second || partFor(assignment) !== part) return false;
  const found = await session.matched(updateSql(part.table, assignment.cells(), rowCondition(update, part)));
  return found > 0 || refuseMissing(update);
}

interface Plan {
  readonly created: readonly Entry[];
  readonly insertion: Insertion;
  readonly tables: readonly TableWrites[];
  readonly targets: readonly TargetWrites[];
}

async function planOf(
  { session }: Scope,
  graph: Graph,
  created: readonly Entry[],
  changes: readonly Change[],
  suffix: string,
): Promise<Plan> {
  const placements: Placements = new Map();
  const tables: TableWrites[] = [];
  const targets: TargetWrites[] = [];
  for (const [association, own] of groupBy(changes, (change) => change.association)) {
    if (association.kind === "relation" && !layoutOf(association).table)
      targets.push(await planTargets(session, association, own, { graph, placements, suffix }));
    else tables.push(await planTable(session, association, own, suffix));
  }
  return { created, insertion: insertionOf(created, graph, placements), tables, targets };
}

async function carryOut(scope: Scope, plan: Plan, updates: readonly Update[], removal: Removal): Promise<void> {
  const { created, insertion, tables, targets } = plan;
  const own = updates.flatMap(({ assignments }) => assignments);
  const unlinks = targets.flatMap((each) => each.unlinks);
  const links = targets.flatMap((each) => each.links());
  const ofExisting = [...unlinks, ...own, ...links.filter(({ part, isNew }) => !part && !isNew)];
  const late = [...own.filter(({ needs }) => needs.length > 0), ...links.filter(({ part }) => !part)];
  const orphans = [...tables, ...targets].flatMap((each) => each.orphans);
  const itemOrphans = tables.flatMap((each) => each.lateOrphans);

  const filling: Stage<TableWrites> = {
    steps: tables,
    needs: () => created,
    async run(inner, some) {
      const inserted = new Map<string, Association>();
      for (const table of some) await table.fill(inner, inserted);
    },
  };
  // Orphans go early, to free their unique values, unless a row that stays may still be tied to one of them.
  const isEarly = late.every(({ isNew }) => isNew);
  const stages: Stage[] = [
    {
      steps: tables.map(({ clear }) => clear),
      needs: () => [],
      async run(inner, some: readonly TableWrites["clear"][]) {
        for (const clear of some) await clear(inner);
      },
    },
    assigning(unlinks),
    assigning(own.filter(({ needs }) => needs.length === 0)),
    removing(isEarly ? orphans : [], ofExisting, removal),
    ...insertion.stages,
    assigning([...insertion.assignments, ...late]),
    filling,
    // The inverse side of a join table numbers the rows that the owning side has inserted.
    assigning(links.filter(({ part }) => part).map((link) => ({ ...link, needs: [...link.needs, ...tables] }))),
    removing([...(isEarly ? [] : orphans), ...itemOrphans], ofExisting, removal),
  ];

  const removals = [...orphans, ...itemOrphans];
  const isVersion = ({ entity, columns }: Assignment): boolean =>
    columns.every((column) => column === entity.version?.column);
  const contenders = ofExisting.filter((assignment) => !isVersion(assignment)).length + removals.length;
  const mayConflict =
    contenders > 1 || (contenders > 0 && (created.length > 0 || (removals.length > 0 && tables.length > 0)));
  await (mayConflict ? runInAnyOrder(scope, stages, unblocking(ofExisting, removals)) : runInOrder(scope, stages));
}

function removing(steps: readonly Orphan[], assignments: readonly Assignment[], removal: Removal): Stage<Orphan> {
  return {
    steps,
    needs: () => [],
    run(scope, orphans, isDone) {
      for (const { row, item } of orphans) removal.know(row.entity, item);
      const waiting = new Set(
        assignments.filter((each) => !isDone(each)).map((each) => rowName(each.entity, each.key())),
      );
      return removal.remove(
        scope,
        orphans.map(({ row }) => row),
        ({ entity, key }) => {
          // Its cascade would take a row that is about to move out of its reach.
          if (waiting.has(rowName(entity, key))) throw new TooEarly();
        },
      );
    },
  };
}
