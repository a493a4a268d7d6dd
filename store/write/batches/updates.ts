// The statements that give rows new values, many to each.
import { groupBy } from "../../../schema/groups.js";
import { type Column, type Entity, partOf } from "../../model/model.js";
import type { Sql } from "../../sql/parameters.js";
import type { Session } from "../../sql/session.js";
import { fingerprint, type Stored, type Tuple } from "../../sql/tuples.js";
import { type Cell, lockRow, lockRows } from "../statements.js";
import { AS_CASES, AS_LISTS, batches, repaysLists } from "./split.js";

/** A table, and the columns that pick one of its rows. */
export interface Keyed {
  readonly table: string;
  readonly key: readonly Column[];
}

/** New values for some cells of one row. */
export interface RowChange {
  readonly part: Keyed;
  readonly key: Tuple;
  readonly cells: readonly Cell[];
}

/** A statement that ends in its condition, and the changes that it makes. */
interface Batch<Change> {
  readonly sql: Sql;
  readonly changes: readonly Change[];
}

/** The change that sets cells, which are in one table, in the row of an entity. */
export function changeOf(entity: Entity, key: Tuple, cells: readonly Cell[]): RowChange {
  return { part: partOf(entity, (cells[0] as Cell)[0]), key, cells };
}

/** Rows that change in the same columns share a statement. Gives the changes whose rows were not found. */
export async function changeRows<Change extends RowChange>(
  session: Session,
  all: readonly Change[],
): Promise<Change[]> {
  const missing: Change[] = [];
  // A statement changes a row once, so a second change of it waits for the next round.
  const seen = new Map<string, number>();
  const rounds = groupBy(all, ({ part, key }) => {
    const row = `${part.table} ${fingerprint(key)}`;
    return seen.set(row, (seen.get(row) ?? 0) + 1).get(row);
  });
  const shapeOf = ({ part, cells }: Change): string => cells.reduce((shape, [{ sql }]) => shape + sql, part.table);
  for (const round of rounds.values())
    for (const alike of groupBy(round, shapeOf).values())
      for (const { sql, changes } of (await asLists(session, alike)) ?? asCases(alike))
        if ((await session.matched(sql)) < changes.length)
          for (const change of await withoutRows(session, changes)) missing.push(change);
  return missing;
}

/** For changes of the same columns. Nothing where lists cannot be used, or would gain nothing. */
export async function asLists<Change extends RowChange>(
  session: Session,
  alike: readonly Change[],
): Promise<Batch<Change>[] | undefined> {
  const { part, cells } = alike[0] as Change;
  const columns = [...part.key, ...cells.map(([column]) => column)];
  const lists = repaysLists(alike) && (await session.dialect.listed?.(session, part.table, columns));
  if (!lists) return undefined;
  const { length } = part.key;
  const nameOf = (index: number): string => `"inlaid ${index}"`;
  const valueIn = ({ key, cells }: Change, index: number): Stored =>
    index < length ? (key[index] ?? null) : (cells[index - length] as Cell)[1];
  const assignments = cells.map(([{ sql }], index) => `${sql} = ${nameOf(length + index)}`);
  const conditions = lists.slice(0, length).map((list, index) => list.holds(nameOf(index)));
  const valuesOf = (change: Change): Tuple => columns.map((_, index) => valueIn(change, index));
  return batches(alike, valuesOf, AS_LISTS).map((changes) => ({
    changes,
    sql({ bind }) {
      const valuesAt = (index: number): Stored[] => changes.map((change) => valueIn(change, index));
      const terms = lists.map((list, index) => `${list.each(valuesAt(index), bind)} as ${nameOf(index)}`);
      return `update ${part.table} set ${assignments.join(", ")} from (select ${terms.join(", ")}) as "inlaid lists" where ${conditions.join(" and ")}`;
    },
  }));
}

function asCases<Change extends RowChange>(alike: readonly Change[]): Batch<Change>[] {
  const valuesOf = ({ key, cells }: Change): Tuple => key.concat(...cells.map(([, value]) => [...key, value]));
  return batches(alike, valuesOf, AS_CASES).map((changes) => ({ changes, sql: casesSql(changes) }));
}

function casesSql(batch: readonly RowChange[]): Sql {
  const { part, cells } = batch[0] as RowChange;
  return (parameters) => {
    const assignments = cells.map(([column, first], index) => {
      const valueIn = (change: RowChange): Stored => (change.cells[index] as Cell)[1];
      const isShared = !column.mapping.largeObject && batch.every((change) => valueIn(change) === first);
      if (isShared || batch.length === 1) return `${column.sql} = ${parameters.value(column, first)}`;
      const cases = batch.map(
        (change) => `when ${parameters.equal(part.key, change.key)} then ${parameters.value(column, valueIn(change))}`,
      );
      return `${column.sql} = case ${cases.join(" ")}${parameters.dialect.caseElse(column)} end`;
    });
    const keys = batch.map(({ key }) => key);
    return `update ${part.table} set ${assignments.join(", ")} where ${parameters.among(part.key, keys)}`;
  };
}

/** The database is asked for each key, as it may spell one otherwise, but only among a few that it does not all have. */
async function withoutRows<Change extends RowChange>(session: Session, alike: readonly Change[]): Promise<Change[]> {
  const { table, key: columns } = (alike[0] as Change).part;
  const missing: Change[] = [];
  for (const few of batches(alike, ({ key }) => key, AS_CASES)) {
    const keys = few.map(({ key }) => key);
    const mayBeWhole = few.length < alike.length;
    if (mayBeWhole && (await lockRows(session, table, (each) => each.among(columns, keys))) >= few.length) continue;
    for (const change of few)
      if (!(await lockRow(session, table, (each) => each.equal(columns, change.key)))) missing.push(change);
  }
  return missing;
}
