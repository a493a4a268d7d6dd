// Hands the items that a query found to their owners.
import { fail, show } from "../errors.js";
import { append } from "../groups.js";
import { remember, rememberAll } from "../memory.js";
import {
  type Association,
  basicAt,
  type Column,
  type Entity,
  type Instance,
  type Leaf,
  ownColumns,
  removesOrphans,
} from "../model/model.js";
import { holderOf, valueAt } from "../model/values.js";
import type { Row, Slot } from "../sql/session.js";
import type { Fingerprint, Tuple } from "../sql/tuples.js";
import { absentValue, type SlotOf } from "./instances.js";
import type { LinkQuery } from "./links.js";

/** Objects of one class, and the rows that they were read from. */
export interface Batch {
  /** Absent for the items of an element collection. */
  readonly entity?: Entity;
  readonly leaves: readonly Leaf[];
  readonly slotOf: SlotOf;
  readonly instances: readonly Instance[];
  readonly rows: readonly Row[];
}

/** What a query found: an item for each row. */
export interface Found {
  readonly query: LinkQuery;
  readonly rows: readonly Row[];
  readonly items: readonly unknown[];
  /** The map key of each row, where keys are entities or embeddables. */
  readonly keys?: readonly unknown[];
  /** Set when the call filtered or reordered the items. */
  readonly partial?: boolean;
  batches(): Batch[];
}

export function decoded(column: Column, raw: unknown): unknown {
  return raw === null ? null : column.decode(raw);
}

/** Gives an owner's collection, or its one target, or null. */
export function valuesOf(
  association: Association,
  { query, rows, items, keys }: Found,
  owners: ReadonlyMap<Fingerprint, Tuple>,
): (owner: Fingerprint) => object | null {
  const { collection, label } = association;
  const positions = new Map<Fingerprint, number[]>();
  for (const [position, row] of rows.entries()) append(positions, query.owner(row), position);
  for (const [owner, { length }] of positions) {
    if (!owners.has(owner))
      fail(`${label}: the database joins the key ${show(owner)} to one that is spelt differently. Make the two equal.`);
    if (!collection && length > 1)
      fail(`${label} holds one entity, but ${length} rows belong to the key ${show(owner)}.`);
  }
  if (!collection) return (owner) => (items[positions.get(owner)?.[0] ?? -1] as object | undefined) ?? null;

  const { container, keyAttribute } = collection.mapping;
  const keyed =
    association.kind === "relation" && keyAttribute !== undefined && basicAt(association.target, keyAttribute);
  const keyAt = (position: number): unknown =>
    keys
      ? keys[position]
      : keyed
        ? valueAt(items[position] as Instance, keyed)
        : decoded(collection.index as Column, rows[position]?.[query.index as Slot]);
  return (owner) => {
    const own = positions.get(owner) ?? [];
    if (container !== "map") {
      const list = own.map((position) => items[position]);
      return container === "set" ? new Set(list) : list;
    }
    const entries = own.map((position) => [keyAt(position), items[position]] as const);
    const map = new Map(entries);
    // An item that was left out here would be unlinked by the next update.
    return entries.every(([key, item]) => map.get(key) === item) ? map : fail(`${label} has two items under one key.`);
  };
}

export function assign(
  { instances }: Batch,
  association: Association,
  owners: readonly Fingerprint[],
  valueFor: (owner: Fingerprint) => object | null,
): void {
  const { name, path, attribute, collection } = association;
  if (attribute.computed) return;
  const absent = absentValue(association);
  const keepsItems = removesOrphans(association);
  const writesPointer = ownColumns(association).some(({ mapping }) => mapping.updatable);
  const loaded = instances.filter((instance, index) => {
    const owner = owners[index] ?? null;
    const holder = holderOf(instance, association);
    const value = valueFor(owner);
    // A reference to a missing row stays unloaded: as "none" it would be erased by the next update.
    if (writesPointer && owner !== null && !value) return false;
    if (holder) holder[name] = value ?? absent;
    if (keepsItems) remember(instance, path, collection ? [...(value as Set<object>).values()] : value ? [value] : []);
    return true;
  });
  if (!keepsItems) rememberAll(loaded, path, []);
}
