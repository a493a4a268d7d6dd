import fs from "node:fs";
import path from "node:path";
import { readHistory, readText } from "../../../migrator/folder.js";
import { MigrationError } from "../../../schema/migrate/error.js";
import { type MigrationFile, refuseConflicts } from "../../../schema/migrate/history.js";
import type { Snapshot } from "../../../schema/migrate/snapshot/model.js";
import { parseSnapshot } from "../../../schema/migrate/snapshot/text.js";

export const SNAPSHOT_FILE = "snapshot.json";

/** A folder's migrations, and the snapshot of what they lead to. Throws unless the two belong together. */
export function readMigrations(folder: string): { files: MigrationFile[]; snapshot?: Snapshot } {
  const files = fs.existsSync(folder) ? readHistory(folder) : [];
  refuseConflicts(files);
  const file = path.join(folder, SNAPSHOT_FILE);
  const snapshot = fs.existsSync(file) ? parseSnapshot(file, readText(file)) : undefined;
  const position = files.findIndex(({ name }) => name === snapshot?.migration);
  if (snapshot && !snapshot.migration)
    throw new MigrationError(`${file} is damaged: it names no migration. Restore the file.`);
  if (snapshot && position < 0) {
    throw new MigrationError(
      `${file} is the schema after ${snapshot.migration}.sql, which is missing. Restore that file, or the snapshot from before it.`,
    );
  }
  const later = files.slice(position + 1).findLast(({ origin }) => origin);
  if (later)
    throw new MigrationError(
      `${file} is ${snapshot ? "older than" : "missing beside"} ${later.name}.sql. Restore the one that was written with it.`,
    );
  return { files, snapshot };
}
