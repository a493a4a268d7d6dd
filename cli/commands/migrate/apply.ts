// `migrate apply` and `migrate status`, which need the database and not the mapping.
import type { Kysely } from "kysely";
import { applyPending, standings } from "../../../migrator/apply.js";
import { readHistory } from "../../../migrator/folder.js";
import { refuseFaults, type Tables } from "../../../migrator/ledger.js";
import { MigrationError } from "../../../schema/migrate/error.js";
import type { MigrationFile } from "../../../schema/migrate/history.js";
import type { Access } from "../../drivers/driver.js";
import { checkUrl, type Database, withDatabase } from "../../drivers/index.js";
import { EXIT, Failure } from "../../failure.js";
import { aligned, counted, printLines } from "../../text.js";
import { type FolderOptions, folderOf } from "./folder.js";
import { kyselyOn } from "./kysely.js";

interface ApplyOptions extends FolderOptions {
  readonly url?: string;
  readonly adopt?: boolean;
}

export function apply(options: ApplyOptions): Promise<number> {
  return withMigrations(options, "write", async (db, { dialect }, files) => {
    const applied = await applyPending(db, { files, dialect, adopt: options.adopt });
    const verb = (name: string): string => (options.adopt && name === files[0]?.name ? "Adopted" : "Applied");
    printLines(
      applied.length > 0 ? applied.map((name) => `${verb(name)} ${name}.sql.`) : ["The database is up to date."],
    );
  });
}

export function status(options: ApplyOptions): Promise<number> {
  return withMigrations(options, "read", async (db, { dialect }, files) => {
    const all = await standings(db, { files, dialect });
    const pending = all.filter(({ appliedAt }) => !appliedAt).length;
    printLines([
      ...aligned(all.map(({ name, state, appliedAt = "" }) => [name, state, appliedAt])),
      `${counted(all.length - pending, "migration")} applied, ${pending} pending.`,
    ]);
    refuseFaults(all);
  });
}

async function withMigrations(
  options: ApplyOptions,
  access: Access,
  use: (db: Kysely<Tables>, database: Database, files: readonly MigrationFile[]) => Promise<void>,
): Promise<number> {
  checkUrl(options.url);
  const files = readHistory(folderOf(options));
  await withDatabase(options, access, (database) =>
    use(kyselyOn(database), database, files).catch((error) => {
      throw error instanceof MigrationError ? new Failure(error.message, EXIT.found) : error;
    }),
  );
  return EXIT.ok;
}
