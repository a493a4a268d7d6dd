import { select } from "../../catalog/query.js";
import type { MigrationSession } from "../../migrate/session.js";

export const mysqlSession: MigrationSession = {
  lexicon: {
    opening: /['"`]/y,
    quoted: /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`/sy,
    lineComment: /(?:--(?!\S)|#).*/y,
    liveComment: /\/\*M?!/y,
    hasDelimiter: true,
  },
  rollsBack: false,
  tableNames: "select cast(table_name as char) as name from information_schema.tables where table_schema = database()",
  // Without a strict mode, ALTER TABLE cuts what does not fit and turns NULL into 0. Without the second mode, an id of
  // 0 is renumbered when its row is copied.
  async guard(query, work) {
    const [before] = await select<"mode">(query, "select cast(@@session.sql_mode as char) as mode");
    const modes = [before?.mode, "STRICT_ALL_TABLES", "NO_AUTO_VALUE_ON_ZERO"];
    await query("set session sql_mode = ?", [modes.filter(Boolean).join(",")]);
    try {
      return await work();
    } finally {
      // Where the connection is lost, so is the mode, and the error that matters is the work's.
      await Promise.resolve(query("set session sql_mode = ?", [before?.mode ?? ""])).catch(() => {});
    }
  },
};
