// Compares one table. A missing column or table is reported once, and not again for each key that it was part of.

import type { Catalog, LiveColumn, LiveKey, LiveTable } from "../catalog/model.js";
import { declares } from "../definitions.js";
import type { Dialect } from "../dialects/index.js";
import type { Column, ForeignKey, Table } from "../tables/model.js";
import { namesOf, setKey } from "../tables/names.js";
import { type Drift, storedLabel } from "./drift.js";
import { isEquivalent, mappedType } from "./equivalence.js";

export function tableDrift(table: Table, catalog: Catalog, dialect: Dialect): Drift[] {
  const live = catalog.table(table);
  if (live) return new Comparison(table, live, catalog, dialect).run();
  const label = storedLabel(table);
  return [{ kind: "missing-table", table: label, columns: [], message: `The table ${label} is missing.` }];
}

class Comparison {
  readonly #found: Drift[] = [];
  readonly #label: string;

  constructor(
    private readonly table: Table,
    private readonly live: LiveTable,
    private readonly catalog: Catalog,
    private readonly dialect: Dialect,
  ) {
    this.#label = storedLabel(table);
  }

  run(): Drift[] {
    for (const column of this.table.columns) this.#compareColumn(column);
    // A view has no constraints, and does not know which of its columns can be NULL.
    if (this.live.view) return this.#found;
    for (const { name, nullable, filled } of this.live.columns) {
      if (nullable || filled || this.#has(this.table, [name])) continue;
      const message = `${this.#label}.${name} is not mapped, and is NOT NULL without a default, so inserts will fail.`;
      this.#report("unmapped-column", [name], message);
    }
    this.#comparePrimaryKey();
    this.#compareIndexes();
    this.#findUnmappedUniques();
    for (const key of this.table.foreignKeys) this.#compareForeignKey(key);
    return this.#found;
  }

  #compareColumn(column: Column): void {
    const { name } = column;
    const label = `${this.#label}.${name}`;
    const live = this.live.columns.find((other) => this.#fold(other.name) === this.#fold(name));
    if (!live) {
      this.#report("missing-column", [name], `The column ${label} is missing.`);
      return;
    }
    // SQLite lets a column go without a type, and it then takes any value as it is.
    if (live.type && ![live.type, live.base].some((type) => type && isEquivalent(column, type, this.dialect))) {
      this.#report("type", [name], `${label} is ${live.type}, but is mapped as ${mappedType(column, this.dialect)}.`);
    }
    if (this.live.view) return;
    if (!this.#agreesOnNull(column, live)) {
      const [is, mapped] = live.nullable ? ["nullable", "NOT NULL"] : ["NOT NULL", "nullable"];
      this.#report("nullability", [name], `${label} is ${is}, but is mapped as ${mapped}.`);
    }
    if (column.identity && !live.identity && !(live.default && this.dialect.identityByDefault)) {
      this.#report("generator", [name], `${label} is mapped with IDENTITY, but the database does not generate it.`);
    }
  }

  #agreesOnNull({ name, nullable, implied, columnDefinition = "" }: Column, live: LiveColumn): boolean {
    const { primaryKey } = this.table;
    const keyed = primaryKey && namesOf(primaryKey).includes(name);
    if (implied || (keyed && primaryKey.implied)) return true;
    // SQLite alone leaves a primary key's columns nullable unless they say otherwise.
    if (keyed && this.#keys("primary").some(({ columns }) => this.#includes(columns, [name]))) return true;
    const required = declares(columnDefinition, "not null") || /^\s*\w*serial/i.test(columnDefinition);
    return live.nullable === (nullable && !keyed && !required);
  }

  #comparePrimaryKey(): void {
    const { primaryKey } = this.table;
    if (!primaryKey || primaryKey.implied) return;
    const columns = namesOf(primaryKey);
    const [live] = this.#keys("primary");
    if (!this.#has(this.live, columns) || (live && this.#same(live.columns, columns))) return;
    const is = live ? `the primary key ${list(live.columns)}` : "no primary key";
    this.#report("primary-key", columns, `${this.#label} has ${is}, but is mapped with the key ${list(columns)}.`);
  }

  #compareIndexes(): void {
    for (const key of [...this.table.uniques, ...this.table.indexes]) {
      const columns = namesOf(key);
      if (key.implied || !this.#has(this.live, columns)) continue;
      if (key.unique) {
        if (this.#keys("primary", "unique").some((live) => this.#same(live.columns, columns))) continue;
        this.#report("missing-unique", columns, `${this.#label} has no unique constraint on ${list(columns)}.`);
      } else {
        const serves = (live: LiveKey): boolean =>
          columns.every((name, index) => this.#fold(name) === this.#fold(live.columns[index] ?? ""));
        if (this.#keys("primary", "unique", "index").some(serves)) continue;
        this.#report("missing-index", columns, `${this.#label} has no index on ${list(columns)}.`);
      }
    }
  }

  /** Those that refuse rows which the mapping allows. The keys of a join table are each provider's own choice. */
  #findUnmappedUniques(): void {
    const { primaryKey, uniques, indexes, columns: mapped } = this.table;
    if (!primaryKey || primaryKey.implied) return;
    const known = [
      ...[primaryKey, ...uniques, ...indexes].filter(({ unique }) => unique).map(namesOf),
      ...mapped.filter(({ columnDefinition = "" }) => declares(columnDefinition, "unique")).map(({ name }) => [name]),
    ];
    for (const { columns } of this.#keys("unique")) {
      // What is left of a mapped key when one of its columns is dropped has been reported as that column.
      const explains = (key: string[]): boolean =>
        this.#includes(columns, key) || (!this.#has(this.live, key) && this.#includes(key, columns));
      if (!this.#has(this.table, columns) || known.some(explains)) continue;
      known.push(columns);
      const message = `${this.#label} has a unique constraint on ${list(columns)} that the mapping lacks.`;
      this.#report("unmapped-unique", columns, message);
    }
  }

  #compareForeignKey({ columns, referencedTable, referencedColumns, definition }: ForeignKey): void {
    const target = this.catalog.table(referencedTable);
    if (!target || target.view || !this.#has(this.live, columns) || !this.#has(target, referencedColumns)) return;
    const pairs = (own: readonly string[], other: readonly string[]): string[] =>
      own.map((name, index) => `${name}\0${other[index]}`);
    const matches = (live: LiveKey): boolean =>
      definition
        ? this.#same(live.columns, columns)
        : !!live.target &&
          this.catalog.table(live.target) === target &&
          this.#same(pairs(live.columns, live.referencedColumns), pairs(columns, referencedColumns));
    if (this.#keys("foreign").some(matches)) return;
    const to = `${storedLabel(referencedTable)} ${list(referencedColumns)}`;
    this.#report("missing-foreign-key", columns, `${this.#label} has no foreign key from ${list(columns)} to ${to}.`);
  }

  #keys(...roles: string[]): LiveKey[] {
    return this.live.keys.filter(({ role }) => roles.includes(role));
  }

  #has(table: Table | LiveTable, names: readonly string[]): boolean {
    const all = table.columns.map(({ name }) => name);
    return this.#includes(all, names);
  }

  #includes(all: readonly string[], some: readonly string[]): boolean {
    return some.every((name) => all.some((other) => this.#fold(other) === this.#fold(name)));
  }

  #same(a: readonly string[], b: readonly string[]): boolean {
    return setKey(a.map((name) => this.#fold(name))) === setKey(b.map((name) => this.#fold(name)));
  }

  #fold(column: string): string {
    return this.dialect.comparable("column", column);
  }

  #report(kind: Drift["kind"], columns: readonly string[], message: string): void {
    this.#found.push({ kind, table: this.#label, columns, message });
  }
}

function list(names: readonly string[]): string {
  return `(${names.join(", ")})`;
}
