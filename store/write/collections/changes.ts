// Which associations of an object have changed, and what is remembered of them once they are written.

import { memoised } from "../../cache.js";
import { type Held, type Holding, heldBy, LOADED, recall } from "../../memory.js";
import { type Association, type Entity, isAssociation, isShape } from "../../model/model.js";
import { contentsOf, hasId, holderOf, targetOf, valueAt } from "../../model/values.js";
import { isWrittenElsewhere, needsItems } from "../../read/includes/assign.js";
import { cohortsOf } from "../cohorts.js";
import type { Entry, Graph } from "../graph.js";
import { refuseImmutable } from "../read-only.js";
import type { Scope } from "../scope.js";
import { type Delta, deltaOf, isEmpty, isSettled } from "./delta.js";
import { type Current, holdingOf, holdingsBefore, holdingsNow, layoutOf, tupleOf } from "./holdings.js";

/** One association of one object. */
export interface Change {
  readonly owner: Entry;
  readonly association: Association;
  readonly now: readonly Current[];
  /** What the object remembers, even if that is of another database. */
  readonly held: Held | undefined;
  /** The form in which it remembers that. */
  readonly fact: unknown;
  /** Until `deltaFor`, it is absent where the store does not know what the association held. */
  delta: Delta<Current> | undefined;
  /** For the holdings whose rows do not hold just what was written. */
  readonly rowPrints: Map<Current, Pick<Holding, "rowPrint" | "guessed">>;
}

function compare(association: Association, before: readonly Holding[], now: readonly Current[]): Delta<Current> {
  return deltaOf(before, now, {
    ordered: layoutOf(association).position !== undefined,
    editable: association.kind === "elements" && isShape(association.item),
  });
}

/** An entity's associations, and those of them that are written apart from its own rows. */
const associationsOf = memoised(({ leaves }: Entity) => {
  const all = leaves.filter(isAssociation);
  return { all, apart: all.filter(isWrittenElsewhere) };
});

export function allChanges(owners: readonly Entry[], graph: Graph): Change[] {
  return cohortsOf(owners)
    .filter(({ entity }) => associationsOf(entity).apart.length > 0)
    .flatMap(({ members }) => members.flatMap((owner) => changesOf(owner, graph)));
}

export function changesOf(owner: Entry, graph: Graph): Change[] {
  const { entity, instance, isNew, baseline } = owner;
  const changes: Change[] = [];
  for (const association of associationsOf(entity).apart) {
    const contents = contentsOf(owner, association);
    if (!contents) continue;
    const value = valueAt(instance, association);
    const fact = recall(instance, association.path);
    const held = heldBy(instance, association) ?? (value && association.collection ? recall(value, "part") : undefined);
    const isKnown = held && (baseline !== undefined || held.partial);
    let before = isNew ? [] : isKnown ? holdingsBefore(held, association) : undefined;
    // A part of a collection is never taken for the whole, even where the store cannot tell what else is there.
    if (!baseline) before = before?.map((holding) => ({ doubted: "came", ...holding }));
    const now = holdingsNow(association, contents, before ?? [], (target) => graph.get(target)?.isNew === true);
    let delta = before && compare(association, before, now);
    if (delta && held?.orderDoubted && !isNew) delta = { ...delta, reordered: true };
    if (delta && !isNew && isEmpty(delta)) continue;
    if (!isNew && isOwned(association)) refuseImmutable(entity, association.label);
    changes.push({ owner, association, now, fact, held, delta, rowPrints: new Map() });
  }
  return changes;
}

/** Whether another update of the same object has written the association while this one waited for its row. */
export function isOvertaken({ owner, association, fact }: Change): boolean {
  return !owner.isNew && recall(owner.instance, association.path) !== fact;
}

export function isOwned(association: Association): boolean {
  return association.kind === "elements" || !association.attribute.mappedBy;
}

/** An association that the store never loaded or saved is compared with the rows that a read would give. */
export function deltaFor(change: Change, visible: () => readonly Holding[]): Delta<Current> {
  change.delta ??= compare(change.association, visible(), change.now);
  return change.delta;
}

/** Notes which associations are loaded. Those that are written apart are left to `rememberChange`. */
export function rememberLoaded(scope: Scope, owners: readonly Entry[]): void {
  for (const { entity, members } of cohortsOf(owners))
    for (const association of associationsOf(entity).all) {
      if (association.within.length > 0) for (const owner of members) trackHolder(scope, owner, association);
      if (!isWrittenElsewhere(association)) for (const owner of members) rememberItems(scope, owner, association);
    }
}

function trackHolder(scope: Scope, { instance, isNew }: Entry, association: Association): void {
  const embedded = holderOf(instance, association);
  if (embedded && isNew) scope.remember(embedded, "tracked", true);
}

function rememberItems(scope: Scope, owner: Entry, association: Association): void {
  const contents = contentsOf(owner, association);
  if (!contents) return;
  const held = needsItems(association) ? { items: contents.map(([, item]) => item) } : LOADED;
  if (held !== recall(owner.instance, association.path)) scope.remember(owner.instance, association.path, held);
}

export function rememberChange(scope: Scope, change: Change): void {
  const { instance, isNew } = change.owner;
  const held = heldAfter(change, !scope.seesRollback && !isNew);
  scope.remember(instance, change.association.path, held);
  const value = held.partial && valueAt(instance, change.association);
  if (value) scope.remember(value, "part", held);
}

function heldAfter({ association, now, delta, held, rowPrints }: Change, inDoubt: boolean): Held {
  const { origins, removed, reordered } = delta as Delta<Current>;
  // An inverse side may hold objects that nothing has inserted.
  const saved = now.filter(
    ({ unsaved, item }) => !unsaved || association.kind === "elements" || hasId(targetOf(association, item)),
  );
  const holdings = saved.map((holding): Holding => {
    const origin = origins.get(holding);
    const { item, key, unsaved } = holding;
    if (origin && isSettled(holding, origin)) return origin.item === item ? origin : { ...origin, item };
    const written = unsaved ? holdingOf(association, item, tupleOf(association, key, item, origin)) : holding;
    const found = rowPrints.get(holding);
    return found || inDoubt ? { ...written, ...found, ...(inDoubt && { doubted: "came" }) } : written;
  });
  if (inDoubt) {
    const edited = [...origins]
      .filter(([holding, origin]) => holding.print !== origin.print)
      .map(([, origin]) => origin);
    for (const holding of [...removed, ...edited])
      holdings.push({ ...holding, item: association.kind === "relation" ? holding.item : undefined, doubted: "went" });
  }
  const orderDoubted = inDoubt && (reordered || (layoutOf(association).position !== undefined && held === undefined));
  return { items: saved.map(({ item }) => item), holdings, partial: held?.partial, orderDoubted };
}
