import type { Comparison, SqlColumn, StoreDialect } from "../dialects/dialect.js";
import type { Stored, Tuple } from "./tuples.js";

/** The parameters of one statement. Its text must be put together in the order in which they are bound. */
export class Parameters {
  readonly values: unknown[] = [];
  readonly dialect: StoreDialect;
  readonly #placeholder: StoreDialect["placeholder"];

  constructor(dialect: StoreDialect, placeholder = dialect.placeholder) {
    this.dialect = dialect;
    this.#placeholder = placeholder;
  }

  /** The placeholder of a new parameter. */
  readonly bind = (value: unknown): string => this.#placeholder(this.values.push(value));

  /** What to write to a column, in `VALUES` or `SET`, for it to hold a value. */
  readonly value = (column: SqlColumn, value: Stored): string => this.dialect.value(column, value, this.bind);

  /** A condition that the columns hold exactly a tuple, in which NULL equals NULL. */
  equal(columns: readonly SqlColumn[], tuple: Tuple): string {
    return columns
      .map((column, index) => {
        const value = tuple[index] ?? null;
        return value === null ? `${column.sql} is null` : this.among([column], [[value]]);
      })
      .join(" and ");
  }

  /** A condition that the columns hold exactly one of the tuples, of which none may have a NULL. */
  among(columns: readonly SqlColumn[], tuples: readonly Tuple[]): string {
    return tuples.length > 0 ? this.dialect.among(columns, tuples, "exact", this.bind) : "1 = 0";
  }

  /** Like `among`, but text is compared as a foreign key compares it: by its column's collation, which may ignore case. */
  joining(columns: readonly SqlColumn[], tuples: readonly Tuple[]): string {
    return tuples.length > 0 ? this.dialect.among(columns, tuples, "collated", this.bind) : "1 = 0";
  }

  compare(column: SqlColumn, operator: Comparison, value: Stored): string {
    return this.dialect.compare(column, operator, value, this.bind);
  }

  like(column: SqlColumn, pattern: string, ignoreCase: boolean): string {
    return this.dialect.like(column, pattern, ignoreCase, this.bind);
  }
}

/** Makes the text of a statement, or of a part of one. */
export type Sql = (parameters: Parameters) => string;
