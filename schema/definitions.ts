// The little that is read from a `columnDefinition`, which is otherwise the user's own SQL.
import type { Types } from "./dialects/dialect.js";
import type { Column } from "./tables/model.js";

const QUOTED = /'[^']*'|"[^"]*"/g;
const CLAUSE =
  /(?:^|\s)(?:not|null|default|primary|unique|check|references|constraint|generated|as|auto_?increment|comment|on|collate|character\s+set|charset)\b/i;

/** Whether a definition has a clause of its own, outside its strings and its conditions. */
export function declares(definition: string, clause: "not null" | "primary key" | "unique" | "on delete"): boolean {
  const words = definition.replace(QUOTED, "").replace(/\(.*?\)|\bis\s+not\s+null\b/gis, " ");
  return ` ${words.toLowerCase().replace(/\W+/g, " ")} `.includes(` ${clause} `);
}

/** The type that a definition starts with. */
export function typeIn(definition: string): string {
  return definition.slice(0, startOf(CLAUSE, definition)).trim();
}

/** A column's SQL type alone, whether the mapping spells it or the dialect does. */
export function mappedType(column: Column, dialect: Types): string {
  return column.columnDefinition ? typeIn(column.columnDefinition) : dialect.columnType(column);
}

/** Adds a clause. MariaDB takes none after a CHECK or REFERENCES. */
export function withClause(definition: string, clause: string): string {
  const end = startOf(/\s(?:constraint|check|references)\b/i, definition);
  return `${definition.slice(0, end)} ${clause}${definition.slice(end)}`;
}

/** Where a pattern first matches outside quotes, or else the end. */
function startOf(pattern: RegExp, definition: string): number {
  return pattern.exec(definition.replace(QUOTED, (text) => "_".repeat(text.length)))?.index ?? definition.length;
}

/** Whether SQL is one constant, which every database takes as a default without parentheses. */
export function isLiteral(sql: string): boolean {
  return /^\s*(?:[-+]?[\d.]+(?:e[-+]?\d+)?|[bx]?'(?:[^']|'')*'|true|false|null)\s*$/i.test(sql);
}

type ColumnShape = Pick<
  Column,
  "type" | "length" | "precision" | "scale" | "secondPrecision" | "array" | "columnDefinition"
>;

/** A column's type in the mapping's own terms, for a person: `varchar(255)`. */
export function typeLabel(column: ColumnShape): string {
  const { type, length, precision, scale, secondPrecision, columnDefinition } = column;
  if (columnDefinition) return typeIn(columnDefinition);
  const size = length || (precision ? `${precision},${scale ?? 0}` : secondPrecision);
  return `${type}${size === undefined ? "" : `(${size})`}${column.array ? "[]" : ""}`;
}
