// The statements that change rows.
import { type Column, type Entity, partOf } from "../model/model.js";
import type { Session } from "../sql/session.js";
import type { Sql } from "../sql/statement.js";
import { isComplete, type Stored, type Tuple } from "../sql/tuples.js";

/** Well within SQLite's 32,766, the lowest of the limits, and large enough for more to gain nothing. */
const MAX_PARAMETERS = 10_000;
/** In characters or bytes. Escaped, this stays within MySQL's smallest default `max_allowed_packet` of 4 MB. */
const MAX_SIZE = 1_000_000;

export type Cell = readonly [column: Column, value: Stored];

export function cellsOf(columns: readonly Column[], tuple: Tuple | undefined): Cell[] {
  return columns.map((column, index) => [column, tuple?.[index] ?? null]);
}

/** Splits rows into what one statement can take. */
export function* batches(rows: readonly Tuple[]): Generator<Tuple[]> {
  let batch: Tuple[] = [];
  let size = 0;
  for (const row of rows) {
    let rowSize = 0;
    for (const value of row)
      rowSize += typeof value === "string" || value instanceof Uint8Array ? value.length + 4 : 24;
    if (batch.length > 0 && (size + rowSize > MAX_SIZE || (batch.length + 1) * (row.length || 1) > MAX_PARAMETERS)) {
      yield batch;
      [batch, size] = [[], 0];
    }
    batch.push(row);
    size += rowSize;
  }
  if (batch.length > 0) yield batch;
}

/** `generated` is a further column, which the database fills. */
export function insertSql(table: string, columns: readonly Column[], rows: readonly Tuple[], generated?: Column): Sql {
  return ({ value, dialect }) => {
    const names = [...columns, ...(generated ? [generated] : [])].map(({ sql }) => sql);
    const last = generated ? [dialect.generated] : [];
    return `insert into ${table} (${names.join(", ")}) values ${rows.map((row) => `(${columns.map((column, index) => value(column, row[index] ?? null)).concat(last)})`)}`;
  };
}

/** Leaves out the columns that are not insertable. */
export async function insertRows(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly Tuple[],
): Promise<void> {
  const written = columns.filter(({ mapping }) => mapping.insertable);
  const kept =
    written.length === columns.length
      ? rows
      : rows.map((row) => row.filter((_, index) => columns[index]?.mapping.insertable));
  for (const batch of batches(kept)) await session.run(insertSql(table, written, batch));
}

export function updateSql(table: string, cells: readonly Cell[], where: Sql): Sql {
  return (parameters) =>
    `update ${table} set ${cells.map(([column, value]) => `${column.sql} = ${parameters.value(column, value)}`).join(", ")} where ${where(parameters)}`;
}

/** Sets columns, which are in one table, in the rows of an entity with these keys. Gives the number of rows found. */
export function setColumns(
  session: Session,
  entity: Entity,
  keys: readonly Tuple[],
  cells: readonly Cell[],
): Promise<number> {
  const part = partOf(entity, (cells[0] as Cell)[0]);
  return session.matched(updateSql(part.table, cells, (parameters) => parameters.among(part.key, keys)));
}

export async function deleteRows(
  session: Session,
  table: string,
  columns: readonly Column[],
  tuples: readonly Tuple[],
): Promise<void> {
  const complete = tuples.filter(isComplete);
  if (complete.length > 0)
    await session.run((parameters) => `delete from ${table} where ${parameters.among(columns, complete)}`);
}

/** SQLite fails at once, instead of waiting its turn, when a transaction that has read goes on to write. */
export async function announceWrite(session: Session, { parts: [part] }: Entity): Promise<void> {
  const sql = part && session.dialect.announceWrite?.(part.table);
  if (sql) await session.run(() => sql);
}

/** The columns of a join that are not also an entity's key, and so can be changed. */
export function outsideKey(entity: Entity, columns: readonly Column[]): Column[] {
  return columns.filter((column) => !partOf(entity, column).key.some(({ identity }) => identity === column.identity));
}

/** The columns to set to NULL for a reference to be gone, or none where that cannot be done. */
export function nullableColumns(entity: Entity, columns: readonly Column[]): Column[] {
  return outsideKey(entity, columns).filter(
    ({ mapping }) => mapping.nullable && (mapping.insertable || mapping.updatable),
  );
}
