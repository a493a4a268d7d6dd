// The migration files of a folder as one line of history: their names, their order, and where branches conflict.
import { DIALECT_NAMES, type DialectName } from "../dialects/index.js";
import { MigrationError } from "./error.js";

/** The version of the files' first line, and of the snapshot. */
export const MIGRATION_FORMAT = 1;

export interface MigrationFile {
  /** The file's name without `.sql`, which is Flyway's form: `V0002__add_isbn`. */
  readonly name: string;
  readonly number: number;
  readonly text: string;
  /** What the first line says. A file that was written by hand has none. */
  readonly origin?: Origin;
}

export interface Origin {
  readonly dialect: DialectName;
  /** The migration that was the last when this one was made. */
  readonly after?: string;
}

// Kysely sorts by name, so the numbers have one width.
const DIGITS = 4;
const NAME = new RegExp(`^V(\\d{${DIGITS}})__.+$`);
const FIRST_LINE = /^-- inlaid:(\d+) (\S+)(?: after (.*\S))?[ \t]*(?:\n|$)/;

export function isMigrationName(name: string): boolean {
  return NAME.test(name);
}

export function firstLineOf({ dialect, after }: Origin): string {
  return `-- inlaid:${MIGRATION_FORMAT} ${dialect}${after ? ` after ${after}` : ""}`;
}

/** The name of the migration that comes next. */
export function nextName(files: readonly MigrationFile[], description: string): string {
  const words = description
    .normalize()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "_")
    .replace(/^_|_$/g, "");
  if (!words || words.length > 100) {
    throw new MigrationError("A migration's name takes up to 100 letters and digits, such as add_isbn.");
  }
  const last = files.at(-1);
  const name = `V${String((last?.number ?? 0) + 1).padStart(DIGITS, "0")}__${words}`;
  if (isMigrationName(name)) return name;
  throw new MigrationError(
    `${last?.name}.sql has the highest number that a migration can have, so none can follow it.`,
  );
}

/** The files in the order in which they run, from their texts by name. */
export function historyOf(texts: ReadonlyMap<string, string>): MigrationFile[] {
  return [...texts.keys()].sort().map((name) => {
    const number = NAME.exec(name)?.[1];
    if (!number) {
      throw new MigrationError(`${name}.sql is not named as a migration is. Name it like V0002__add_isbn.sql.`);
    }
    const text = texts.get(name) ?? "";
    return { name, number: Number(number), text, origin: originOf(name, text) };
  });
}

function originOf(name: string, text: string): Origin | undefined {
  const [, format, written, after] = FIRST_LINE.exec(text) ?? [];
  if (!format) return undefined;
  if (Number(format) > MIGRATION_FORMAT) {
    throw new MigrationError(`${name}.sql was written by a newer inlaid. Upgrade inlaid.`);
  }
  const dialect = DIALECT_NAMES.find((known) => known === written);
  if (!dialect) throw new MigrationError(`${name}.sql:1: "${written}" is not one of ${DIALECT_NAMES.join(", ")}.`);
  return { dialect, after };
}

/** Throws unless each file was made with all those before it in sight, which fails when two branches add one each. */
export function refuseConflicts(files: readonly MigrationFile[]): void {
  for (const [index, { name, number, origin }] of files.entries()) {
    const previous = files[index - 1];
    if (origin?.after && !files.some((file) => file.name === origin.after)) {
      throw new MigrationError(`${name}.sql was made after ${origin.after}.sql, which is missing. Restore that file.`);
    }
    if (previous?.number === number || (origin && origin.after !== previous?.name)) {
      throw new MigrationError(
        `${name}.sql and ${previous?.name ?? origin?.after}.sql conflict: each was made without the other. ` +
          "Delete the one that no shared database has run, take snapshot.json from the other one's branch, " +
          'and run "inlaid migrate create" again.',
      );
    }
  }
}
