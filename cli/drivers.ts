// Read-only connections, through the drivers that the user's project has installed.
import fs from "node:fs";
import path from "node:path";
import type { Query } from "../schema/catalog/query.js";
import type { DialectName } from "../schema/dialects/index.js";
import { resolveModule } from "../transformer/read/tsconfig.js";
import type { DatabaseUrl } from "./database-url.js";
import { Failure } from "./failure.js";

export interface Connection {
  readonly query: Query;
  close(): unknown;
}

interface Client<Result> {
  query(sql: string, parameters?: string[]): Promise<Result>;
  /** A lost connection also fails the query that waits on it, but an event that nothing hears ends the process. */
  on(event: "error", listener: () => void): void;
  end(): Promise<void>;
}

interface Pg {
  Client: new (config: object) => Client<{ rows: unknown[] }> & { connect(): Promise<void> };
}

interface Mysql {
  createConnection(config: object): Promise<Client<[rows: unknown[]]>>;
}

type Sqlite = new (
  file: string,
  options: object,
) => { prepare(sql: string): { all(parameters: string[]): unknown[] }; close(): void };

interface Driver {
  /** A package, or an entry of one. */
  readonly module: string;
  open(exports: never, address: string): Promise<Connection>;
}

const CONNECT_MILLISECONDS = 10_000;

const DRIVERS: Readonly<Record<DialectName, Driver>> = {
  postgres: {
    module: "pg",
    async open({ Client }: Pg, connectionString) {
      const client = new Client({ connectionString, connectionTimeoutMillis: CONNECT_MILLISECONDS });
      client.on("error", () => {});
      await client.connect();
      return readOnly(client, ({ rows }) => rows);
    },
  },
  mysql: {
    module: "mysql2/promise",
    async open({ createConnection }: Mysql, uri) {
      const client = await createConnection({ uri, connectTimeout: CONNECT_MILLISECONDS });
      client.on("error", () => {});
      return readOnly(client, ([rows]) => rows);
    },
  },
  sqlite: {
    module: "better-sqlite3",
    async open(Database: Sqlite, file) {
      if (!fs.existsSync(file)) throw new Error(`There is no file at ${path.resolve(file)}.`);
      const database = new Database(file, { readonly: true });
      return { query: (sql, parameters) => database.prepare(sql).all(parameters), close: () => database.close() };
    },
  },
};

async function readOnly<Result>(client: Client<Result>, rowsOf: (result: Result) => unknown[]): Promise<Connection> {
  await client.query("start transaction read only").catch(async (error) => {
    await client.end();
    throw error;
  });
  return { query: async (sql, parameters) => rowsOf(await client.query(sql, parameters)), close: () => client.end() };
}

export function connect({ dialect, address }: DatabaseUrl, tsconfig: string): Promise<Connection> {
  const { module, open } = DRIVERS[dialect];
  const file = resolveModule(module, tsconfig);
  if (file) return open(require(file) as never, address);
  const name = module.replace(/\/.*/, "");
  throw new Failure(
    `The driver ${name} is not installed for ${path.dirname(tsconfig)}. Run "npm install ${name}" there.`,
  );
}
