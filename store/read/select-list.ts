import type { SqlColumn, StoreDialect } from "../sql/dialects.js";
import type { Slot } from "../sql/session.js";
import { cached } from "../util.js";

/** A select list, and where its values are in the rows. Their names are c0, c1 and so on, which cannot clash or be cut. */
export class SelectList {
  readonly #dialect: StoreDialect;
  readonly #slots = new Map<string, Slot>();

  constructor(dialect: StoreDialect) {
    this.#dialect = dialect;
  }

  add(sql: string): Slot {
    return cached(this.#slots, sql, () => `c${this.#slots.size}`);
  }

  column(column: SqlColumn): Slot {
    return this.add(this.#dialect.select(column));
  }

  toString(): string {
    return Array.from(this.#slots, ([sql, slot]) => `${sql} as ${slot}`).join(", ");
  }
}
