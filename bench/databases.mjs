// A database of its own for a measure, on a server that the command line names.
import mysql from "mysql2/promise";
import pg from "pg";

/** Runs SQL on a new connection. */
export async function runSql(url, sql) {
  const client = url.startsWith("mysql") ? await mysql.createConnection(url) : new pg.Client(url);
  if (client instanceof pg.Client) await client.connect();
  await client.query(sql).finally(() => client.end());
}

/** Calls `use` with the URL of a new database, and drops that afterwards. */
export async function withDatabase(server, use) {
  const name = `inlaid_bench_${process.pid}`;
  await runSql(server, `create database ${name}`);
  try {
    return await use(Object.assign(new URL(server), { pathname: `/${name}` }).href);
  } finally {
    await runSql(server, `drop database ${name}${server.startsWith("mysql") ? "" : " with (force)"}`);
  }
}
