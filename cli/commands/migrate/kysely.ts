// Kysely on the command's one session, for its migrator.
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  Kysely,
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
} from "kysely";
import type { DialectName } from "../../../schema/dialects/index.js";
import type { Database } from "../../drivers/index.js";

// Only a dialect's driver reads its configuration, and that is replaced.
const DIALECTS: Readonly<Record<DialectName, new (config: never) => Dialect>> = {
  postgres: PostgresDialect,
  mysql: MysqlDialect,
  sqlite: SqliteDialect,
};

export function kyselyOn<DB>({ dialect, query }: Database): Kysely<DB> {
  const connection: DatabaseConnection = {
    executeQuery: async <Row>({ sql, parameters }: CompiledQuery) => ({
      rows: [...(await query(sql, parameters as string[]))] as Row[],
    }),
    streamQuery() {
      throw new TypeError("Migrations stream no query.");
    },
  };
  const say = (sql: string) => async (): Promise<void> => void (await query(sql, []));
  const nothing = async (): Promise<void> => {};
  const driver: Driver = {
    init: nothing,
    acquireConnection: async () => connection,
    beginTransaction: say("begin"),
    commitTransaction: say("commit"),
    rollbackTransaction: say("rollback"),
    releaseConnection: nothing,
    destroy: nothing,
  };
  const own: Dialect = new DIALECTS[dialect]({} as never);
  return new Kysely({ dialect: Object.assign(own, { createDriver: () => driver }) });
}
