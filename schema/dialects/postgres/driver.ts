// The types of `pg`.
import { BYTES, DECIMAL, type DriverType, TIMESTAMP } from "../driver-types.js";
import type { SqlType } from "../sql-types.js";

export function driverType(type: SqlType): DriverType {
  const { family, size, array } = type;
  if (array) return arrayType({ ...type, array: undefined });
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

function arrayType(item: SqlType): DriverType {
  // It knows no parser for the arrays of a type that the user made.
  if (!PARSED_ARRAYS.test(item.family)) return { name: "ArrayText", read: "string", written: "string | string[]" };
  const type = driverType(item);
  if (typeof type === "string") return `${type}[]`;
  const read = item.family === "decimal" ? "number" : type.read;
  return { name: `${type.name}Array`, read: `${read}[]`, written: `(${type.written})[]` };
}
