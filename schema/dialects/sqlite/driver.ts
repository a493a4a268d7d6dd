// The types of `better-sqlite3`, which takes neither a boolean nor a `Date`. The words in a type decide what SQLite keeps.

import type { Column } from "../../tables/model.js";
import { BYTES, type DriverType, LONG } from "../driver-types.js";
import { isBytes, isTemporal, type SqlType } from "../sql-types.js";

export function driverType(type: SqlType, sql: string, { valueType, type: mapped }: Column): DriverType {
  if (/int/i.test(sql)) return mapped === "bigint" ? LONG : "number";
  if (/char|clob|text/i.test(sql)) return "string";
  if (isBytes(type) || valueType === "bytes") return BYTES;
  if (isTemporal(type) || valueType === "date") return "string";
  const isNumber = ["float", "decimal", "boolean"].includes(type.family);
  return isNumber || valueType === "number" || valueType === "bigint" ? "number" : "string";
}
