import { bareName } from "../../identifiers.js";
import type { Dialect, NameKind } from "../dialect.js";
import { readCatalog } from "./catalog.js";
import { fitTable, refusesKeys } from "./limits.js";
import { types } from "./types.js";

function refusesName(kind: NameKind, stored: string): string | undefined {
  if (/[\u{10000}-\u{10ffff}]/u.test(stored)) return "MySQL allows no character beyond U+FFFF in a name";
  if (/[ \t-\r]$/.test(stored)) return "MySQL allows no space at the end of a name";
  if (kind === "constraint" && stored.toUpperCase() === "PRIMARY") return "MySQL keeps that name for the primary key";
  if (kind === "column" && /^db_(row_id|trx_id|roll_ptr)$/i.test(stored)) {
    return "MySQL has a system column of that name";
  }
  return undefined;
}

export const mysql: Dialect = {
  name: "mysql",
  label: "MySQL",
  maxNameLength: 64,
  cutsLongNames: false,
  nameLength: (stored) => [...stored].length,
  storedName: bareName,
  storedTable({ catalog, schema, name }) {
    // JDBC calls a MySQL database a catalog, so that is the one that a Java service goes by when it has both.
    const database = catalog || schema;
    return { ...(database ? { schema: bareName(database) } : {}), name: bareName(name) };
  },
  comparable: (kind, stored) => (kind === "table" || kind === "schema" ? stored : stored.toLowerCase()),
  refusesName,
  quote: "`",
  hasSequences: false,
  inlineForeignKeys: false,
  referencesOwnSchema: true,
  schemaWideNames: ["foreign-key"],
  limits: { minColumns: 1, maxColumns: 1017, maxKeyColumns: 16 },
  // The default collations take "a", "A" and "ä" for one key.
  tableOptions: " DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin",
  ...types,
  fit: fitTable,
  refusesKeys,
  readCatalog,
};
