// Which keys, indexes, checks and foreign keys stay. One that stays keeps its name, even where a new schema would give it
// another, so that renaming a table rebuilds no index.
import { cut } from "../../layout/stored-names.js";
import { isOver, keysOf, startsWith } from "../../tables/keys.js";
import type { Check, Column, ForeignKey, Key, Table } from "../../tables/model.js";
import { dottedName, namesOf } from "../../tables/names.js";
import { clausesOf, mentions } from "../clauses.js";
import { Pairing } from "../match/pairing.js";
import type { Context } from "./context.js";
import type { Renaming } from "./renaming.js";

export type Constraint = Key | Check | ForeignKey;

/** The kinds of constraint, as `Dialect.schemaWideNames` calls them. A primary key is among the unique ones. */
export const KINDS = {
  unique: ({ primaryKey, uniques }: Table): Constraint[] => (primaryKey ? [primaryKey, ...uniques] : [...uniques]),
  index: ({ indexes }: Table): Constraint[] => [...indexes],
  check: ({ checks }: Table): Constraint[] => [...checks],
  "foreign-key": ({ foreignKeys }: Table): Constraint[] => [...foreignKeys],
};

export function constraintsOf(table: Table): Constraint[] {
  return Object.values(KINDS).flatMap((of) => of(table));
}

/** The table with those of its constraints that pass a test. */
export function keeping(table: Table, test: (constraint: Constraint) => boolean): Table {
  return mapped(table, (constraint) => (test(constraint) ? constraint : undefined));
}

function mapped(table: Table, change: <T extends Constraint>(constraint: T) => T | undefined): Table {
  const each = <T extends Constraint>(list: readonly T[]): T[] => list.flatMap((item) => change(item) ?? []) as T[];
  const { primaryKey, uniques, indexes, checks, foreignKeys } = table;
  return {
    ...table,
    primaryKey: primaryKey && change(primaryKey),
    uniques: each(uniques),
    indexes: each(indexes),
    checks: each(checks),
    foreignKeys: each(foreignKeys),
  };
}

export interface Constraints {
  /** Old constraints and the new ones that say the same. */
  readonly same: Pairing<Constraint>;
  /** The old ones among those that must be dropped for a while, since something that they rest on changes. */
  readonly disturbed: ReadonlySet<Constraint>;
  /** A new table, or a part of one, under the names that its constraints are to have. */
  named(table: Table): Table;
}

/** `emptied` are the old tables from which rows are deleted, and `recoded` the old columns whose values change. */
export function matchConstraints(
  context: Context,
  renaming: Renaming,
  declaredNames: ReadonlySet<string>,
  { emptied, recoded }: { emptied: ReadonlySet<Table>; recoded: ReadonlySet<Column> },
): Constraints {
  const { match, dialect, migration, sql } = context;
  const same = new Pairing<Constraint>();
  for (const [old, now] of match.tables.pairs()) {
    const unnamed = <T extends Constraint>(constraint: T): T => ({ ...constraint, name: undefined });
    function pair<T extends Constraint>(
      olds: readonly T[],
      news: readonly T[],
      spell: (each: T) => string,
      renamed: (each: T) => T,
    ): void {
      const [oldText, newText] = [
        (each: Constraint) => spell(renamed(each as T)),
        (each: Constraint) => spell(each as T),
      ];
      same.pairBy(olds, news, oldText, newText);
      // A name that the mapping declares is honoured, and never left on something else.
      const open = (list: readonly T[]): T[] => list.filter(({ name = "" }) => !declaredNames.has(name));
      same.pairBy(
        open(olds),
        open(news),
        (each) => oldText(unnamed(each)),
        (each) => newText(unnamed(each)),
      );
    }
    const key = (each: Key): Key => renaming.key(old, each);
    pair([old.primaryKey ?? []].flat(), [now.primaryKey ?? []].flat(), (each) => sql.primaryKey(each), key);
    pair(old.uniques, now.uniques, (each) => sql.unique(each), key);
    pair(old.indexes, now.indexes, (each) => sql.createIndex(now, each), key);
    pair(
      old.checks,
      now.checks,
      (each) => sql.check(each),
      (each) => each,
    );
    pair(
      old.foreignKeys,
      now.foreignKeys,
      (each) => sql.foreignKey(each),
      (each) => renaming.foreignKey(old, each),
    );
  }

  function changes(table: Table, name: string): boolean {
    const { column } = match.before.place({ table: dottedName(table), column: name });
    const now = match.columns.successorOf(column);
    if (!now || recoded.has(column)) return true;
    if (migration.foreignKeysBind) return sql.column(table, column) !== sql.column(table, { ...now, name });
    return clausesOf(column, dialect).type !== clausesOf(now, dialect).type;
  }
  const goneKeys = (table: Table): Key[] => keysOf(table).filter((key) => !same.successorOf(key));

  function isDisturbed(table: Table, { columns, referencedTable, referencedColumns }: ForeignKey): boolean {
    const target = match.before.table(dottedName(referencedTable));
    return (
      columns.some((name) => changes(table, name)) ||
      referencedColumns.some((name) => changes(target, name)) ||
      goneKeys(target).some((key) => isOver(key, referencedColumns) || startsWith(key, referencedColumns)) ||
      (migration.foreignKeysBind && goneKeys(table).some((key) => startsWith(key, columns))) ||
      (emptied.has(table) &&
        emptied.has(target) &&
        !!table.primaryKey &&
        `${namesOf(table.primaryKey)}` === `${columns}`)
    );
  }

  /** The database follows a column through a rename, where the text of a condition means whichever has that name now. */
  function mentionsMoved(table: Table, text = ""): boolean {
    const moved = table.columns.filter((column) => renaming.columnName(column) !== column.name || recoded.has(column));
    return moved.some((column) => mentions(text, column));
  }

  const disturbed = new Set<Constraint>();
  for (const table of match.before.snapshot.tables) {
    for (const key of table.foreignKeys) if (!dialect.inlineForeignKeys && isDisturbed(table, key)) disturbed.add(key);
    for (const check of table.checks) if (mentionsMoved(table, check.constraint)) disturbed.add(check);
  }
  const names = finalNames(context, same);
  return {
    same,
    disturbed,
    named: (table) => mapped(table, (each) => ({ ...each, name: names.get(each) ?? each.name })),
  };
}

/** A generated name that an old constraint still has gets a number. */
function finalNames({ match, dialect }: Context, same: Pairing<Constraint>): Map<Constraint, string> {
  const names = new Map<Constraint, string>();
  const all = match.after.snapshot.tables.flatMap(constraintsOf);
  const inherited = new Set<string>();
  for (const [{ name }, now] of same.pairs()) {
    if (!name || name === now.name) continue;
    names.set(now, name);
    inherited.add(name.toLowerCase());
  }
  const used = new Set([...inherited, ...all.map(({ name = "" }) => name.toLowerCase())]);
  for (const constraint of all) {
    const { name = "" } = constraint;
    if (same.predecessorOf(constraint) || !inherited.has(name.toLowerCase())) continue;
    let numbered = name;
    for (let count = 2; used.has(numbered.toLowerCase()); count++) {
      numbered = `${cut(dialect, name, dialect.maxNameLength - `${count}`.length)}${count}`;
    }
    used.add(numbered.toLowerCase());
    names.set(constraint, numbered);
  }
  return names;
}
