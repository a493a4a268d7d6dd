// Which of an object's own columns differ from what the store last read or wrote.
import { type Baseline, DEFAULTED, DOUBTED, recall, remember, rowOf } from "../../memory.js";
import { type Basic, type Column, type Instance, type Leaf, ownColumns, type Relation } from "../../model/model.js";
import { contentsOf, encode, hasId, holderOf, keyOf, pointerTo, type Subject, targetOf } from "../../model/values.js";
import { ownColumnsOf } from "../../read/instances.js";
import { isPlain } from "../../read/query/ids.js";
import type { Stored } from "../../sql/tuples.js";
import type { Scope } from "../scope.js";

type Known = Baseline["written"][number];

/** A property's value. It is `null` inside an embedded value that is. */
export function givenValue(instance: Instance, leaf: Leaf): unknown {
  const holder = holderOf(instance, leaf);
  return holder ? holder[leaf.name] : holder;
}

/** Nothing for an object that the store has not seen in this database under the id that it has now. */
export function baselineOf(subject: Subject): Baseline | undefined {
  const { entity, instance } = subject;
  const baseline = recall(instance, "baseline");
  if (!baseline || baseline.entity.model.database !== entity.model.database) return undefined;
  if (baseline.entity.parts[0]?.table !== entity.parts[0]?.table) return undefined;
  const key = keyOf(subject);
  return entity.key.every((column, index) => isSame(knownOf(subject, baseline, column), key[index] ?? null))
    ? baseline
    : undefined;
}

/** The basic properties and loaded to-one relations that differ. Without a baseline, all do. */
export function changedLeaves(subject: Subject, baseline: Baseline | undefined): (Basic | Relation)[] {
  const { entity } = subject;
  return entity.leaves.filter((leaf): leaf is Basic | Relation => {
    if (leaf.kind === "basic") return leaf !== entity.version && !(baseline && keepsValue(subject, baseline, leaf));
    if (leaf.kind !== "relation" || leaf.link.kind !== "own-columns") return false;
    const contents = contentsOf(subject, leaf);
    return contents !== undefined && !(baseline && keepsTarget(subject, baseline, leaf, contents[0]?.[1]));
  });
}

function keepsValue({ entity, instance }: Subject, { slots, written }: Baseline, leaf: Basic): boolean {
  const { column } = leaf;
  const index = ownColumnsOf(entity).get(column) as number;
  const value = givenValue(instance, leaf);
  const known = written[index];
  if (known !== undefined)
    return known === DEFAULTED ? value === undefined : isSame(known, encodeAgain(column, value, known));
  const slot = slots[index];
  const raw = slot === undefined ? undefined : rowOf(instance)?.[slot];
  if (raw === undefined) return false;
  // Both sides go through the codec, so that what it rounds in reading is no change.
  const [read] = unlessRefused(() => (raw === null ? null : column.decode(raw)));
  if (read === undefined) return false;
  if (Object.is(read, value ?? null)) return true;
  const [before] = unlessRefused(() => encode(column, read));
  // A value may be readable and not writable, such as a date after the year 9999.
  if (before === undefined) return typeof read === "object" && JSON.stringify(read) === JSON.stringify(value);
  return isSame(before, encodeAgain(column, value, before));
}

/** A converter may give another result each time, as one that encrypts does. An unchanged value keeps its former cell. */
export function encodeAgain(column: Column, value: unknown, former: Known): Stored {
  const cell = encode(column, value);
  if (!column.mapping.converter || isSame(former, cell)) return cell;
  if (former === undefined || former === null || typeof former === "symbol") return cell;
  const [read] = unlessRefused(() => column.decode(former));
  return read !== undefined && isSameData(read, value) ? former : cell;
}

/** Instances of a class are never taken to be the same, since they may differ in what cannot be seen. */
function isSameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!(Array.isArray(a) && Array.isArray(b) && a.length === b.length) && !(isPlain(a) && isPlain(b))) return false;
  const [own, others] = [Object.entries(a), Object.entries(b)];
  return (
    own.length === others.length &&
    own.every(([name, value], at) => name === others[at]?.[0] && isSameData(value, others[at][1]))
  );
}

function keepsTarget(subject: Subject, baseline: Baseline, relation: Relation, target: unknown): boolean {
  if (target && !hasId(targetOf(relation, target))) return false;
  const pointer = target ? pointerTo(relation, target) : undefined;
  const known = ownColumns(relation).map((column) => knownOf(subject, baseline, column));
  if (pointer) return known.every((cell, index) => isSame(cell, pointer[index] ?? null));
  // One NULL makes a join point at nothing, and its other columns may be the key's.
  if (known.includes(null)) return true;
  const isUntouched = givenValue(subject.instance, relation) === undefined;
  return isUntouched && known.includes(DEFAULTED);
}

/** What a column of a key or of a join held. */
function knownOf({ entity, instance }: Subject, { slots, written }: Baseline, column: Column): Known {
  const index = ownColumnsOf(entity).get(column) as number;
  const slot = slots[index];
  if (written[index] !== undefined || slot === undefined) return written[index];
  const raw = rowOf(instance)?.[slot];
  return raw === null || raw === undefined ? raw : unlessRefused(() => column.stored(raw))[0];
}

function unlessRefused<Value>(convert: () => Value): [Value?] {
  try {
    return [convert()];
  } catch {
    return [];
  }
}

export function isSame(a: Known, b: Stored | undefined): boolean {
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return a === b || Object.is(a, b);
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

/** A value that no later change to the user's object can reach. */
export function detached<Value extends Stored | undefined>(value: Value): Value {
  return value instanceof Uint8Array ? (new Uint8Array(value) as Value) : value;
}

/** An object that is being written, with what its own columns have been given so far. */
export interface Written extends Subject {
  readonly written: Known[];
}

/** `undefined` stands for the column's default. */
export function note({ entity, written }: Written, column: Column, value: Stored | undefined): void {
  const index = ownColumnsOf(entity).get(column);
  if (index !== undefined) written[index] = value === undefined ? DEFAULTED : detached(value);
}

const NO_SLOTS: Baseline["slots"] = [];

/** An insert that is rolled back takes its whole row with it, and so leaves no doubt about single cells. */
export function rememberInsert(scope: Scope, draft: Written): void {
  const { entity, instance, written } = draft;
  noteKey(draft);
  scope.remember(instance, "baseline", { entity, slots: NO_SLOTS, written, doubted: !scope.seesRollback });
}

/**
 * For an object that may only stand for a row, as `{ id: 1 }` does in the values of `create`. What it was not given
 * says nothing of that row, so an update writes such a property only once the program has changed it.
 */
export function rememberStandIn(subject: Subject, isGiven: (name: string) => boolean): void {
  if (!hasId(subject)) return;
  const { entity, instance } = subject;
  const draft: Written = { entity, instance, written: [] };
  for (const leaf of entity.leaves) {
    if (isGiven((leaf.within[0] ?? leaf).name)) continue;
    const value = givenValue(instance, leaf);
    if (value === undefined) for (const column of ownColumns(leaf)) note(draft, column, undefined);
    else if (leaf.kind === "basic") note(draft, leaf.column, unlessRefused(() => encode(leaf.column, value))[0]);
  }
  noteKey(draft);
  remember(instance, "baseline", { entity, slots: NO_SLOTS, written: draft.written });
}

export function rememberUpdate(scope: Scope, update: Written, hasBaseline: boolean): void {
  const { entity, instance } = update;
  // Another update of the object may have ended meanwhile.
  const before = hasBaseline ? recall(instance, "baseline") : undefined;
  const written = [...(before?.written ?? [])];
  for (const [index, value] of update.written.entries())
    if (value !== undefined) written[index] = scope.seesRollback ? value : DOUBTED;
  if (!before) noteKey({ entity, instance, written });
  const doubted = !scope.seesRollback && before?.doubted === true;
  scope.remember(instance, "baseline", { entity, slots: before?.slots ?? NO_SLOTS, written, doubted });
}

function noteKey(draft: Written): void {
  const key = keyOf(draft);
  for (const [index, column] of draft.entity.key.entries()) note(draft, column, key[index] ?? null);
}
