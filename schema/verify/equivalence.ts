// Which types are as good as the one that the mapping gives. Java providers each have their own for the same attribute.
import { mappedType } from "../definitions.js";
import type { Dialect } from "../dialects/index.js";
import { isBytes, isText, type SqlType } from "../dialects/sql-types.js";
import type { Column } from "../tables/model.js";

const UUID_LENGTH = 36;
const UUID_BYTES = 16;

export function isEquivalent(column: Column, liveType: string, dialect: Dialect): boolean {
  const mapped = dialect.parseType(mappedType(column, dialect));
  const live = dialect.parseType(liveType);
  if (mapped.array !== live.array) return false;
  if (mapped.family === live.family && mapped.size === live.size && mapped.scale === live.scale) {
    return mapped.labels?.every((label) => live.labels?.includes(label)) ?? true;
  }
  if (column.implied) return isText(mapped) ? isText(live) : digitsOf(live) > 0;
  if (column.enum && !column.columnDefinition) return column.enum.every(([, stored]) => holds(live, stored));
  if (column.type === "uuid" && !column.columnDefinition) {
    if (isBytes(mapped)) return live.family === "bytes" && (live.size ?? Infinity) >= UUID_BYTES;
    return live.family === "uuid" || holds(live, "0".repeat(UUID_LENGTH));
  }
  return standsIn(live, mapped, column) || dialect.alsoHolds(live, mapped, column);
}

function standsIn(live: SqlType, mapped: SqlType, column: Column): boolean {
  const unlimited = live.size === undefined;
  // A column that was made unlimited so that its row fits still has its declared length.
  const sameSize = unlimited || live.size === (mapped.size ?? column.length);
  switch (mapped.family) {
    case "integer":
      return digitsOf(live) >= digitsOf(mapped);
    case "float":
      return live.family === "float" ? (live.size ?? 0) >= (mapped.size ?? 0) : live.family === "decimal" && unlimited;
    case "decimal":
      return live.family === "decimal" && unlimited;
    case "varchar":
    case "char":
      // A fixed-width column gives shorter values back with padding.
      if (live.family === "char") return live.size === 1 && sameSize;
      return (live.family === "varchar" && sameSize) || (live.family === "json" && column.type === "json");
    case "bytes":
      return live.family === "bytes" && (sameSize || (column.type === "binary" && !column.length));
    case "json":
      return live.family === "varchar" && unlimited;
    default:
      return false;
  }
}

function holds(type: SqlType, value: string | number): boolean {
  if (typeof value === "string") {
    return type.labels?.includes(value) ?? (isText(type) && [...value].length <= (type.size ?? Infinity));
  }
  if (type.family === "integer") return Number.isInteger(value) && Math.abs(value) < 2 ** (8 * (type.size ?? 0) - 1);
  return type.family === "float" || (Number.isInteger(value) && `${Math.abs(value)}`.length <= digitsOf(type));
}

/** The digits of a type's largest whole number, or 0 for a type that is not of whole numbers. */
function digitsOf({ family, size, scale }: SqlType): number {
  if (family === "integer") return Math.ceil((8 * (size ?? 0) - 1) * Math.log10(2));
  return family === "decimal" && !scale ? (size ?? Infinity) : 0;
}
