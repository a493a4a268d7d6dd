import { cached } from "../cache.js";
import type { SqlColumn, StoreDialect } from "../dialects/dialect.js";
import type { Slot } from "../sql/session.js";

/** A select list, and where its values are in the rows. Their names are c0, c1 and so on, which cannot clash or be cut. */
export class SelectList {
  readonly #dialect: StoreDialect;
  readonly #slots = new Map<string, Slot>();
  #text = "";

  constructor(dialect: StoreDialect) {
    this.#dialect = dialect;
  }

  add(sql: string): Slot {
    return cached(this.#slots, sql, () => {
      const slot = `c${this.#slots.size}`;
      this.#text += `${this.#text && ", "}${sql} as ${slot}`;
      return slot;
    });
  }

  column(column: SqlColumn): Slot {
    return this.add(this.#dialect.select(column));
  }

  toString(): string {
    return this.#text;
  }
}
