// All that differs between databases in reading and writing rows. Names and column types are the schema dialects' job.
import type { ColumnMapping } from "../../runtime/mapping.js";
import type { Dialect } from "../../schema/dialects/index.js";
import type { Stored, Tuple } from "../sql/tuples.js";

/** A column, and the SQL that refers to it in one statement. */
export interface SqlColumn {
  readonly sql: string;
  readonly mapping: ColumnMapping;
}

/** Adds a parameter to the statement, and gives its placeholder. */
export type Bind = (value: unknown) => string;

/** As much of a session as a dialect needs to ask the database something. */
export interface Queryable {
  rows(sql: (parameters: { readonly bind: Bind }) => string): Promise<Readonly<Record<string, unknown>>[]>;
}

export type Comparison = "<" | "<=" | ">" | ">=";

/** How the ids that a database generated are told to the rows of one `INSERT`. */
export type Identities =
  | {
      readonly kind: "returned";
      /** Puts what `RETURNING` gave in the order of the rows. */
      inRowOrder(ids: unknown[]): unknown[];
    }
  | {
      readonly kind: "counted";
      /** The distance between one statement's ids. Nothing where rows must be inserted one by one. */
      step(session: Queryable): Promise<bigint | undefined>;
      /** The first id of the statement just run, given the one that the driver reported. */
      first(session: Queryable, insertId: bigint): Promise<bigint>;
    };

/** Values drawn from a sequence, and what the sequence counts by. */
export interface Drawn {
  readonly values: readonly bigint[];
  readonly step: bigint;
}

export interface StoreDialect {
  /** How the same database names and creates tables. */
  readonly schema: Dialect;

  placeholder(position: number): string;
  /**
   * What to select for a column. Drivers round large numbers, read dates in the process's time zone and disagree on
   * JSON, so such values are asked for in a form that they all leave alone.
   */
  select(column: SqlColumn): string;
  /** What to write to a column for it to hold a value. */
  value(column: SqlColumn, value: Stored, bind: Bind): string;
  /** What to bind for a value of the user's that is meant for no known column. */
  bindable(value: unknown): unknown;

  /** What to sort a column by. */
  comparable(column: SqlColumn): string;
  /** A condition that a column comes before or after a value. */
  compare(column: SqlColumn, operator: Comparison, value: Stored, bind: Bind): string;
  /** A condition that text fits a pattern, in which `\` takes the meaning from a `%`, `_` or `\` after it. */
  like(column: SqlColumn, pattern: string, ignoreCase: boolean, bind: Bind): string;
  /** A condition that the columns hold one of any number of tuples, within the limit on parameters. */
  among(columns: readonly SqlColumn[], tuples: readonly Tuple[], bind: Bind): string;
  /** What `LIMIT` takes for no limit. */
  readonly unlimited: string;

  /** What goes in `VALUES` for the database to generate an id. */
  readonly generated: string;
  readonly identities: Identities;
  /** Draws `count` values from a sequence, which is given as SQL. Absent where the database has none. */
  readonly draw?: (session: Queryable, sequence: string, count: number) => Promise<Drawn>;
  /** What follows an `INSERT` for it to run an assignment instead when the key is taken. */
  onConflict(key: string): string;

  /** What follows a `SELECT` for it to lock its rows, with the space before it. */
  readonly forUpdate: string;
  /** Whether the driver blocks its thread to wait for a lock, which no connection of that thread could then release. */
  readonly blocksThread: boolean;
  /** A statement that takes the write lock, where a transaction that has read would fail and not wait for it. */
  readonly announceWrite?: (table: string) => string;
}
