// How two states of one table differ, for a dialect to spell.
import { declares } from "../definitions.js";
import type { SqlWriter } from "../statements.js";
import type { Check, Column, ForeignKey, Key, Table } from "../tables/model.js";

interface Difference<T> {
  readonly dropped: readonly T[];
  readonly added: readonly T[];
}

interface TableDifference {
  readonly columns: Difference<Column> & { readonly changed: readonly (readonly [from: Column, to: Column])[] };
  readonly primaryKey: Difference<Key>;
  readonly uniques: Difference<Key>;
  readonly indexes: Difference<Key>;
  readonly checks: Difference<Check>;
  readonly foreignKeys: Difference<ForeignKey>;
}

export function differenceOf(from: Table, to: Table, sql: SqlWriter): TableDifference {
  const spelt = (column: Column): string => `${sql.column(to, column)}\0${column.nullable}\0${column.comment}`;
  const changed = from.columns.flatMap((old) => {
    const now = to.columns.find(({ name }) => name === old.name);
    return now && spelt(now) !== spelt(old) ? [[old, now] as const] : [];
  });
  const keyOf = ({ primaryKey }: Table): Key[] => (primaryKey ? [primaryKey] : []);
  const primaryKey = between(keyOf(from), keyOf(to), (key) => sql.primaryKey(key));
  const columns = between(from.columns, to.columns, ({ name }) => name);
  // A column whose definition says PRIMARY KEY brings that key with it.
  const broughtAlong = columns.added.some((column) => declares(sql.type(column), "primary key"));
  return {
    columns: { ...columns, changed },
    primaryKey: broughtAlong ? { ...primaryKey, added: [] } : primaryKey,
    uniques: between(from.uniques, to.uniques, (key) => sql.unique(key)),
    indexes: between(from.indexes, to.indexes, (key) => sql.createIndex(to, key)),
    checks: between(from.checks, to.checks, (check) => sql.check(check)),
    foreignKeys: between(from.foreignKeys, to.foreignKeys, (key) => sql.foreignKey(key)),
  };
}

function between<T>(olds: readonly T[], news: readonly T[], spell: (item: T) => string): Difference<T> {
  const without = (items: readonly T[], others: readonly T[]): T[] => {
    const spelt = new Set(others.map(spell));
    return items.filter((item) => !spelt.has(spell(item)));
  };
  return { dropped: without(olds, news), added: without(news, olds) };
}

/** One `ALTER TABLE` for any number of clauses, so that the table is rewritten once and changes whole or not at all. */
export function alterTable(table: string, clauses: readonly string[]): string[] {
  if (clauses.length <= 1) return clauses.map((clause) => `ALTER TABLE ${table} ${clause}`);
  return [`ALTER TABLE ${table}\n  ${clauses.join(",\n  ")}`];
}
