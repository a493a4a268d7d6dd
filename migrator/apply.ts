import type { Kysely, Migration, Migrator } from "kysely";
import * as kysely from "kysely";
import { queryOf, select } from "../schema/catalog/query.js";
import type { DialectName } from "../schema/dialects/index.js";
import { migrationDialectOf } from "../schema/migrate/dialects.js";
import { MigrationError } from "../schema/migrate/error.js";
import { isMigrationName, type MigrationFile, refuseConflicts } from "../schema/migrate/history.js";
import type { Statement } from "../schema/migrate/script.js";
import type { MigrationSession } from "../schema/migrate/session.js";
import { ledgerSchemaOf, readLedger, refuseFaults, type Standing, standingsOf, type Tables } from "./ledger.js";
import { adoptFile, runFile, runnableStatements } from "./run-file.js";

export interface Run {
  readonly files: readonly MigrationFile[];
  readonly dialect: DialectName;
  /** Whether the first migration is recorded without being run. */
  readonly adopt?: boolean;
}

/** Gives the names of the migrations that this call applied. `db` has no plugins. */
export async function applyPending(db: Kysely<Tables>, run: Run): Promise<string[]> {
  const { files, adopt } = run;
  const session = sessionFor(run);
  refuseConflicts(files);
  const scripts = new Map(files.map((file) => [file, runnableStatements(file, session)]));
  const KyselyMigrator = await loadMigrator();

  const applied: string[] = [];

  async function migrate(connection: Kysely<Tables>): Promise<void> {
    const ledger = await readLedger(connection, session);
    refuseFaults(standingsOf(files, ledger));
    const schema = await ledgerSchemaOf(connection, session);
    if (schema === "") throw new MigrationError("No schema on the connection's search path exists. Create it first.");
    // Kysely refuses a history with names that it is not given, such as those of a project's earlier migrations.
    const foreign = [...ledger.applied.keys()].filter((name) => !isMigrationName(name));
    const migrations: Record<string, Migration> = Object.fromEntries(foreign.map((name) => [name, { async up() {} }]));
    for (const [file, statements] of scripts) {
      const adopted = adopt && file === files[0];
      migrations[file.name] = {
        async up(inner) {
          const placed = schema ? inner.withSchema(schema) : inner;
          if (adopted) await refuseAbsentTables(inner, file, statements);
          await (adopted ? adoptFile(placed, file) : runFile(placed, file, statements, session));
          refuseMovedLedger(file, schema, await ledgerSchemaOf(inner, session));
        },
      };
    }
    const { error, results = [] } = await new KyselyMigrator({
      db: connection,
      provider: { getMigrations: async () => migrations },
      migrationTableSchema: schema,
      allowUnorderedMigrations: true,
    }).migrateToLatest();
    if (error) throw error;
    // Another runner may have had other files, and applied them while this one waited for the lock.
    refuseFaults(standingsOf(files, await readLedger(connection, session)));
    applied.push(...results.map(({ migrationName }) => migrationName));
  }
  await db
    .connection()
    .execute((connection) => session.guardRun?.(queryOf(connection), () => migrate(connection)) ?? migrate(connection));
  return applied;
}

export async function standings(db: Kysely<Tables>, run: Run): Promise<Standing[]> {
  return standingsOf(run.files, await readLedger(db, sessionFor(run)));
}

function sessionFor({ files, dialect }: Run): MigrationSession {
  const { session } = migrationDialectOf(dialect);
  const other = files.find(({ origin }) => origin && origin.dialect !== dialect);
  if (!other) return session;
  throw new MigrationError(
    `${other.name}.sql is written for ${other.origin?.dialect}, and the database is ${dialect}.`,
  );
}

/** The next run would find no record, and apply every migration again. */
function refuseMovedLedger({ name }: MigrationFile, before: string | undefined, after: string | undefined): void {
  if (before === after) return;
  throw new MigrationError(
    `${name}.sql creates the schema ${after}, which comes before ${before} on the search path and would hide the record of migrations there. Nothing was changed. Put ${before} first on the path, or for a new database create ${after} beforehand.`,
  );
}

/** Adopting the wrong database would leave it without tables for good. */
async function refuseAbsentTables(
  db: Kysely<Tables>,
  { name }: MigrationFile,
  statements: readonly Statement[],
): Promise<void> {
  for (const { sql, line } of statements) {
    const table = /^CREATE TABLE ((?:(["`]).*?\2\.?)+) \(/s.exec(sql)?.[1];
    if (!table) continue;
    await select(queryOf(db), `select 1 from ${table} where 1 = 0`).catch((cause) => {
      const message = `${name}.sql:${line}: The database cannot be adopted, since its table ${table} cannot be read`;
      throw new MigrationError(`${message}: ${cause.message}`, { cause });
    });
  }
}

/** Kysely 0.29 has its migrator in an entry of its own, so importing it by name would fail as this module loads. */
async function loadMigrator(): Promise<typeof Migrator> {
  const entry: string = "kysely/migration";
  const main: Partial<typeof kysely> = kysely;
  return main.Migrator ?? (await import(entry)).Migrator;
}
