import fs from "node:fs";
import path from "node:path";
import { type Connection, type Driver, setUp } from "./driver.js";
import { UrlOptions } from "./options.js";

interface Statement {
  readonly reader: boolean;
  all(parameters: string[]): unknown[];
  run(parameters: string[]): unknown;
}

type Sqlite = new (file: string, options: object) => { prepare(sql: string): Statement; close(): void };

export const sqlite: Driver = {
  module: "better-sqlite3",
  prepare(url, access) {
    const options = new UrlOptions(url);
    const file = url.database ?? "";
    const asked = options.choice("mode", { ro: "ro", rw: "rw", rwc: "rwc" });
    const mode = access === "read" ? "ro" : (asked ?? "rwc");
    const timeout = options.number("busy_timeout") ?? options.number("socket_timeout", 1000);
    const foreignKeys = options.flag("foreign_keys");
    options.choice("schema", { main: true });
    // A cache is shared between the connections of a process, and a command has one.
    options.pass("cache");
    options.refuseRest();

    return async (Database: Sqlite) => {
      if (mode !== "rwc" && !fs.existsSync(file)) throw new Error(`There is no file at ${path.resolve(file)}.`);
      const database = new Database(file, { readonly: mode === "ro", ...(timeout !== undefined && { timeout }) });
      const connection: Connection = {
        query(sql, parameters) {
          const statement = database.prepare(sql);
          if (statement.reader) return statement.all(parameters);
          statement.run(parameters);
          return [];
        },
        close: () => database.close(),
      };
      return setUp(connection, async () => {
        if (foreignKeys !== undefined) await connection.query(`pragma foreign_keys = ${foreignKeys}`, []);
      });
    };
  },
};
