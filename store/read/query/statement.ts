// A statement that is built from a user's options.
import { Names } from "../../sql/names.js";
import { Parameters, type Sql } from "../../sql/parameters.js";
import type { Aliases } from "../sources/source.js";

export interface Statement {
  /** For columns. Tables take theirs from the model, which knows the default schema. */
  readonly names: Names;
  /** Its placeholders may be put in the text in any order, more than once or not at all. */
  readonly parameters: Parameters;
  /** For the tables of subqueries. */
  readonly aliases: Aliases;
}

export function statement(build: (statement: Statement) => string): Sql {
  return (parameters) => {
    let count = 0;
    const aliases = (): string => `inlaid_${++count}`;
    const { dialect } = parameters;
    // A `?` takes its value by its place in the text, so numbered marks stand in until the text is whole.
    const marked = new Parameters(dialect, (position) => `\0${position}\0`);
    const text = build({ names: new Names(dialect.schema, undefined), parameters: marked, aliases });
    const isNumbered = dialect.placeholder(1) !== dialect.placeholder(2);
    const placeholders: string[] = [];
    return text.replace(/\0(\d+)\0/g, (_, position: string) => {
      const index = Number(position) - 1;
      if (!isNumbered) return parameters.bind(marked.values[index]);
      return (placeholders[index] ??= parameters.bind(marked.values[index]));
    });
  };
}

export const ALWAYS = "1 = 1";
const NEVER = "1 = 0";

export function allOf(conditions: readonly string[]): string {
  return joined(conditions, "and") ?? ALWAYS;
}

export function anyOf(conditions: readonly string[]): string {
  return joined(conditions, "or") ?? NEVER;
}

/** A long list is halved, as SQLite counts each operator of a flat one towards its limit on depth. */
function joined(conditions: readonly string[], operator: string): string | undefined {
  if (conditions.length < 2) return conditions[0];
  const half = conditions.length >> 1;
  const parts =
    half < 8 ? conditions : [conditions.slice(0, half), conditions.slice(half)].map((part) => joined(part, operator));
  return `(${parts.join(` ${operator} `)})`;
}

export function whereSql(conditions: readonly string[]): string {
  const stated = conditions.filter((condition) => condition !== ALWAYS);
  return stated.length > 0 ? ` where ${stated.join(" and ")}` : "";
}
