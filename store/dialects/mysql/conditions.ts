import { isExactNumber, isFreeText } from "../../sql/column-types.js";
import { decimalText, withoutExponent } from "../../sql/decimals.js";
import type { Stored, Tuple } from "../../sql/tuples.js";
import type { Bind, Conditions, SqlColumn, Strictness } from "../dialect.js";
import { order, plain, row } from "../standard.js";

export const conditions: Conditions = {
  among,
  compare: (column, operator, value, bind) => `${column.sql} ${operator} ${operandOf(column, bind)(value)}`,
  like({ sql }, pattern, ignoreCase, bind) {
    const [text, wanted] = [sql, bind(pattern)].map((each) => {
      const converted = `convert(${each} using utf8mb4)`;
      return `${ignoreCase ? `lower(${converted})` : converted} collate utf8mb4_bin`;
    });
    return `${text} like ${wanted} escape ${bind("\\")}`;
  },
  order,
  comparable: plain,
  pagedBy,
  nullsFirst: true,
  unlimited: "18446744073709551615",
};

function pagedBy({ sql, mapping }: SqlColumn): SqlColumn {
  const { type, length = 0, enum: members, columnDefinition = "" } = mapping;
  // An enum of its own is sorted by position, and compared as text.
  if (typeof members?.[0]?.[1] === "string" || /^\s*enum\b/i.test(columnDefinition))
    return { sql: `concat(${sql})`, mapping };
  // It sorts by only the start of a long value. One that can be a key stays whole, since no two rows may tie in that.
  if (type === "text" || type === "blob" || length > 768) return { sql: `left(${sql}, 200)`, mapping };
  // The column may be a float, of which only six digits are printed.
  return { sql: type === "double" ? `(${sql} + 0e0)` : sql, mapping };
}

/** MySQL compares a number with a string, or with a number that has an exponent, as two doubles. */
function operandOf({ mapping }: SqlColumn, bind: Bind): (value: Stored) => string {
  if (!isExactNumber(mapping)) return bind;
  return (value) => {
    if (typeof value === "bigint" || Number.isSafeInteger(value)) return bind(value);
    // Text that is no number would be taken for the number that it starts with.
    return decimalText(withoutExponent(`${value}`)) ?? "null";
  };
}

/**
 * Most collations ignore case, and even `utf8mb4_bin` ignores trailing spaces. So text is compared twice: by its
 * column's rules, which an index can serve, and as its bytes in the character set of the statement.
 */
function among(columns: readonly SqlColumn[], tuples: readonly Tuple[], strictness: Strictness, bind: Bind): string {
  const operands = columns.map((column) => operandOf(column, bind));
  // Kysely has mysql2 put the values into the statement, so there is no limit on their number.
  function holds(terms: readonly string[]): string {
    const rows = tuples.map((tuple) => operands.map((operand, index) => operand(tuple[index] ?? null)));
    const [first, second] = rows;
    return second
      ? `${row(terms)} in (${rows.map(row).join(", ")})`
      : terms.map((term, at) => `${term} = ${first?.[at]}`).join(" and ");
  }
  const collated = holds(columns.map(plain));
  if (strictness === "collated" || !columns.some(({ mapping }) => isFreeText(mapping))) return collated;
  const bytes = columns.map(({ sql, mapping }) => (isFreeText(mapping) ? `cast(cast(${sql} as char) as binary)` : sql));
  return `${collated} and ${holds(bytes)}`;
}
