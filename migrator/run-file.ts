// Runs one migration file, statement by statement.
import type { Kysely } from "kysely";
import { queryOf } from "../schema/catalog/query.js";
import { MigrationError } from "../schema/migrate/error.js";
import type { MigrationFile } from "../schema/migrate/history.js";
import { abridged, type Statement, statementsOf } from "../schema/migrate/script.js";
import type { MigrationSession } from "../schema/migrate/session.js";
import { checksumOf, openEntry, readEntry, type Tables, writeEntry } from "./ledger.js";

const SETTING = /^(?:\/\*\S*\s*)?set\s/i;

/** Throws for a file that cannot be run, so that this is found before any other is. */
export function runnableStatements({ name, text }: MigrationFile, session: MigrationSession): Statement[] {
  const statements = statementsOf(`${name}.sql`, text, session.lexicon);
  for (const { sql, line } of statements) {
    const [, reason] = session.refused.find(([pattern]) => pattern.test(sql)) ?? [];
    if (reason) throw new MigrationError(`${name}.sql:${line}: ${reason}`);
  }
  return statements;
}

/** Runs the statements that an earlier attempt has not, and records the file. */
export async function runFile(
  db: Kysely<Tables>,
  { name, text }: MigrationFile,
  statements: readonly Statement[],
  session: MigrationSession,
): Promise<void> {
  const checksumAfter = (ran: number): string =>
    checksumOf(JSON.stringify(statements.slice(0, ran).map(({ sql }) => sql)));
  const earlier = await openEntry(db, name);
  const start = earlier ? Number(earlier.ran ?? statements.length) : 0;
  if (earlier && earlier.checksum !== (earlier.ran === null ? checksumOf(text) : checksumAfter(start))) {
    throw new MigrationError(
      `${name}.sql was edited within its first ${start} statements, which have run. Restore those, and edit only the rest.`,
    );
  }
  const query = queryOf(db);

  /** A transaction of the file's own takes its statements, and the record of them, with it. */
  async function lasting(failed: number): Promise<number> {
    try {
      await query("rollback", []);
      return Number((await readEntry(db, name))?.ran ?? 0);
    } catch {
      return failed;
    }
  }

  async function runRest(): Promise<void> {
    for (const [index, statement] of statements.entries()) {
      if (index < start) continue;
      try {
        await query(statement.sql, []);
      } catch (cause) {
        const outcome = session.rollsBack ? "Nothing was changed." : progressText(statements, await lasting(index));
        const shown = statement.sql.replace(/^/gm, "  ");
        throw new MigrationError(`${name}.sql:${statement.line}: ${reasonOf(cause)}\n${shown}\n${outcome}`, { cause });
      }
      if (!session.rollsBack) await writeEntry(db, { name, checksum: checksumAfter(index + 1), ran: index + 1 });
    }
  }
  await (session.guardFile?.(query, runRest) ?? runRest());
  await writeEntry(db, { name, checksum: checksumOf(text), ran: null });
}

/** Records a file as applied, whatever an earlier attempt to run it has left. */
export async function adoptFile(db: Kysely<Tables>, { name, text }: MigrationFile): Promise<void> {
  await openEntry(db, name);
  await writeEntry(db, { name, checksum: checksumOf(text), ran: null });
}

/** PostgreSQL names the row at fault in its `detail`. */
function reasonOf(cause: unknown): string {
  if (!(cause instanceof Error)) return String(cause);
  return "detail" in cause && cause.detail ? `${cause.message}. ${cause.detail}` : cause.message;
}

function progressText(statements: readonly Statement[], count: number): string {
  const ran = statements.slice(0, count);
  return [
    "This database cannot roll back changes to its schema, so the migrations before this one stay applied.",
    ran.length > 0 ? "These statements of this one ran, and stay too:" : "No statement of this one ran.",
    ...ran.map((statement) => `  line ${statement.line}: ${abridged(statement.sql)}`),
    ...(ran.some(({ sql }) => SETTING.test(sql))
      ? [
          "What a SET among them did ends with this session. Repeat it before the failed statement, if the rest needs it.",
        ]
      : []),
    `Mend the rows, or the file from line ${statements[count]?.line} on, and apply again. It goes on from there.`,
  ].join("\n");
}
