// A subquery that follows associations from a row of the statement. Unlike a join, it can neither repeat that row
// nor drop it, so pages and counts stay right.
import { fail } from "../../errors.js";
import { type Association, ownColumns } from "../../model/model.js";
import { sourceOf } from "../sources/index.js";
import { elementItems, equalities, type Items, ownerColumns, targetItems } from "./items.js";
import type { Scope } from "./scope.js";
import { allOf, type Statement } from "./statement.js";

/** MySQL joins at most 61 tables and SQLite 64, and both limit how deep subqueries nest. */
const MOST_TABLES = 16;
const MOST_NESTED = 12;

export class Subquery {
  readonly #statement: Statement;
  readonly #nesting: number;
  readonly #items: Items[] = [];
  readonly #conditions: string[] = [];
  #tables = 0;

  constructor(statement: Statement, outer: Subquery | undefined, { label }: Association) {
    this.#statement = statement;
    this.#nesting = outer ? outer.#nesting + 1 : 1;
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
    const on = ownColumns(association).length > 0 ? equalities(matched, own) : equalities(own, matched);
    this.#conditions.push(...on, ...items.conditions(parameters));
    return items.scope;
  }

  select(value: string, ...conditions: string[]): string {
    const from = this.#items.map((items) => items.from()).join(", ");
    return `(select ${value} from ${from} where ${allOf([...this.#conditions, ...conditions])})`;
  }
}
