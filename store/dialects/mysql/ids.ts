// The ids that MySQL and MariaDB generate.
import type { Drawn, Identities, Queryable } from "../dialect.js";

export const identities: Identities = {
  kind: "counted",
  // MySQL reports only a statement's first id. The others follow at this step, unless statements may interleave.
  async step(session) {
    const [settings] = await session.rows(
      () => "select @@innodb_autoinc_lock_mode as mode, @@auto_increment_increment as step",
    );
    return Number(settings?.mode) < 2 ? BigInt(`${settings?.step}`) : undefined;
  },
  // The driver reads the id as signed, and may have rounded a large one.
  async first(session, insertId) {
    if (insertId > 0n && insertId <= Number.MAX_SAFE_INTEGER) return insertId;
    const [row] = await session.rows(() => "select cast(last_insert_id() as char) as id");
    return BigInt(`${row?.id}`);
  },
};

/** Only MariaDB has sequences. */
export async function draw(session: Queryable, sequence: string, count: number): Promise<Drawn> {
  const next = `select cast(nextval(${sequence}) as char) as drawn`;
  const [settings] = await session.rows(
    // An increment of 0 stands for the server's own.
    () => `select cast(if(increment = 0, @@auto_increment_increment, increment) as char) as step from ${sequence}`,
  );
  const rows = await session.rows(() => Array(count).fill(next).join(" union all "));
  return { values: rows.map(({ drawn }) => BigInt(`${drawn}`)), step: BigInt(`${settings?.step}`) };
}
