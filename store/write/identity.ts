// Inserts rows whose id the database generates, and finds out which row got which.
import type { Column } from "../model/model.js";
import type { Session } from "../sql/session.js";
import type { Tuple } from "../sql/tuples.js";
import { batches, insertSql } from "./statements.js";

/** The generated values in the order of the rows, to be decoded. Too few where the database generated none. */
export async function insertGenerating(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly Tuple[],
  generated: Column,
): Promise<unknown[]> {
  const { dialect } = session;
  const ids: unknown[] = [];
  if (dialect.schema.name === "mysql") {
    const step = rows.length > 1 ? await autoIncrementStep(session) : undefined;
    for (const batch of step ? batches(rows) : rows.map((row) => [row])) {
      const { insertId } = await session.run(insertSql(table, columns, batch, generated));
      if (insertId !== undefined) for (const index of batch.keys()) ids.push(insertId + BigInt(index) * (step ?? 0n));
    }
    return ids;
  }
  for (const batch of batches(rows)) {
    const insert = insertSql(table, columns, batch, generated);
    const returned = await session.rows(
      (parameters) => `${insert(parameters)} returning ${dialect.select(generated)} as id`,
    );
    const values = returned.map(({ id }) => id).filter((id) => id !== null);
    // SQLite promises no order for RETURNING, but numbers the rows upwards as it inserts them. PostgreSQL promises none
    // either and keeps that of VALUES, which is surer there than sorting: its ids may count down, wrap or be random.
    if (dialect.schema.name === "sqlite") values.sort((a, b) => Number(BigInt(`${a}`) - BigInt(`${b}`)));
    ids.push(...values);
  }
  return ids;
}

/** MySQL reports only a statement's first id. The others follow at this step, unless statements may interleave. */
async function autoIncrementStep(session: Session): Promise<bigint | undefined> {
  const [settings] = await session.rows(
    () => "select @@innodb_autoinc_lock_mode as mode, @@auto_increment_increment as step",
  );
  return Number(settings?.mode) < 2 ? BigInt(`${settings?.step}`) : undefined;
}
