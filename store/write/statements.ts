// The statements that change rows, and how many rows go into one.
import type { SqlColumn } from "../dialects/dialect.js";
import { groupBy } from "../groups.js";
import { type Column, type Entity, partOf } from "../model/model.js";
import type { Session } from "../sql/session.js";
import type { Parameters, Sql } from "../sql/statement.js";
import { fingerprint, isComplete, type Stored, type Tuple } from "../sql/tuples.js";

/** Well within SQLite's 32,766, the lowest of the limits, and large enough for more to gain nothing. */
const MAX_PARAMETERS = 10_000;
/** In characters or bytes. Escaped, this stays within MySQL's smallest default `max_allowed_packet` of 4 MB. */
const MAX_SIZE = 1_000_000;
/** Each row is tried against the cases before its own, so the work of a `CASE` grows with the square of this. */
export const MAX_CASES = 100;

export type Cell = readonly [column: Column, value: Stored];

/** The values of a new row. `undefined` stands for the column's default. */
export type NewRow = readonly (Stored | undefined)[];

export function cellsOf(columns: readonly Column[], tuple: Tuple | undefined): Cell[] {
  return columns.map((column, index) => [column, tuple?.[index] ?? null]);
}

/** Splits items into what one statement can take, given the values that each binds. */
export function* batches<Item>(
  items: readonly Item[],
  valuesOf: (item: Item) => NewRow,
  most = MAX_PARAMETERS,
): Generator<Item[]> {
  let batch: Item[] = [];
  let [count, size] = [0, 0];
  for (const item of items) {
    const values = valuesOf(item);
    let own = 0;
    for (const value of values) own += typeof value === "string" || value instanceof Uint8Array ? value.length + 4 : 24;
    if (
      batch.length > 0 &&
      (size + own > MAX_SIZE || count + values.length > MAX_PARAMETERS || batch.length === most)
    ) {
      yield batch;
      [batch, count, size] = [[], 0, 0];
    }
    batch.push(item);
    count += values.length;
    size += own;
  }
  if (batch.length > 0) yield batch;
}

export interface Insert {
  readonly sql: Sql;
  readonly count: number;
}

/** The statements that insert the rows in their order, `most` to each. `identity` is a further column, left to count. */
export async function insertsOf(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly NewRow[],
  { identity, most }: { identity?: Column | undefined; most?: number | undefined } = {},
): Promise<Insert[]> {
  const { defaults, generated } = session.dialect;
  const runs = typeof defaults === "string" ? [rows] : await runsOf(session, table, columns, rows);
  return runs.flatMap((run) => {
    const named = [...columns.entries()].filter(([index]) => run.some((row) => row[index] !== undefined));
    const names = [...named.map(([, { sql }]) => sql), ...(identity ? [identity.sql] : [])];
    const absent = typeof defaults === "string" ? defaults : "null";
    const valuesOf = (row: NewRow, { value }: Parameters): string[] => [
      ...named.map(([index, column]) => (row[index] === undefined ? absent : value(column, row[index]))),
      ...(identity ? [generated] : []),
    ];
    if (names.length === 0) {
      const values = typeof defaults === "string" ? `(${columns[0]?.sql}) values (${defaults})` : "default values";
      return run.map(() => ({ count: 1, sql: () => `insert into ${table} ${values}` }));
    }
    return [...batches(run, (row) => row, most)].map((batch) => ({
      count: batch.length,
      sql: (parameters: Parameters) =>
        `insert into ${table} (${names.join(", ")}) values ${batch.map((row) => `(${valuesOf(row, parameters)})`)}`,
    }));
  });
}

/** Where `VALUES` has no word for a default, the rows of a statement must agree on which defaults they take. */
async function runsOf(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly NewRow[],
): Promise<(readonly NewRow[])[]> {
  const { defaults } = session.dialect;
  const agree = (a: NewRow | undefined, b: NewRow, index: number): boolean =>
    (a?.[index] === undefined) === (b[index] === undefined);
  const mixed = [...columns.keys()].filter((index) => !rows.every((row) => agree(rows[0], row, index)));
  if (mixed.length === 0 || typeof defaults === "string") return [rows];
  const defaulted = new Set((await defaults(session, table)).map((name) => name.toLowerCase()));
  const telling = mixed.filter((index) => defaulted.has(`${columns[index]?.identity}`.toLowerCase()));
  const runs: NewRow[][] = [];
  for (const row of rows) {
    const last = runs.at(-1);
    if (last && telling.every((index) => agree(last[0], row, index))) last.push(row);
    else runs.push([row]);
  }
  return runs;
}

/** Leaves out the columns that are not insertable. */
export async function insertRows(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly NewRow[],
): Promise<void> {
  const kept = columns.every(({ mapping }) => mapping.insertable)
    ? rows
    : rows.map((row) => row.map((value, index) => (columns[index]?.mapping.insertable ? value : undefined)));
  for (const { sql } of await insertsOf(session, table, columns, kept)) await session.run(sql);
}

export function updateSql(table: string, cells: readonly Cell[], where: Sql): Sql {
  return (parameters) =>
    `update ${table} set ${cells.map(([column, value]) => `${column.sql} = ${parameters.value(column, value)}`).join(", ")} where ${where(parameters)}`;
}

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

/** Rows that change in the same columns share a statement. Gives the changes whose rows were not found. */
export async function changeRows<Change extends RowChange>(
  session: Session,
  changes: readonly Change[],
): Promise<Change[]> {
  const missing: Change[] = [];
  // A statement changes a row once, so a second change of it waits for the next round.
  const seen = new Map<string, number>();
  const rounds = groupBy(changes, ({ part, key }) => {
    const row = `${part.table} ${fingerprint(key)}`;
    return seen.set(row, (seen.get(row) ?? 0) + 1).get(row);
  });
  const shapeOf = ({ part, cells }: Change): string => `${part.table} ${cells.map(([{ sql }]) => sql)}`;
  const valuesOf = ({ key, cells }: Change): Tuple => [...key, ...cells.flatMap(([, value]) => [...key, value])];
  for (const round of rounds.values()) {
    for (const alike of groupBy(round, shapeOf).values()) {
      for (const batch of batches(alike, valuesOf, MAX_CASES)) {
        if ((await session.matched(batchSql(batch))) >= batch.length) continue;
        for (const change of batch) {
          const { part, key } = change;
          if (!(await lockRow(session, part.table, (parameters) => parameters.equal(part.key, key))))
            missing.push(change);
        }
      }
    }
  }
  return missing;
}

function batchSql(batch: readonly RowChange[]): Sql {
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

/** Whether there is such a row. */
export async function lockRow(session: Session, table: string, where: Sql): Promise<boolean> {
  const { forUpdate } = session.dialect;
  const rows = await session.rows(
    (parameters) => `select 1 as found from ${table} where ${where(parameters)}${forUpdate}`,
  );
  return rows.length > 0;
}

/** The change that sets cells, which are in one table, in the row of an entity. */
export function changeOf(entity: Entity, key: Tuple, cells: readonly Cell[]): RowChange {
  return { part: partOf(entity, (cells[0] as Cell)[0]), key, cells };
}

export async function deleteRows(
  session: Session,
  table: string,
  columns: readonly SqlColumn[],
  tuples: readonly Tuple[],
): Promise<void> {
  const complete = tuples.filter(isComplete);
  if (complete.length > 0)
    await session.run((parameters) => `delete from ${table} where ${parameters.among(columns, complete)}`);
}

/** Takes the write lock first, where a transaction that has read would fail and not wait for it. */
export async function announceWrite(session: Session, { parts: [part] }: Entity): Promise<void> {
  const sql = part && session.dialect.announceWrite?.(part.table);
  if (sql) await session.run(() => sql);
}

/** Whether a column is also part of an entity's key, and so cannot be changed. */
export function isInKey(entity: Entity, column: Column): boolean {
  return partOf(entity, column).key.some(({ identity }) => identity === column.identity);
}

/** The columns to set to NULL for a join to point at nothing, or none where that cannot be done. */
export function nullableColumns(entity: Entity, columns: readonly Column[]): Column[] {
  return columns.filter(
    (column) =>
      !isInKey(entity, column) && column.mapping.nullable && (column.mapping.insertable || column.mapping.updatable),
  );
}
