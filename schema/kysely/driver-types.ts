// What each dialect's driver gives for a column under its default settings, and what it takes, as TypeScript.
import type { DialectName } from "../dialects/index.js";
import { isBytes, isTemporal, isText, type SqlType } from "../dialects/sql-types.js";
import type { Column } from "../tables/model.js";

/** A type of the generated file. One that is read and written differently has a name there. */
export type DriverType = string | { readonly name: string; readonly read: string; readonly written: string };

const BYTES = { name: "Bytes", read: "DriverBuffer", written: "Uint8Array" };
const TIMESTAMP = { name: "Timestamp", read: "Date", written: "Date | string" };
const DECIMAL = { name: "Decimal", read: "string", written: "string | number | bigint" };
/** These drivers round an integer beyond 2^53, and write a bigint exactly. */
const LONG = { name: "Long", read: "number", written: "number | bigint" };

/** `pg`. */
function postgres(type: SqlType): DriverType {
  const { family, size, array } = type;
  if (array) return postgresArray({ ...type, array: undefined });
  if (family === "integer" && size === 8) return { ...DECIMAL, name: "Int8" };
  if (family === "integer" || family === "float" || family === "oid") return "number";
  if (family === "decimal") return DECIMAL;
  if (family === "boolean") return "boolean";
  if (family === "bytes") return BYTES;
  if (family === "date" || family.startsWith("timestamp")) return TIMESTAMP;
  // It would write a JavaScript array as an SQL array.
  if (family === "json") return { name: "Json", read: "JsonValue", written: "string | { [key: string]: JsonValue }" };
  return family === "interval" || family === "point" || family === "circle" ? "unknown" : "string";
}

const PARSED_ARRAYS =
  /^(integer|float|oid|decimal|boolean|bytes|date|time.*|json|varchar|char|uuid|inet|cidr|interval)$/;

function postgresArray(item: SqlType): DriverType {
  // It knows no parser for the arrays of a type that the user made.
  if (!PARSED_ARRAYS.test(item.family)) return { name: "ArrayText", read: "string", written: "string | string[]" };
  const type = postgres(item);
  if (typeof type === "string") return `${type}[]`;
  const read = item.family === "decimal" ? "number" : type.read;
  return { name: `${type.name}Array`, read: `${read}[]`, written: `(${type.written})[]` };
}

/** `mysql2`. */
function mysql(type: SqlType, sql: string): DriverType {
  const { family, size } = type;
  if (/^bit\b/i.test(sql)) return { name: "Bits", read: "DriverBuffer", written: "Uint8Array | number | boolean" };
  if (family === "boolean") return { name: "TinyBoolean", read: "number", written: "number | boolean" };
  if (family === "integer" && size === 8) return LONG;
  if (family === "integer" || family === "float" || family === "year") return "number";
  if (family === "decimal") return DECIMAL;
  if (family === "date" || family === "timestamp") return TIMESTAMP;
  if (family === "json") return { name: "Json", read: "JsonValue", written: "string" };
  if (isBytes(type)) return BYTES;
  return isText(type) || ["time", "enum", "uuid", "inet4", "inet6"].includes(family) ? "string" : "unknown";
}

/** `better-sqlite3`, which takes neither a boolean nor a `Date`. The words in a type decide what SQLite keeps. */
function sqlite(type: SqlType, sql: string, { valueType, type: mapped }: Column): DriverType {
  if (/int/i.test(sql)) return mapped === "bigint" ? LONG : "number";
  if (/char|clob|text/i.test(sql)) return "string";
  if (isBytes(type) || valueType === "bytes") return BYTES;
  if (isTemporal(type) || valueType === "date") return "string";
  const isNumber = ["float", "decimal", "boolean"].includes(type.family);
  return isNumber || valueType === "number" || valueType === "bigint" ? "number" : "string";
}

/** Each takes the column's type, parsed and as SQL. */
export const DRIVER_TYPES: Readonly<Record<DialectName, (type: SqlType, sql: string, column: Column) => DriverType>> = {
  postgres,
  mysql,
  sqlite,
};
