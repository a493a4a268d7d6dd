// What a stream of many rows holds in memory, on SQLite and on each server that is given.
import path from "node:path";
import { inlaid } from "../contenders/index.mjs";
import { withDatabase } from "../databases.mjs";
import { compileIn, writeProject } from "../projects.mjs";
import { figure, table } from "../report.mjs";
import { probe } from "../sampling.mjs";

const COUNT = 1_000_000;
const SOURCE = `
  import { Column, Entity, Id, Table } from "inlaid";
  export { schemaSql } from "inlaid/schema";
  export { createStore } from "inlaid/store";
  @Entity @Table("streamed") export class Row { @Id @Column({ type: "int" }) id!: number; name!: string; amount!: number }`;

export async function stream({ postgres, mariadb }) {
  const dir = writeProject("stream", { "main.ts": SOURCE }, inlaid.compilerOptions);
  compileIn(dir);
  const growth = (dialect, url) => Object.values(probe("stream", path.join(dir, "js/main.js"), dialect, url, COUNT));
  const rows = [["SQLite", ...growth("sqlite", path.join(dir, "stream.db"))]];
  if (postgres) rows.push(["PostgreSQL", ...(await withDatabase(postgres, (url) => growth("postgres", url)))]);
  if (mariadb) rows.push(["MariaDB", ...(await withDatabase(mariadb, (url) => growth("mysql", url)))]);
  table(
    `The most that the live heap grows by in a stream of ${figure(COUNT)} rows, MB`,
    ["", "In the order of the id", "In that of a column without an index"],
    rows,
  );
}
