// What a database has run. Kysely's table lists the migrations that are applied. Ours adds what each file said at the
// time and, where a failure cannot be rolled back, how far it got.
import { createHash } from "node:crypto";
import type { Kysely } from "kysely";
import { queryOf, select } from "../schema/catalog/query.js";
import { MigrationError } from "../schema/migrate/error.js";
import { isMigrationName, type MigrationFile } from "../schema/migrate/history.js";
import type { MigrationSession } from "../schema/migrate/session.js";

interface Entry {
  readonly name: string;
  /** Of the whole file, or of the statements that ran. */
  readonly checksum: string;
  /** How many statements ran, while some have not. */
  readonly ran: number | null;
}

export interface Tables {
  readonly kysely_migration: { readonly name: string; readonly timestamp: string };
  readonly inlaid_migration: Entry;
}

interface Ledger {
  /** When each migration was applied, by name. Those that Kysely ran for another program are among them. */
  readonly applied: ReadonlyMap<string, string>;
  readonly entries: ReadonlyMap<string, Entry>;
}

export interface Standing {
  readonly name: string;
  /** `skipped` is pending though a later one is applied. `missing` is applied, and has no file. */
  readonly state: "applied" | "pending" | "interrupted" | "edited" | "skipped" | "missing";
  readonly appliedAt?: string;
}

export function checksumOf(text: string): string {
  return createHash("sha256").update(text.trimEnd()).digest("hex");
}

/** Nothing where the connection has only one place for tables, and empty where it has none. */
export async function ledgerSchemaOf(
  db: Kysely<Tables>,
  { ledgerSchema }: MigrationSession,
): Promise<string | undefined> {
  return ledgerSchema && (await select<"name">(queryOf(db), ledgerSchema))[0]?.name;
}

/** Writes nothing, so a database that has never been migrated has an empty ledger. */
export async function readLedger(db: Kysely<Tables>, session: MigrationSession): Promise<Ledger> {
  const tables = (await select<"name">(queryOf(db), session.tableNames)).map(({ name }) => name);
  const schema = await ledgerSchemaOf(db, session);
  const placed = schema ? db.withSchema(schema) : db;
  const rowsOf = async <Name extends keyof Tables>(table: Name): Promise<Tables[Name][]> =>
    tables.includes(table) ? ((await placed.selectFrom(table).selectAll().execute()) as Tables[Name][]) : [];
  return {
    applied: new Map((await rowsOf("kysely_migration")).map(({ name, timestamp }) => [name, timestamp])),
    entries: new Map((await rowsOf("inlaid_migration")).map((entry) => [entry.name, entry])),
  };
}

/** Gives a migration's entry, and makes the table if it is the first. To be called under the lock. */
export async function openEntry(db: Kysely<Tables>, name: string): Promise<Entry | undefined> {
  await db.schema
    .createTable("inlaid_migration")
    .ifNotExists()
    .addColumn("name", "varchar(255)", (column) => column.notNull().primaryKey())
    .addColumn("checksum", "varchar(64)", (column) => column.notNull())
    .addColumn("ran", "integer")
    .execute();
  return readEntry(db, name);
}

export function readEntry(db: Kysely<Tables>, name: string): Promise<Entry | undefined> {
  return db.selectFrom("inlaid_migration").selectAll().where("name", "=", name).executeTakeFirst();
}

export async function writeEntry(db: Kysely<Tables>, entry: Entry): Promise<void> {
  const update = db.updateTable("inlaid_migration").set(entry).where("name", "=", entry.name);
  await ((await readEntry(db, entry.name)) ? update : db.insertInto("inlaid_migration").values(entry)).execute();
}

export function standingsOf(files: readonly MigrationFile[], { applied, entries }: Ledger): Standing[] {
  const byName = new Map(files.map((file) => [file.name, file]));
  const names = [...new Set([...byName.keys(), ...applied.keys(), ...entries.keys()])].filter(isMigrationName).sort();
  const last = names.findLastIndex((name) => applied.has(name));

  function stateOf(name: string, index: number): Standing["state"] {
    const [file, entry] = [byName.get(name), entries.get(name)];
    if (!file) return "missing";
    if (applied.has(name)) return entry && entry.checksum !== checksumOf(file.text) ? "edited" : "applied";
    return index < last ? "skipped" : entry ? "interrupted" : "pending";
  }
  return names.map((name, index) => ({ name, state: stateOf(name, index), appliedAt: applied.get(name) }));
}

const FAULTS: Partial<Record<Standing["state"], string>> = {
  edited: "was edited after it was applied. Restore it, and put the change in a new migration.",
  missing: "has been run on this database, and is not in the folder. Restore it, or update your checkout.",
  skipped: "is not applied, though a later migration is. Give it the next free number.",
};

/** Throws where the files are not the ones that the database has run. */
export function refuseFaults(standings: readonly Standing[]): void {
  const faults = standings.flatMap(({ name, state }) => (FAULTS[state] ? `${name}.sql ${FAULTS[state]}` : []));
  if (faults.length > 0) throw new MigrationError(faults.join("\n"));
}
