// The values in an UPDATE that a callback can give as well as the database can.
import type { ColumnMapping } from "../../../runtime/mapping.js";
import type { Assignment, DraftProperty } from "../../draft.js";
import { quoted } from "../../print/text.js";

export const TRUE = "(?:true|b?'1'|1)";
export const FALSE = "(?:false|b?'0'|0)";
export const NOW = "(?:now|current_timestamp|localtimestamp|sysdate)(?:\\(\\d?\\))?";

const EPOCH = `(?:unix_timestamp\\((?:${NOW})?\\)|extract\\(epochfrom${NOW}\\))`;

/** Whether the SQL is all of this pattern, whatever its spaces and case. */
export function isSql(sql: string, pattern: string): boolean {
  return new RegExp(`^(?:${pattern})$`, "i").test(sql.replace(/\s+/g, ""));
}

/** Nothing where the SQL is more than a constant or the time, or the property does not hold what its column does. */
export function assignmentOf(property: DraftProperty, column: ColumnMapping, sql: string): Assignment | undefined {
  const value = column.converter || !column.updatable ? undefined : expressionOf(property, column, sql);
  return value === undefined ? undefined : { property, value };
}

/** The time as a date, or as milliseconds since 1970. */
export function currentTime({ type: { kind } }: DraftProperty): string | undefined {
  return { date: "new Date()", number: "Date.now()", bigint: "BigInt(Date.now())" }[kind as string];
}

function expressionOf(property: DraftProperty, column: ColumnMapping, sql: string): string | undefined {
  const { kind } = property.type;
  if (kind === "date") return isSql(sql, NOW) && column.type.startsWith("timestamp") ? "new Date()" : undefined;
  if (kind === "boolean") return isSql(sql, TRUE) ? "true" : isSql(sql, FALSE) ? "false" : undefined;
  // Databases disagree on what a backslash means.
  if (kind === "string") return /^'(''|[^'\\])*'$/.test(sql) ? quoted(sql.slice(1, -1).replace(/''/g, "'")) : undefined;
  if (kind !== "number" && kind !== "bigint") return undefined;
  if (/^-?(0|[1-9]\d{0,14})$/.test(sql)) return kind === "bigint" ? `${sql}n` : sql;
  const whole = (pattern: string): boolean => isSql(sql, `${pattern}|(?:round|floor)\\(${pattern}\\)`);
  if (whole(`${EPOCH}\\*1000`)) return currentTime(property);
  const seconds = "Math.floor(Date.now() / 1000)";
  return !whole(EPOCH) ? undefined : kind === "bigint" ? `BigInt(${seconds})` : seconds;
}
