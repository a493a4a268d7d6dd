// Inserts rows whose id the database generates, and finds out which row got which.
import type { Column } from "../../model/model.js";
import type { Session } from "../../sql/session.js";
import { insertsOf, type NewRow } from "../statements.js";

/** The values that an identity column counted, in the order of the rows. Too few where the database generated none. */
export async function insertCounting(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly NewRow[],
  identity: Column,
): Promise<unknown[]> {
  const { dialect } = session;
  const { identities } = dialect;
  const ids: unknown[] = [];
  if (identities.kind === "counted") {
    const step = rows.length > 1 ? await identities.step(session) : undefined;
    for (const { sql, count } of await insertsOf(session, table, columns, rows, {
      identity,
      most: step ? undefined : 1,
    })) {
      const { insertId } = await session.run(sql);
      if (insertId === undefined) continue;
      const first = await identities.first(session, insertId);
      for (let index = 0; index < count; index++) ids.push(first + BigInt(index) * (step ?? 0n));
    }
    return ids;
  }
  for (const { sql } of await insertsOf(session, table, columns, rows, { identity })) {
    const returned = await session.rows(
      (parameters) => `${sql(parameters)} returning ${dialect.select(identity)} as id`,
    );
    ids.push(...identities.inRowOrder(returned.map(({ id }) => id).filter((id) => id !== null)));
  }
  return ids;
}

/** For each row, the values that a default or a trigger gave to `generated`, which are among the columns. */
export async function insertReturning(
  session: Session,
  table: string,
  columns: readonly Column[],
  rows: readonly NewRow[],
  generated: readonly Column[],
): Promise<unknown[][]> {
  const { dialect } = session;
  const list = generated.map((column, index) => `${dialect.select(column)} as id${index}`).join(", ");
  const most = dialect.identities.returnsInOrder ? undefined : 1;
  const ids: unknown[][] = [];
  for (const { sql } of await insertsOf(session, table, columns, rows, { most }))
    for (const row of await session.rows((parameters) => `${sql(parameters)} returning ${list}`))
      ids.push(generated.map((_, index) => row[`id${index}`]));
  return ids;
}
