import { isFreeText, isInteger } from "../../sql/column-types.js";
import type { Stored, Tuple } from "../../sql/tuples.js";
import type { Bind, Conditions, SqlColumn, Strictness } from "../dialect.js";
import { order, plain, row } from "../standard.js";
import { arrays } from "./arrays.js";
import { isJson, largeObject, parameter } from "./values.js";

export const conditions: Conditions = {
  among,
  compare(column, operator, value, bind) {
    // Taking the column's type, a limit that is out of its range would be an error.
    const isWidened = isInteger(column.mapping) && !column.mapping.array;
    const type = !isWidened ? "" : /^-?\d{1,18}$/.test(`${value}`) ? "::bigint" : "::numeric";
    return `${contents(column)} ${operator} ${parameter(value, bind)}${type}`;
  },
  like: (column, pattern, ignoreCase, bind) =>
    `${contents(column)}::text ${ignoreCase ? "ilike" : "like"} ${bind(pattern)}`,
  order: (column, descending) => order({ ...column, sql: contents(column) }, descending),
  comparable: contents,
  nullsFirst: false,
  unlimited: "all",
  arrayItems: ({ sql }, alias) => `unnest(${sql}) as ${alias}(item)`,
};

function contents(column: SqlColumn): string {
  return column.mapping.largeObject ? largeObject(column) : plain(column);
}

/**
 * `citext` and collations that are not deterministic take different texts for equal, so text is compared twice: by its
 * column's rules, which an index can serve, and as it is. A parameter keeps the type of its first use, and the second
 * use therefore sees it as that type would print it.
 */
function asItIs(column: SqlColumn): string {
  return `${contents(column)}::text collate "C"`;
}

function equal(column: SqlColumn, value: Stored, strictness: Strictness, bind: Bind): string {
  if (isJson(column.mapping)) return `${column.sql}::jsonb = ${bind(value)}::text::jsonb`;
  return matches(column, parameter(value, bind), strictness);
}

/** A condition that a column holds what some SQL gives. */
export function matches(column: SqlColumn, given: string, strictness: Strictness): string {
  const condition = `${contents(column)} = ${given}`;
  return isStrict(column, strictness) ? `${condition} and ${asItIs(column)} = ${given}::text` : condition;
}

function isStrict({ mapping }: SqlColumn, strictness: Strictness): boolean {
  return strictness === "exact" && isFreeText(mapping);
}

function among(columns: readonly SqlColumn[], tuples: readonly Tuple[], strictness: Strictness, bind: Bind): string {
  if (tuples.length === 1 && columns.length === 1)
    return equal(columns[0] as SqlColumn, tuples[0]?.[0] ?? null, strictness, bind);
  const holds = (tuple: Tuple): string =>
    columns.map((column, index) => equal(column, tuple[index] ?? null, strictness, bind)).join(" and ");
  if (tuples.length === 1) return holds(tuples[0] as Tuple);
  // There are no arrays of arrays to list such values in.
  if (columns.some(({ mapping }) => mapping.array || isJson(mapping))) return `(${tuples.map(holds).join(" or ")})`;

  // Each array takes its type from its first use, which `unnest` could not work out.
  const lists = columns.map((_, index) => bind(arrays.text(tuples.map((tuple) => tuple[index] ?? null))));
  const each = columns.map((column, index) => `${contents(column)} = any(${lists[index]})`).join(" and ");
  const strict = columns.map((column) => isStrict(column, strictness));
  if (columns.length === 1 && !strict[0]) return each;
  const held = row(columns.map((column, index) => (strict[index] ? asItIs(column) : contents(column))));
  const given = lists.map((list, index) => (strict[index] ? `${list}::text[]` : list)).join(", ");
  return `${each} and ${held} ${columns.length > 1 ? `in (select * from unnest(${given}))` : `= any(${given})`}`;
}
