// A subquery that follows associations from a row of the statement. Unlike a join, it can neither repeat that row
// nor drop it, so pages and counts stay right.
import { fail } from "../../errors.js";
import { type Association, keyRelation, ownColumns } from "../../model/model.js";
import { sourceOf } from "../sources/index.js";
import { equalities, hidesRows } from "../sources/source.js";
import { elementItems, type Items, ownerColumns, targetItems } from "./items.js";
import type { Scope } from "./scope.js";
import { allOf, type Statement } from "./statement.js";

/** The time to plan a join grows steeply with its tables, so a long path is planned a stretch at a time. */
const MOST_TABLES = 6;
/** SQLite and MySQL limit how deep subqueries nest. */
const MOST_NESTED = 16;

export class Subquery {
  readonly #statement: Statement;
  readonly #nesting: number;
  readonly #items: Items[] = [];
  readonly #conditions: string[] = [];
  /** Whether it starts a stretch. */
  readonly #isApart: boolean;
  /** Those of its stretch so far. */
  #tables: number;

  constructor(statement: Statement, outer: Subquery | undefined, { label }: Association) {
    this.#statement = statement;
    this.#nesting = outer ? outer.#nesting + 1 : 1;
    this.#isApart = outer?.hasRoom === false;
    this.#tables = outer?.hasRoom ? outer.#tables : 0;
    if (this.#nesting > MOST_NESTED)
      fail(`${label} is too many relations away: its query would nest more than ${MOST_NESTED} subqueries.`);
  }

  /** Whether a further to-one relation can be followed here, and needs no subquery of its own. */
  get hasRoom(): boolean {
    return this.#tables < MOST_TABLES;
  }

  /** Adds the items that an association of `owner` holds. */
  follow(association: Association, owner: Scope): Scope {
    const { names, parameters } = this.#statement;
    const aliases = (table: string): string => {
      this.#tables++;
      return this.#statement.aliases(table);
    };
    const items =
      association.kind === "relation"
        ? targetItems(association, sourceOf(association.target, aliases), aliases)
        : elementItems(association, names, aliases(association.table));
    const own = ownerColumns(association, owner.entity).map(owner.sqlColumn);
    this.#items.push(items);
    const matched = items.matched.map(items.inLink);
    const [referenced, join] = ownColumns(association).length > 0 ? [matched, own] : [own, matched];
    this.#conditions.push(...equalities(parameters.dialect, referenced, join), ...items.conditions(parameters));
    const key = keyRelation(association);
    // A map has no entry for a key that no read gives.
    if (key && hidesRows(key.target))
      this.follow(key, { label: key.label, properties: [key], sqlColumn: items.inLink });
    return items.scope;
  }

  /** The value in the one row that it finds. */
  select(value: string): string {
    return `(select ${value} ${this.#rows([])})`;
  }

  exists(condition: string): string {
    // An offset keeps PostgreSQL from merging it into the query around it.
    return `exists (select 1 ${this.#rows([condition])}${this.#isApart ? " limit 1 offset 0" : ""})`;
  }

  #rows(conditions: readonly string[]): string {
    const from = this.#items.map((items) => items.from()).join(", ");
    return `from ${from} where ${allOf([...this.#conditions, ...conditions])}`;
  }
}
