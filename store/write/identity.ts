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
  const { identities, select } = session.dialect;
  const ids: unknown[] = [];
  if (identities.kind === "counted") {
    const step = rows.length > 1 ? await identities.step(session) : undefined;
    for (const batch of step ? batches(rows) : rows.map((row) => [row])) {
      const { insertId } = await session.run(insertSql(table, columns, batch, generated));
      if (insertId === undefined) continue;
      const first = await identities.first(session, insertId);
      for (const index of batch.keys()) ids.push(first + BigInt(index) * (step ?? 0n));
    }
    return ids;
  }
  for (const batch of batches(rows)) {
    const insert = insertSql(table, columns, batch, generated);
    const returned = await session.rows((parameters) => `${insert(parameters)} returning ${select(generated)} as id`);
    ids.push(...identities.inRowOrder(returned.map(({ id }) => id).filter((id) => id !== null)));
  }
  return ids;
}
