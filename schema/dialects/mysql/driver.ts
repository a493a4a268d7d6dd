// The types of `mysql2`.
import { BYTES, DECIMAL, type DriverType, LONG, TIMESTAMP } from "../driver-types.js";
import { isBytes, isText, type SqlType } from "../sql-types.js";

export function driverType(type: SqlType, sql: string): DriverType {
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
