// Gives the tables, sequences and columns that stay their new names, and moves aside those that go and are in the way.
import type { Column, ForeignKey, Key, Sequence, StoredTable, Table } from "../../tables/model.js";
import { dottedName } from "../../tables/names.js";
import type { Context } from "./context.js";

/** The old schema under the names that it has once the renames have run. */
export class Renaming {
  readonly statements: readonly string[];
  readonly #context: Context;
  readonly #objects = new Map<Table | Sequence, StoredTable>();
  readonly #columns = new Map<Column, string>();

  constructor(context: Context) {
    this.#context = context;
    const objects = this.#renameObjects();
    this.statements = [
      ...objects,
      ...context.match.tables.pairs().flatMap(([old, now]) => this.#renameColumns(old, now)),
    ];
  }

  nameOf(old: Table | Sequence): StoredTable {
    const { schema, name } = this.#objects.get(old) ?? old;
    return { schema, name };
  }

  columnName(old: Column): string {
    return this.#columns.get(old) ?? old.name;
  }

  columnNames(old: Table, names: readonly string[]): string[] {
    return names.map((column) =>
      this.columnName(this.#context.match.before.place({ table: dottedName(old), column }).column),
    );
  }

  key(old: Table, key: Key): Key {
    return {
      ...key,
      columns: key.columns.map((part) => ({ ...part, name: this.columnNames(old, [part.name])[0] ?? part.name })),
    };
  }

  foreignKey(old: Table, key: ForeignKey): ForeignKey {
    const target = this.#context.match.before.table(dottedName(key.referencedTable));
    return {
      ...key,
      columns: this.columnNames(old, key.columns),
      referencedTable: this.nameOf(target),
      referencedColumns: this.columnNames(target, key.referencedColumns),
    };
  }

  /** An old table with only the constraints of `state`, which is that table or a part of it. */
  table(old: Table, state: Table = old): Table {
    return {
      ...state,
      ...this.nameOf(old),
      columns: old.columns.map((column) => ({ ...column, name: this.columnName(column) })),
      primaryKey: state.primaryKey && this.key(old, state.primaryKey),
      uniques: state.uniques.map((key) => this.key(old, key)),
      indexes: state.indexes.map((key) => this.key(old, key)),
      foreignKeys: state.foreignKeys.map((key) => this.foreignKey(old, key)),
    };
  }

  #renameObjects(): string[] {
    const { match, dialect, migration } = this.#context;
    const { tables, sequences } = match.before.snapshot;
    const moves = renames<Table | Sequence, StoredTable>(
      [
        ...tables.map((old) => ({ old, from: old, to: match.tables.successorOf(old) })),
        ...sequences.map((old) => ({ old, from: old, to: match.sequences.successorOf(old) })),
      ],
      [...match.after.snapshot.tables, ...match.after.snapshot.sequences],
      {
        spell: dottedName,
        key: (name) => dialect.comparable("table", dottedName(name)),
        aside: ({ schema }, name) => ({ schema, name }),
      },
    );
    return moves.flatMap(({ old, from, to }) => {
      this.#objects.set(old, to);
      return migration.rename("columns" in old ? "table" : "sequence", from, to);
    });
  }

  #renameColumns(table: Table, successor: Table): string[] {
    const { match, dialect, sql } = this.#context;
    const moves = renames<Column, string>(
      table.columns.map((old) => ({ old, from: old.name, to: match.columns.successorOf(old)?.name })),
      successor.columns.map(({ name }) => name),
      { spell: (name) => name, key: (name) => dialect.comparable("column", name), aside: (_, name) => name },
    );
    return moves.map(({ old, from, to }) => {
      this.#columns.set(old, to);
      return `ALTER TABLE ${sql.table(successor)} RENAME COLUMN ${sql.name(from)} TO ${sql.name(to)}`;
    });
  }
}

interface Move<Thing, Name> {
  readonly old: Thing;
  readonly from: Name;
  readonly to: Name;
}

interface Names<Name> {
  spell(name: Name): string;
  /** Equal for two names that cannot both be in use. */
  key(name: Name): string;
  aside(name: Name, temporary: string): Name;
}

/** Renames in an order in which each new name is free. Names that go round in a circle pass through a temporary one. */
function renames<Thing, Name>(
  all: readonly (Omit<Move<Thing, Name>, "to"> & { readonly to?: Name })[],
  wanted: readonly Name[],
  { spell, key, aside }: Names<Name>,
): Move<Thing, Name>[] {
  const needed = new Set(wanted.map(key));
  const used = new Set([...needed, ...all.map(({ from }) => key(from))]);
  const moves: Move<Thing, Name>[] = [];
  function stepAside(old: Thing, from: Name): Name {
    let count = 1;
    while (used.has(key(aside(from, `inlaid_old_${count}`)))) count++;
    const to = aside(from, `inlaid_old_${count}`);
    used.add(key(to));
    moves.push({ old, from, to });
    return to;
  }

  for (const { old, from, to } of all) if (to === undefined && needed.has(key(from))) stepAside(old, from);
  const waiting = all.flatMap(({ old, from, to }) =>
    to !== undefined && spell(from) !== spell(to) ? { old, from, to } : [],
  );
  for (let first = waiting[0]; first; first = waiting[0]) {
    const occupied = new Set(waiting.map(({ from }) => key(from)));
    const free = waiting.findIndex(({ to }) => !occupied.has(key(to)));
    if (free >= 0) moves.push(...waiting.splice(free, 1));
    else first.from = stepAside(first.old, first.from);
  }
  return moves;
}
