// What a column holds in the database. For a string that may be anything that its `columnDefinition` says.
import type { ColumnMapping } from "../../runtime/mapping.js";
import type { TimeType } from "../time/text.js";

const TIME = /^\s*(?:(date)|(time)|(timestamp|datetime)|timestamptz)\b(?:\s*\(\s*\d+\s*\))?(\s+with\s+time\s+zone)?/i;
const EXACT_NUMBER = /^\s*(?:decimal|numeric|dec|(?:tiny|small|medium|big)?int(?:eger|[248])?)\b/i;
const OTHER_THAN_TEXT =
  /^\s*(?:float[48]?|double|real|money|uuid|inet[46]?|cidr|interval|timetz|time|jsonb?|bool(?:ean)?)\b/i;
const JSON_TYPE = /^\s*jsonb?\b/i;
const BINARY = /^\s*(?:(?:var)?binary|bytea|(?:tiny)?blob)\b/i;
const ARRAY = /^[\w\s(),."]*?(?:\[\d*\]|\barray\b)/i;

/** The definition of a string's column, where it is one value of a type that the mapping does not say. */
function definitionOf({ valueType, columnDefinition = "", array }: ColumnMapping): string {
  return valueType === "string" && (array || !declaresArray(columnDefinition)) ? columnDefinition : "";
}

export function declaresArray(definition = ""): boolean {
  return ARRAY.test(definition.replace(/\s(?:default|check|comment|generated)\b.*/is, ""));
}

/** Whether a string is the text of a JSON column. */
export function isJsonText(mapping: ColumnMapping): boolean {
  return JSON_TYPE.test(definitionOf(mapping));
}

/** Which parts of a date and a time a column has, be its value a `Date` or a string. */
export function timeTypeOf(mapping: ColumnMapping): TimeType | undefined {
  const { type, valueType } = mapping;
  if (type === "date" || type === "time" || type === "timestamp" || type === "timestamptz") return type;
  if (valueType === "date") return "timestamp";
  const [declared, date, time, timestamp, zoned] = TIME.exec(definitionOf(mapping)) ?? [];
  if (!declared || (time && zoned)) return undefined;
  return date ? "date" : time ? "time" : timestamp && !zoned ? "timestamp" : "timestamptz";
}

export function isInteger({ type }: ColumnMapping): boolean {
  return type === "int" || type === "bigint" || type === "smallint";
}

/** Whether the database holds the value as a decimal or an integer, whatever it is in JavaScript. */
export function isExactNumber(mapping: ColumnMapping): boolean {
  return isInteger(mapping) || mapping.type === "decimal" || EXACT_NUMBER.test(definitionOf(mapping));
}

/** Whether its values are bound as strings. An enum's need not be what they are in JavaScript. */
export function holdsStrings({ valueType, enum: pairs }: ColumnMapping): boolean {
  return pairs ? typeof pairs[0]?.[1] === "string" : valueType === "string";
}

/** Whether it is text of the user's, of which a collation may take two different ones for equal. */
export function isFreeText(mapping: ColumnMapping): boolean {
  if (!holdsStrings(mapping) || mapping.array || mapping.type === "uuid") return false;
  return !timeTypeOf(mapping) && !isExactNumber(mapping) && !OTHER_THAN_TEXT.test(definitionOf(mapping));
}

/** Whether the database fills it up with spaces, which are then no part of the value. */
export function isPadded({ type, length = 0, columnDefinition }: ColumnMapping): boolean {
  return columnDefinition ? /^\s*n?char(?:acter)?\s*\(/i.test(columnDefinition) : type === "char" && length <= 255;
}

/** Whether it holds the 16 bytes of a UUID. */
export function isBinaryUuid(mapping: ColumnMapping, hasUuidType: boolean): boolean {
  if (mapping.type !== "uuid") return false;
  return mapping.columnDefinition ? BINARY.test(mapping.columnDefinition) : !hasUuidType && !!mapping.binaryUuid;
}
