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
export function asItIs(column: SqlColumn): string {
  return `${contents(column)}::text collate "C"`;
}

function among(columns: readonly SqlColumn[], tuples: readonly Tuple[], strictness: Strictness, bind: Bind): string {
  const isStrict = ({ mapping }: SqlColumn): boolean => strictness === "exact" && isFreeText(mapping);

  function equal(column: SqlColumn, value: Stored): string {
    if (isJson(column.mapping)) return `${column.sql}::jsonb = ${bind(value)}::text::jsonb`;
    const given = parameter(value, bind);
    return `${contents(column)} = ${given}${isStrict(column) ? ` and ${asItIs(column)} = ${given}::text` : ""}`;
  }

  // There are no arrays of arrays to list such values in.
  if (tuples.length === 1 || columns.some(({ mapping }) => mapping.array || isJson(mapping))) {
    const each = tuples.map((tuple) =>
      columns.map((column, index) => equal(column, tuple[index] ?? null)).join(" and "),
    );
    return each.length === 1 ? `${each[0]}` : `(${each.join(" or ")})`;
  }

  // Each array takes its type from its first use, which `unnest` could not work out.
  const lists = columns.map((_, index) => bind(arrays.text(tuples.map((tuple) => tuple[index] ?? null))));
  const each = columns.map((column, index) => `${contents(column)} = any(${lists[index]})`).join(" and ");
  const held = row(columns.map((column) => (isStrict(column) ? asItIs(column) : contents(column))));
  const given = columns.map((column, index) => `${lists[index]}${isStrict(column) ? "::text[]" : ""}`);
  if (columns.length > 1) return `${each} and ${held} in (select * from unnest(${given.join(", ")}))`;
  return columns.some(isStrict) ? `${each} and ${held} = any(${given})` : each;
}
