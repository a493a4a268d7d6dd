import type { Comparison, SqlColumn, StoreDialect } from "../dialects/dialect.js";
import type { Stored, Tuple } from "./tuples.js";

/** The parameters of one statement. Its text must be put together in the order in which they are bound. */
export class Parameters {
  readonly values: unknown[] = [];
  readonly dialect: StoreDialect;

  constructor(dialect: StoreDialect) {
    this.dialect = dialect;
  }

  /** The placeholder of a new parameter. */
  readonly bind = (value: unknown): string => this.dialect.placeholder(this.values.push(value));

  /** What to write to a column, in `VALUES` or `SET`, for it to hold a value. */
  readonly value = (column: SqlColumn, value: Stored): string => this.dialect.value(column, value, this.bind);

  compare(column: SqlColumn, operator: Comparison, value: Stored): string {
    return this.dialect.compare(column, operator, value, this.bind);
  }

  like(column: SqlColumn, pattern: string, ignoreCase: boolean): string {
    return this.dialect.like(column, pattern, ignoreCase, this.bind);
  }

  /** A condition that the columns hold a tuple, in which NULL equals NULL. */
  equal(columns: readonly SqlColumn[], tuple: Tuple): string {
    return columns
      .map(({ sql }, index) => (tuple[index] === null ? `${sql} is null` : `${sql} = ${this.bind(tuple[index])}`))
      .join(" and ");
  }

  /** A condition that the columns hold one of the tuples, of which none may have a NULL. */
  among(columns: readonly SqlColumn[], tuples: readonly Tuple[]): string {
    const [first, second] = tuples;
    return second ? this.dialect.among(columns, tuples, this.bind) : first ? this.equal(columns, first) : "1 = 0";
  }

  /** Like `among`, but text is compared as a foreign key would: by the column's collation, which may ignore case. */
  joining(columns: readonly SqlColumn[], tuples: readonly Tuple[]): string {
    return this.among(columns, tuples);
  }
}

/** Makes the text of a statement, or of a part of one. */
export type Sql = (parameters: Parameters) => string;
