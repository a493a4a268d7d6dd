import type { ColumnMapping } from "../../../runtime/mapping.js";
import { isExactNumber, isFreeText, timeTypeOf } from "../../sql/column-types.js";
import { type Stored, type Tuple, tupleText } from "../../sql/tuples.js";
import type { Zone } from "../../time/zones.js";
import type { Bind, Conditions, SqlColumn, Strictness } from "../dialect.js";
import { order, row } from "../standard.js";
import { compareDates, datesAlike, gistOf, gists, spellings } from "./dates.js";
import { compareDecimals, decimalForms, decimalsAlike, orderDecimals } from "./decimals.js";

/** For more dates than this, one pass over the table is cheaper than all their spellings. */
const MAX_SPELT = 1000;

/** How a column is compared: the expressions to look at, and each way in which they may hold a value. */
interface Matcher {
  readonly terms: readonly string[];
  /** Absent where there is one term, which holds the value as it is. */
  readonly forms?: (value: Stored) => readonly Tuple[];
}

export function conditions(zone: Zone): Conditions {
  return {
    among(columns, tuples, strictness, bind) {
      // Dates have dozens of spellings, which multiply. Only spellings can be looked up in an index.
      const spelt = tuples.length <= MAX_SPELT ? columns.find(({ mapping }) => timeTypeOf(mapping)) : undefined;
      const matchers = columns.map((column) =>
        timeTypeOf(column.mapping) ? dateMatcher(column, zone, column === spelt) : matcherOf(column, strictness),
      );
      return among(matchers, tuples, bind);
    },
    alike({ sql, mapping }, other) {
      if (timeTypeOf(mapping)) return datesAlike(sql, other.sql, mapping, zone);
      return isDecimalText(mapping) ? decimalsAlike(sql, other.sql, mapping.scale) : undefined;
    },
    compare(column, operator, value, bind) {
      if (timeTypeOf(column.mapping)) return compareDates(column, operator, `${value}`, zone, bind);
      if (isDecimalText(column.mapping)) return compareDecimals(column, operator, `${value}`, bind);
      return `${comparable(column)} ${operator} ${bind(value)}`;
    },
    // SQLite's LIKE ignores the case of ASCII letters and of no others.
    like: ({ sql }, pattern, ignoreCase, bind) => `${sql} glob ${bind(globOf(pattern, ignoreCase))}`,
    order: (column, descending) =>
      isDecimalText(column.mapping)
        ? orderDecimals(column, descending)
        : order({ ...column, sql: comparable(column) }, descending),
    comparable,
    // Dates are sorted by their text, and compared by what it means.
    pagedBy: ({ sql, mapping }) => ({
      sql,
      mapping: timeTypeOf(mapping)
        ? { ...mapping, type: "text", valueType: "string", columnDefinition: undefined }
        : mapping,
    }),
    nullsFirst: true,
    unlimited: "-1",
  };
}

function isDecimalText(mapping: ColumnMapping): boolean {
  return mapping.valueType === "string"
    ? isExactNumber(mapping)
    : mapping.valueType === "bigint" && mapping.type === "decimal";
}

function comparable({ sql, mapping }: SqlColumn): string {
  return mapping.type === "decimal" ? `cast(${sql} as numeric)` : sql;
}

function dateMatcher({ sql, mapping }: SqlColumn, zone: Zone, isSpelt: boolean): Matcher {
  const [term, all] = isSpelt ? [sql, spellings] : [gistOf(sql), gists];
  return { terms: [term], forms: (value) => all(`${value}`, mapping, zone).map((form) => [form]) };
}

function matcherOf({ sql, mapping }: SqlColumn, strictness: Strictness): Matcher {
  if (isDecimalText(mapping))
    return { terms: [sql, `typeof(${sql})`], forms: (value) => decimalForms(`${value}`, mapping.scale) };
  // The column may be NOCASE or RTRIM. An index can serve only the comparison by its own collation.
  if (strictness === "exact" && isFreeText(mapping))
    return { terms: [sql, `(${sql} || '') collate binary`], forms: (value) => [[value, value]] };
  return { terms: [sql] };
}

function among(matchers: readonly Matcher[], tuples: readonly Tuple[], bind: Bind): string {
  const [only, second] = tuples;
  // One tuple's columns are independent, and each may be the one that an index starts with.
  if (only && !second && matchers.length > 1)
    return matchers.map((matcher, index) => among([matcher], [[only[index] ?? null]], bind)).join(" and ");

  const terms = matchers.flatMap((matcher) => matcher.terms);
  const rows = matchers.some(({ forms }) => forms) ? tuples.flatMap((tuple) => formsOf(matchers, tuple)) : tuples;
  const [first = [], another] = rows;
  if (!another) return terms.map((term, index) => `${term} = ${bind(first[index])}`).join(" and ");
  return `${row(terms)} in (${selectRows(rows, bind)})`;
}

/** Each form of a column's value with each of the others'. */
function formsOf(matchers: readonly Matcher[], tuple: Tuple): readonly Tuple[] {
  let rows: readonly Tuple[] = [[]];
  for (const [index, { forms }] of matchers.entries()) {
    const value = tuple[index] ?? null;
    const starts = rows;
    rows = (forms?.(value) ?? [[value]]).flatMap((form) => starts.map((start) => [...start, ...form]));
  }
  return rows;
}

/** Any number of rows from one parameter, as JSON. That has no bytes, and older versions cut its text at a NUL. */
function selectRows(rows: readonly Tuple[], bind: Bind): string {
  const [first = []] = rows;
  const hasNul = first.map((_, at) => rows.some((each) => typeof each[at] === "string" && each[at].includes("\0")));
  const values = first.map((value, at) => {
    const item = `value ->> ${at}`;
    return hasNul[at] ? `cast(unhex(${item}) as text)` : value instanceof Uint8Array ? `unhex(${item})` : item;
  });
  const listed = hasNul.includes(true)
    ? rows.map((each) => each.map((value, at) => (hasNul[at] ? utf8(`${value}`) : value)))
    : rows;
  return `select ${values.join(", ")} from json_each(${bind(`[${listed.map(tupleText)}]`)})`;
}

function utf8(text: string): Uint8Array {
  const { TextEncoder } = globalThis as unknown as { TextEncoder: new () => { encode(text: string): Uint8Array } };
  return new TextEncoder().encode(text);
}

function globOf(pattern: string, ignoreCase: boolean): string {
  return pattern.replace(/\\?(.)/gsu, (written, character: string) => {
    if (written === "%") return "*";
    if (written === "_") return "?";
    const cases = ignoreCase ? [character.toLowerCase(), character.toUpperCase()] : [];
    const forms = new Set([character, ...cases.filter((form) => [...form].length === 1)]);
    return forms.size > 1 || "*?[".includes(character) ? `[${[...forms].join("")}]` : character;
  });
}
