// All that differs between databases in reading and writing rows. Names and column types are the schema dialects' job.
import type { ColumnMapping } from "../../runtime/mapping.js";
import { type Dialect, type DialectName, dialectOf } from "../../schema/dialects/index.js";
import { type Tuple, tupleText } from "./tuples.js";

/** A column, and the SQL that refers to it in one statement. */
export interface SqlColumn {
  readonly sql: string;
  readonly mapping: ColumnMapping;
}

type Bind = (value: unknown) => string;

export interface StoreDialect {
  /** How the same database names and creates tables. */
  readonly schema: Dialect;
  placeholder(position: number): string;
  /**
   * What to select for a column. Drivers round large numbers, read dates in the process's time zone and disagree on
   * JSON, so such values are asked for in a form that they all leave alone.
   */
  select(column: SqlColumn): string;
  /** What to sort and compare a column by. */
  comparable(column: SqlColumn): string;
  /** A condition that the columns hold one of any number of tuples, within the limit on parameters. */
  among(columns: readonly SqlColumn[], tuples: readonly Tuple[], bind: Bind): string;
  /** What goes in `VALUES` for the database to generate. */
  readonly generated: string;
  /** What `LIMIT` takes for no limit. */
  readonly unlimited: string;
  /** What follows an `INSERT` for it to run an assignment instead when the key is taken. */
  onConflict(key: string): string;
}

/** A column alone, or several as a row value. */
function row(items: readonly string[]): string {
  return items.length === 1 ? `${items[0]}` : `(${items.join(", ")})`;
}

const plain = ({ sql }: SqlColumn): string => sql;
const upsert = (key: string): string => `on conflict (${key}) do update set`;

const postgres: Omit<StoreDialect, "schema"> = {
  placeholder: (position) => `$${position}`,
  select({ sql, mapping: { type, valueType, columnDefinition } }) {
    // Unlike a timestamp's text, this depends on neither the session's time zone nor its DateStyle.
    if (valueType === "date") return `floor(extract(epoch from ${sql}) * 1000)::float8`;
    // The cast also strips the padding of char(n).
    const declared = valueType === "string" && columnDefinition;
    return declared || ["bigint", "decimal", "json", "char"].includes(type) ? `${sql}::text` : sql;
  },
  comparable: plain,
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
  generated: "default",
  unlimited: "all",
  onConflict: upsert,
};

const mysql: Omit<StoreDialect, "schema"> = {
  placeholder: () => "?",
  select({ sql, mapping: { type, valueType } }) {
    // The server prints only six digits of a float.
    if (type === "float") return `cast(${sql} + 0e0 as char)`;
    const asText = valueType === "date" || ["bigint", "decimal", "double", "json"].includes(type);
    return asText ? `cast(${sql} as char)` : sql;
  },
  comparable: plain,
  // Kysely has mysql2 put the values into the statement, so there is no limit on their number.
  among: (columns, tuples, bind) => `${row(columns.map(plain))} in (${tuples.map((tuple) => row(tuple.map(bind)))})`,
  generated: "default",
  unlimited: "18446744073709551615",
  onConflict: () => "on duplicate key update",
};

const sqlite: Omit<StoreDialect, "schema"> = {
  placeholder: () => "?",
  // A `number` needs no cast: an integer that the driver had to round is no safe integer, and is refused as such.
  select: ({ sql, mapping }) => (mapping.valueType === "bigint" ? `cast(${sql} as text)` : sql),
  // An exact decimal is stored as text, in which "10" comes before "9".
  comparable: ({ sql, mapping }) => (mapping.type === "decimal" ? `cast(${sql} as numeric)` : sql),
  among(columns, tuples, bind) {
    const values = columns.map(({ mapping }, index) =>
      mapping.valueType === "bytes" ? `unhex(value ->> ${index})` : `value ->> ${index}`,
    );
    return `${row(columns.map(plain))} in (select ${values} from json_each(${bind(`[${tuples.map(tupleText)}]`)}))`;
  },
  generated: "null",
  unlimited: "-1",
  onConflict: upsert,
};

export function storeDialectOf(name: DialectName): StoreDialect {
  return { schema: dialectOf(name), ...{ postgres, mysql, sqlite }[name] };
}
