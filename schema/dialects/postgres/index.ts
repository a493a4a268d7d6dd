import { bareName, isDelimited, lowerAscii } from "../../identifiers.js";
import { withJoinIndexes } from "../../tables/keys.js";
import type { Dialect, NameKind } from "../dialect.js";
import { catalogReader } from "./catalog.js";
import { driverType } from "./driver.js";
import { types } from "./types.js";

const SYSTEM_COLUMNS = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];

function storedName(name: string): string {
  return isDelimited(name) ? bareName(name) : lowerAscii(name);
}

function refusesName(kind: NameKind, stored: string): string | undefined {
  if (kind === "column" && SYSTEM_COLUMNS.includes(stored)) return "PostgreSQL has a system column of that name";
  if (kind === "schema" && stored.startsWith("pg_")) return 'PostgreSQL keeps schemas that start with "pg_" for itself';
  return undefined;
}

function utf8Length(text: string): number {
  let bytes = 0;
  for (const character of text) {
    bytes += character.length > 1 ? 4 : character < "\u0080" ? 1 : character < "\u0800" ? 2 : 3;
  }
  return bytes;
}

/** The `E` form reads the same whatever `standard_conforming_strings` is. */
function literal(text: string): string {
  return `${/[\\\r]/.test(text) ? "E" : ""}'${text.replace(/['\\]/g, "$&$&").replaceAll("\r", "\\r")}'`;
}

export const postgres: Dialect = {
  name: "postgres",
  label: "PostgreSQL",
  maxNameLength: 63,
  cutsLongNames: true,
  nameLength: utf8Length,
  storedName,
  // A catalog is a database, and a connection cannot reach any but its own.
  storedTable: ({ schema, name }) => ({ ...(schema ? { schema: storedName(schema) } : {}), name: storedName(name) }),
  comparable: (_, stored) => stored,
  refusesName,
  quote: '"',
  literal,
  comments: { form: "statement", maxOnTable: Infinity, maxOnColumn: Infinity },
  hasSequences: true,
  identityByDefault: true,
  inlineForeignKeys: false,
  referencesOwnSchema: false,
  schemaWideNames: ["unique", "index"],
  limits: { minColumns: 0, maxColumns: 1600, maxKeyColumns: 32 },
  tableOptions: "",
  ...types,
  driverType,
  fit: withJoinIndexes,
  refusesKeys: () => undefined,
  refusesSequence: () => undefined,
  ...catalogReader,
};
