import { withClause } from "../../definitions.js";
import type { Column } from "../../tables/model.js";
import type { Types } from "../dialect.js";
import { decimalType, floatBytes, parseType, type SqlType } from "../sql-types.js";

function columnType(column: Column): string {
  const { type, length } = column;
  switch (type) {
    case "varchar":
      return `varchar(${length ?? 255})`;
    case "char":
      return (length ?? 255) > 255 ? `varchar(${length})` : `char(${length ?? 255})`;
    case "text":
      return "longtext";
    case "uuid":
      return "char(36)";
    case "decimal":
      return decimalType("decimal", column);
    case "binary":
      return length ? `varbinary(${length})` : "longblob";
    case "blob":
      return "longblob";
    case "time":
      return "time(3)";
    // MySQL's own `timestamp` ends in 2038 and shifts with the session's time zone.
    case "timestamp":
    case "timestamptz":
      return "datetime(3)";
    default:
      return type;
  }
}

function refusesColumn({ type, precision = 0, scale = 0, columnDefinition }: Column): string | undefined {
  const fits = type !== "decimal" || columnDefinition || (precision <= 65 && scale <= 30);
  return fits ? undefined : "MySQL allows a precision of at most 65 and a scale of at most 30. Make it smaller.";
}

function peculiarity(name: string, size: number | undefined, { family }: SqlType): Partial<SqlType> {
  if (name === "float") return { size: floatBytes(size ?? 24) };
  if (name === "real" || name === "serial") return { size: 8 };
  if (name === "bit" && (size ?? 1) === 1) return { family: "boolean" };
  return family === "decimal" ? { size: size ?? 10 } : {};
}

export const types: Types = {
  columnType,
  identityType: (type) => (/\b(serial|auto_increment)\b/i.test(type) ? type : withClause(type, "AUTO_INCREMENT")),
  refusesColumn,
  parseType: (sql) => parseType(sql, peculiarity),
  alsoHolds: (live, mapped) => mapped.family === "boolean" && live.family === "integer",
};
