// SQL that more than one dialect spells as the standard does.
import type { SqlColumn } from "./dialect.js";

/** An item alone, or several as a row value. */
export function row(items: readonly string[]): string {
  return items.length === 1 ? `${items[0]}` : `(${items.join(", ")})`;
}

export function plain({ sql }: SqlColumn): string {
  return sql;
}

export function upsert(key: string): string {
  return `on conflict (${key}) do update set`;
}

export function order({ sql }: SqlColumn, descending: boolean): string {
  return descending ? `${sql} desc` : sql;
}
