// The options that several commands take.
import { Option } from "commander";
import { DIALECT_NAMES, type DialectName } from "../schema/dialects/index.js";
import { Failure } from "./failure.js";

export function urlOption(): Option {
  return new Option("--url <url>", "postgres://…, mysql://… or sqlite:file").env("DATABASE_URL");
}

export function dialectOption(description: string): Option {
  return new Option("--dialect <name>", description).choices(DIALECT_NAMES);
}

/** Ends the command unless a flag or the plugin's options have named a dialect. */
export function requireDialect(dialect: DialectName | undefined): DialectName {
  if (dialect) return dialect;
  throw new Failure(
    `Name the database with --dialect ${DIALECT_NAMES.join("|")}, or in the plugin's "dialect" option.`,
  );
}
