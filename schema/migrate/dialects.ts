import { type DialectName, dialectOf } from "../dialects/index.js";
import { mysqlMigration } from "../dialects/mysql/migration-sql.js";
import { postgresMigration } from "../dialects/postgres/migration-sql.js";
import { sqliteMigration } from "../dialects/sqlite/migration-sql.js";
import type { MigrationDialect } from "./dialect.js";

const DIALECTS: Readonly<Record<DialectName, MigrationDialect>> = {
  postgres: postgresMigration,
  mysql: mysqlMigration,
  sqlite: sqliteMigration,
};

/** Throws for a name that is no dialect's. */
export function migrationDialectOf(name: DialectName): MigrationDialect {
  return DIALECTS[dialectOf(name).name];
}
