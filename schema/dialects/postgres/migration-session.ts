import type { MigrationSession } from "../../migrate/session.js";

export const postgresSession: MigrationSession = {
  lexicon: {
    opening: /e?'|"|(?<![\p{L}\p{N}_$])\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$/iuy,
    quoted: /[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|(\$[^$]*\$).*?\1/sy,
    lineComment: /--.*/y,
    nestsComments: true,
    opensBody: /^create\s+(?:or\s+replace\s+)?(?:function|procedure)\b/i,
  },
  rollsBack: true,
  tableNames: "select tablename::text as name from pg_catalog.pg_tables where schemaname = current_schema()",
  ownSchema: "select current_schema()::text as name",
  // Kysely runs all that is pending in one transaction, under a lock.
  guard: (_query, work) => work(),
};
