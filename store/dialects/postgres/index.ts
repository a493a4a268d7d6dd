import { fail } from "../../errors.js";
import { dateText } from "../../sql/dates.js";
import type { Drawn, Queryable, StoreDialect } from "../dialect.js";
import { plain, row, upsert } from "../standard.js";

export const postgres: Omit<StoreDialect, "schema"> = {
  placeholder: (position) => `$${position}`,
  select({ sql, mapping: { type, valueType, columnDefinition } }) {
    // Unlike a timestamp's text, this depends on neither the session's time zone nor its DateStyle.
    if (valueType === "date") return `floor(extract(epoch from ${sql}) * 1000)::float8`;
    // The cast also strips the padding of char(n).
    const declared = valueType === "string" && columnDefinition;
    return declared || ["bigint", "decimal", "json", "char"].includes(type) ? `${sql}::text` : sql;
  },
  value: (_, value, bind) => bind(value),
  bindable: (value) => (value instanceof Date ? `${dateText(value, "timestamp")}+00` : value),

  comparable: plain,
  compare: ({ sql }, operator, value, bind) => `${sql} ${operator} ${bind(value)}`,
  like: ({ sql }, pattern, ignoreCase, bind) => `${sql}::text ${ignoreCase ? "ilike" : "like"} ${bind(pattern)}`,
  among(columns, tuples, bind) {
    // Each array takes its type from its first use, which `unnest` could not work out.
    const arrays = columns.map(({ mapping }, index) => {
      const values = tuples.map((tuple) => tuple[index]);
      // The column may be of a native enum type, whose arrays PGlite cannot write.
      return bind(mapping.enum ? `{${values.map((value) => `"${`${value}`.replace(/["\\]/g, "\\$&")}"`)}}` : values);
    });
    const each = columns.map(({ sql }, index) => `${sql} = any(${arrays[index]})`).join(" and ");
    return columns.length === 1 ? each : `${each} and ${row(columns.map(plain))} in (select * from unnest(${arrays}))`;
  },
  unlimited: "all",

  generated: "default",
  // PostgreSQL promises no order and keeps that of VALUES, which is surer than sorting: ids may count down or be random.
  identities: { kind: "returned", inRowOrder: (ids) => ids },
  draw,
  onConflict: upsert,

  forUpdate: " for update",
  blocksThread: false,
};

async function draw(session: Queryable, sequence: string, count: number): Promise<Drawn> {
  const rows = await session.rows(
    ({ bind }) =>
      "select nextval(seqrelid)::text as drawn, seqincrement::text as step " +
      `from pg_catalog.pg_sequence, generate_series(1, ${bind(count)}::int) where seqrelid = ${bind(sequence)}::text::regclass`,
  );
  const step = rows[0]?.step ?? fail(`${sequence} is no sequence.`);
  return { values: rows.map(({ drawn }) => BigInt(`${drawn}`)), step: BigInt(`${step}`) };
}
