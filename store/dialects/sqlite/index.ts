import { dateText } from "../../sql/dates.js";
import { tupleText } from "../../sql/tuples.js";
import type { SqlColumn, StoreDialect } from "../dialect.js";
import { plain, row, upsert } from "../standard.js";

export const sqlite: Omit<StoreDialect, "schema"> = {
  placeholder: () => "?",
  // A `number` needs no cast: an integer that the driver had to round is no safe integer, and is refused as such.
  select: ({ sql, mapping }) => (mapping.valueType === "bigint" ? `cast(${sql} as text)` : sql),
  value: (_, value, bind) => bind(value),
  bindable: (value) =>
    value instanceof Date ? dateText(value, "timestamp") : typeof value === "boolean" ? Number(value) : value,

  comparable,
  compare: (column, operator, value, bind) => `${comparable(column)} ${operator} ${bind(value)}`,
  // SQLite's LIKE ignores the case of ASCII letters and of no others.
  like: ({ sql }, pattern, ignoreCase, bind) => `${sql} glob ${bind(globOf(pattern, ignoreCase))}`,
  among(columns, tuples, bind) {
    const values = columns.map(({ mapping }, index) =>
      mapping.valueType === "bytes" ? `unhex(value ->> ${index})` : `value ->> ${index}`,
    );
    return `${row(columns.map(plain))} in (select ${values} from json_each(${bind(`[${tuples.map(tupleText)}]`)}))`;
  },
  unlimited: "-1",

  generated: "null",
  // SQLite promises no order for RETURNING, but numbers the rows upwards as it inserts them.
  identities: { kind: "returned", inRowOrder: (ids) => ids.sort((a, b) => Number(BigInt(`${a}`) - BigInt(`${b}`))) },
  onConflict: upsert,

  forUpdate: "",
  blocksThread: true,
  announceWrite: (table) => `delete from ${table} where 0`,
};

/** An exact decimal is stored as text, in which "10" comes before "9". */
function comparable({ sql, mapping }: SqlColumn): string {
  return mapping.type === "decimal" ? `cast(${sql} as numeric)` : sql;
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
