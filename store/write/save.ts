// `insert` and `update`: finds what has changed in all the objects reached, and writes that.
import type { Model } from "../model/model.js";
import type { Subject } from "../model/values.js";
import { fire } from "./callbacks.js";
import { changesOf, isOvertaken, isOwned, rememberAssociations } from "./collections/changes.js";
import { Cascade, type Entry, type Graph } from "./graph.js";
import { carryOut, planOf } from "./plan.js";
import { Removal } from "./removal/remove.js";
import { prepareNew } from "./rows/insert.js";
import { finishUpdates, leavesToWrite, partFor, stampTimes, type Update, updateOf } from "./rows/update.js";
import { claim, guardedParts, refuseMissing, rowCondition, savedKey } from "./rows/versions.js";
import type { Scope } from "./scope.js";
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
  const isAlone = entries.length === 1 && [...changes.values()].flat().length === 0;
  if (!(isAlone && updates[0] && (await writeAlone(scope, updates[0])))) {
    // The rows of an immutable entity may be a view's, or in a table that this program has no right to lock.
    const isNeeded = (entry: Entry, index: number): boolean =>
      !(entry.isBystander || entry.entity.mapping.immutable) ||
      updates[index]?.assignments.length !== 0 ||
      changes.get(entry)?.length !== 0;
    await claim(scope.session, existing.filter(isNeeded));
    for (const [entry, own] of changes) if (own.some(isOvertaken)) changes.set(entry, changesOf(entry, graph));
    // A transaction that has read before it took the locks may go on seeing the rows of that time.
    const suffix = cascade.hasRead || scope.caller.db.isTransaction ? model.dialect.latest : "";
    await carryOut(scope, await planOf(scope, graph, created, [...changes.values()].flat(), suffix), updates, removal);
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
