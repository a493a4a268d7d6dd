import type { Catalog, LiveColumn, LiveKey, LiveTable } from "../catalog/model.js";
import type { Dialect } from "../dialects/index.js";
import type { Column, StoredTable, Table } from "../tables/model.js";
import { dottedName, setKey } from "../tables/names.js";
import { type Drift, type Finding, findingAt, type Verdict } from "./drift.js";

/** A table as it is mapped and as the database has it. Names of columns compare as that database compares them. */
export class Pair {
  readonly label: string;
  readonly #mappedColumns: ReadonlyMap<string, Column>;
  readonly #liveColumns: ReadonlyMap<string, LiveColumn>;

  constructor(
    readonly mapped: Table,
    readonly live: LiveTable,
    readonly catalog: Catalog,
    readonly dialect: Dialect,
    /** Finds the pair of a table that a foreign key points at. */
    readonly pairOf: (table: StoredTable) => Pair | undefined,
  ) {
    this.label = dottedName(mapped);
    this.#mappedColumns = new Map(mapped.columns.map((column) => [this.fold(column.name), column]));
    this.#liveColumns = new Map(live.columns.map((column) => [this.fold(column.name), column]));
  }

  mappedColumn(name: string): Column | undefined {
    return this.#mappedColumns.get(this.fold(name));
  }

  liveColumn(name: string): LiveColumn | undefined {
    return this.#liveColumns.get(this.fold(name));
  }

  /** A missing column is reported once, and not again for each key that it is part of. */
  hasLive(names: readonly string[]): boolean {
    return names.every((name) => this.liveColumn(name));
  }

  liveKeys(...roles: LiveKey["role"][]): LiveKey[] {
    return this.live.keys.filter(({ role }) => roles.includes(role));
  }

  includes(all: readonly string[], some: readonly string[]): boolean {
    return some.every((name) => all.some((other) => this.fold(other) === this.fold(name)));
  }

  same(a: readonly string[], b: readonly string[]): boolean {
    return setKey(a.map((name) => this.fold(name))) === setKey(b.map((name) => this.fold(name)));
  }

  fold(column: string): string {
    return this.dialect.comparable("column", column);
  }

  finding(kind: Drift["kind"], columns: readonly string[], verdict: Verdict): Finding {
    return findingAt(this.mapped, columns, kind, verdict);
  }
}
