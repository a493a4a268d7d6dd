import { dateText } from "../../sql/dates.js";
import type { StoreDialect } from "../dialect.js";
import { plain, row } from "../standard.js";
import { draw, identities } from "./ids.js";

export const mysql: Omit<StoreDialect, "schema"> = {
  placeholder: () => "?",
  select({ sql, mapping: { type, valueType } }) {
    // The server prints only six digits of a float.
    if (type === "float") return `cast(${sql} + 0e0 as char)`;
    const asText = valueType === "date" || ["bigint", "decimal", "double", "json"].includes(type);
    return asText ? `cast(${sql} as char)` : sql;
  },
  value: (_, value, bind) => bind(value),
  bindable: (value) => (value instanceof Date ? dateText(value, "timestamp") : value),

  comparable: plain,
  compare: ({ sql }, operator, value, bind) => `${sql} ${operator} ${bind(value)}`,
  like({ sql }, pattern, ignoreCase, bind) {
    const [text, wanted] = [sql, bind(pattern)].map((each) => {
      const converted = `convert(${each} using utf8mb4)`;
      return `${ignoreCase ? `lower(${converted})` : converted} collate utf8mb4_bin`;
    });
    return `${text} like ${wanted} escape ${bind("\\")}`;
  },
  // Kysely has mysql2 put the values into the statement, so there is no limit on their number.
  among: (columns, tuples, bind) => `${row(columns.map(plain))} in (${tuples.map((tuple) => row(tuple.map(bind)))})`,
  unlimited: "18446744073709551615",

  // Under NO_AUTO_VALUE_ON_ZERO, DEFAULT would store 0.
  generated: "null",
  identities,
  draw,
  onConflict: () => "on duplicate key update",

  forUpdate: " for update",
  blocksThread: false,
};
