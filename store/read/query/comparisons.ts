// Conditions on the value in one column.
import type { Comparison, SqlColumn } from "../../dialects/dialect.js";
import { fail } from "../../errors.js";
import type { Column } from "../../model/model.js";
import { encode } from "../../model/values.js";
import { isInteger } from "../../sql/column-types.js";
import type { Parameters } from "../../sql/parameters.js";
import { isComplete, type Tuple } from "../../sql/tuples.js";
import { anyOf } from "./statement.js";

/** A column in a statement, and how its values are stored. */
export interface Value {
  readonly label: string;
  readonly column: Column;
  readonly at: SqlColumn;
}

/** A condition that the columns hold one of the tuples, of which one with NULL matches NULL. */
export function amongTuples(columns: readonly SqlColumn[], tuples: readonly Tuple[], parameters: Parameters): string {
  const complete = tuples.filter(isComplete);
  const absent = tuples.find((tuple) => !isComplete(tuple));
  return anyOf([
    ...(complete.length > 0 ? [parameters.among(columns, complete)] : []),
    ...(absent ? [parameters.equal(columns, absent)] : []),
  ]);
}

export function amongValues(value: Value, given: readonly unknown[], parameters: Parameters): string {
  if (given.some((each) => each !== null)) refuseJson(value);
  const tuples = given.map((each) => [encode(value.column, each)]);
  return amongTuples([value.at], tuples, parameters);
}

export function compared(value: Value, operator: Comparison, given: unknown, parameters: Parameters): string {
  refuseJson(value);
  const { column, at, label } = value;
  const below = heldBelow(column, given);
  const stored = column.encodeLimit(below ?? given) ?? fail(`${label} cannot be compared with what is stored as NULL.`);
  // Nothing that the column holds is equal to the bound, or between it and what is below it.
  return parameters.compare(at, below === undefined ? operator : operator[0] === "<" ? "<=" : ">", stored);
}

/** For a bound that is finer than the column, such as noon for a day, the next value down that the column can hold. */
function heldBelow(column: Column, bound: unknown): unknown {
  const { type, converter, enum: members } = column.mapping;
  if (converter || members) return undefined;
  if (typeof bound === "number" && isInteger(column.mapping)) return bound % 1 ? Math.floor(bound) : undefined;
  if (!(bound instanceof Date) || type !== "date") return undefined;
  const day = column.decode(column.encode(bound)) as Date;
  return day < bound ? day : undefined;
}

export function fitting(value: Value, pattern: string, ignoreCase: boolean, parameters: Parameters): string {
  const { column, at, label } = value;
  const { enum: members, valueType, converter, array } = column.mapping;
  // An enum's column may hold names or ordinals, and the pattern is for its values.
  if (members && !converter && !array) {
    const expression = regExpOf(pattern, ignoreCase);
    const values = members.map(([member]) => member).filter((member) => expression.test(`${member}`));
    return amongValues(value, values, parameters);
  }
  if (valueType !== "string" || array) fail(`${label} is not stored as text, so no pattern can match it.`);
  return parameters.like(at, pattern, ignoreCase);
}

function regExpOf(pattern: string, ignoreCase: boolean): RegExp {
  const source = pattern.replace(/%+|\\?(.)/gsu, (written, character?: string) => {
    if (character === undefined) return ".*";
    return written === "_" ? "." : `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
  return new RegExp(`^${source}$`, ignoreCase ? "isu" : "su");
}

function refuseJson({ column, label }: Value): void {
  if (column.mapping.type === "json")
    fail(`${label} is JSON, which databases compare differently. Use a Kysely expression.`);
}
