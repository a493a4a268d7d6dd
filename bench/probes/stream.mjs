// Fills an empty database and streams it in two orders. It looks at the live heap after each quarter of the rows.
import assert from "node:assert";
import { pathToFileURL } from "node:url";
import Database from "better-sqlite3";
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect, sql } from "kysely";
import mysql from "mysql2";
import pg from "pg";
import { liveHeap } from "./memory.mjs";

const [module, dialect, url, count] = process.argv.slice(2);
const { createStore, Row, schemaSql } = await import(pathToFileURL(module));

const { driver, series } = {
  sqlite: {
    driver: () => new SqliteDialect({ database: new Database(url) }),
    series: `(with recursive s(seq) as (select 1 union all select seq + 1 from s where seq < ${count}) select seq from s)`,
  },
  postgres: {
    driver: () => new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }),
    series: `generate_series(1, ${count}) as numbers(seq)`,
  },
  mysql: { driver: () => new MysqlDialect({ pool: mysql.createPool(url) }), series: `seq_1_to_${count}` },
}[dialect];

const db = new Kysely({ dialect: driver() });
const fill = `insert into streamed (id, name, amount) select seq, 'a name', seq % 97 from ${series}`;
for (const statement of [...schemaSql([Row], dialect), fill]) await sql.raw(statement).execute(db);
const store = createStore(db, { entities: [Row], dialect });

async function growth(orderBy) {
  const before = liveHeap();
  let [read, most] = [0, 0];
  for await (const _ of store.stream(Row, { orderBy })) {
    if (++read % (count / 4) === 0) most = Math.max(most, liveHeap() - before);
  }
  assert.equal(read, count);
  return most;
}

console.log(JSON.stringify({ byId: await growth(undefined), unindexed: await growth({ amount: "asc" }) }));
await db.destroy();
