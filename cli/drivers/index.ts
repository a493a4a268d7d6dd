// Connections for the commands, through the drivers that the user's project has installed.
import path from "node:path";
import type { DialectName } from "../../schema/dialects/index.js";
import { SchemaError } from "../../schema/error.js";
import { findTsconfig } from "../../transformer/hosts/workspace/index.js";
import { resolveModule } from "../../transformer/read/tsconfig.js";
import { parseUrl, withoutPasswordOf } from "../database-url.js";
import { Failure } from "../failure.js";
import type { Access, Connection, Driver } from "./driver.js";
import { mysql } from "./mysql.js";
import { postgres } from "./postgres.js";
import { sqlite } from "./sqlite.js";

const DRIVERS: Readonly<Record<DialectName, Driver>> = { postgres, mysql, sqlite };

interface DatabaseOptions {
  readonly url?: string;
  /** The tsconfig, or its folder, beside which the driver is installed. Default: the working folder. */
  readonly project?: string;
}

export interface Database extends Omit<Connection, "close"> {
  readonly dialect: DialectName;
}

/** The dialect of a URL. Throws a `Failure` for one that is missing or cannot be honoured, without connecting. */
export function checkUrl(url: string | undefined): DialectName {
  return prepare(url, "read").dialect;
}

/** Lends one session to `use`. Whatever goes wrong becomes a `Failure` that shows no password. */
export async function withDatabase<T>(
  { url, project }: DatabaseOptions,
  access: Access,
  use: (database: Database) => Promise<T>,
): Promise<T> {
  const { dialect, open } = prepare(url, access);
  const from = project === undefined ? path.resolve("package.json") : findTsconfig(project);
  try {
    const { close, ...connection } = await open(load(DRIVERS[dialect].module, from));
    return await use({ ...connection, dialect }).finally(close);
  } catch (error) {
    if (error instanceof Failure || error instanceof SchemaError) throw error;
    const reason = withoutPasswordOf(reasonOf(error), url ?? "");
    throw new Failure(`The database cannot be ${access === "read" ? "read" : "changed"}: ${reason}`);
  }
}

function prepare(
  url: string | undefined,
  access: Access,
): { dialect: DialectName; open: ReturnType<Driver["prepare"]> } {
  if (!url) throw new Failure("Name the database with --url, or in the DATABASE_URL variable.");
  const parsed = parseUrl(url);
  return { dialect: parsed.dialect, open: DRIVERS[parsed.dialect].prepare(parsed, access) };
}

function load(module: string, from: string): never {
  const file = resolveModule(module, from);
  if (file) return require(file) as never;
  const name = module.replace(/\/.*/, "");
  throw new Failure(`The driver ${name} is not installed for ${path.dirname(from)}. Run "npm install ${name}" there.`);
}

/** A host with several addresses fails with an error for each, and no message of its own. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join("; ");
  if (!(error instanceof Error)) return String(error);
  const reason = error.message || String((error as NodeJS.ErrnoException).code);
  const isUntrusted = /self.signed certificate|unable to (?:verify|get) .*certificate/.test(reason);
  return isUntrusted ? `${reason}. Name its authority's file with sslrootcert, or for MySQL with ssl-ca.` : reason;
}
