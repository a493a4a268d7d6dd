// How many rows go into one statement.
import type { NewRow } from "../statements.js";

/** In characters or bytes. Escaped, this stays within MySQL's smallest default `max_allowed_packet` of 4 MB. */
const MAX_SIZE = 1_000_000;

interface Limits {
  readonly rows: number;
  readonly values: number;
}

/** Well within SQLite's 32,766 parameters, the lowest of the limits, and large enough for more to gain nothing. */
export const AS_VALUES: Limits = { rows: 10_000, values: 10_000 };
/** Each row is tried against the cases before its own, so the work of a `CASE` grows with the square of the rows. */
export const AS_CASES: Limits = { ...AS_VALUES, rows: 100 };
export const AS_LISTS: Limits = { rows: Number.POSITIVE_INFINITY, values: Number.POSITIVE_INFINITY };
export const ONE_BY_ONE: Limits = { ...AS_VALUES, rows: 1 };

/** Lists take a question to the database, which a few rows do not repay. */
export function repaysLists(rows: readonly unknown[]): boolean {
  return rows.length > 100;
}

/** Splits items into what one statement can take, given the values that each binds. */
export function batches<Item>(items: readonly Item[], valuesOf: (item: Item) => NewRow, limits: Limits): Item[][] {
  const all: Item[][] = [];
  let batch: Item[] = [];
  let count = 0;
  let size = 0;
  for (const item of items) {
    const values = valuesOf(item);
    const own = values.reduce(addSize, 0);
    if (
      all.length === 0 ||
      size + own > MAX_SIZE ||
      count + values.length > limits.values ||
      batch.length === limits.rows
    ) {
      all.push((batch = []));
      count = size = 0;
    }
    batch.push(item);
    count += values.length;
    size += own;
  }
  return all;
}

function addSize(size: number, value: NewRow[number]): number {
  return size + (typeof value === "string" || value instanceof Uint8Array ? value.length + 4 : 24);
}
