// One table while the mappings that use it are gathered. The same column or key may arrive many times.
import type { EntityMapping, ForeignKeyMapping, TableMapping, TableName } from "../../runtime/mapping.js";
import { nameKey } from "../identifiers.js";
import type { Column, ForeignKey, Join, Key, Table } from "./model.js";
import { compareText, namesOf, setKey, tableKey } from "./names.js";

interface ColumnDraft {
  column: Column;
  /** The entities whose rows get a value in the column. */
  readonly writers: Set<EntityMapping>;
}

/** A constraint that holds for the rows of some entities, and perhaps not for others in the same table. */
interface Claim {
  readonly columns: readonly string[];
  readonly holders: Set<EntityMapping>;
}

export interface WantedForeignKey extends ForeignKeyMapping {
  readonly columns: readonly string[];
  readonly target: TableDraft;
  readonly referencedColumns: readonly string[];
}

export class TableDraft {
  readonly #name: TableName;
  readonly #columns = new Map<string, ColumnDraft>();
  readonly #declared = new Set<TableMapping>();
  readonly #uniqueClaims = new Map<string, Claim>();
  readonly #foreignKeyClaims = new Map<string, Claim & WantedForeignKey>();
  readonly #uniques: Key[] = [];
  readonly #indexes: Key[] = [];
  readonly #foreignKeys: ForeignKey[] = [];
  readonly #looseJoins = new Map<string, Join>();
  #primaryKey: Key | undefined;

  constructor(name: TableName) {
    this.#name = name;
  }

  /** Takes on the unique constraints and indexes that were declared for the table. */
  declare(mapping: TableMapping): void {
    this.#declared.add(mapping);
  }

  /** The first mapping that has `writers` decides the column's type, and any mapping can make it NOT NULL. */
  addColumn(given: Column, writers: readonly EntityMapping[]): void {
    const known = this.#columns.get(nameKey(given.name)) ?? { column: given, writers: new Set<EntityMapping>() };
    const decisive = writers.length > 0 && known.writers.size === 0 ? given : known.column;
    const { type, length, precision, scale, columnDefinition, valueType } = decisive;
    known.column = {
      name: known.column.name,
      type,
      length,
      precision,
      scale,
      columnDefinition,
      valueType,
      enum: decisive.enum,
      nullable: given.nullable && known.column.nullable,
      implied: decisive.implied,
      identity: given.identity ?? known.column.identity,
    };
    for (const entity of writers) known.writers.add(entity);
    this.#columns.set(nameKey(given.name), known);
  }

  setPrimaryKey(columns: readonly string[], implied?: true): void {
    if (columns.length > 0) this.#primaryKey ??= this.#key(columns, true, implied);
  }

  addUnique(columns: readonly string[], implied?: true): void {
    this.#uniques.push(this.#key(columns, true, implied));
  }

  /** Asks for an index that starts with these columns, unless a key gives one. */
  addLookup(columns: readonly string[]): void {
    if (columns.length > 0) this.#indexes.push(this.#key(columns, false, true));
  }

  /** Makes columns unique, provided that no other entity stores repeated values in them. */
  claimUnique(names: readonly string[], rows: readonly EntityMapping[]): void {
    const columns = names.map((name) => this.#spelling(name));
    claim(this.#uniqueClaims, setKey(columns), { columns, holders: new Set<EntityMapping>() }, rows);
  }

  /** Adds a foreign key, provided that no other entity stores something else in its columns. */
  claimForeignKey(wanted: WantedForeignKey, rows: readonly EntityMapping[]): void {
    const columns = wanted.columns.map((name) => this.#spelling(name));
    const pairs = columns.map((name, index) => `${name}\0${nameKey(wanted.referencedColumns[index] ?? "")}`);
    const id = `${setKey(pairs)}\0${tableKey(wanted.target.#name)}`;
    const known = this.#foreignKeyClaims.get(id);
    if (known && !known.name && !known.definition) this.#foreignKeyClaims.set(id, { ...known, ...wanted, columns });
    claim(this.#foreignKeyClaims, id, { ...wanted, columns, holders: new Set<EntityMapping>() }, rows);
  }

  /** Records a join that gets no foreign key. */
  addLooseJoin(names: readonly string[], target: TableDraft): void {
    const join = { columns: names.map((name) => this.#spelling(name)), referencedTable: target.#name };
    this.#looseJoins.set(joinKey(join), join);
  }

  /** The first of three steps, each taken by every table before the next. It needs all columns to be known. */
  settleKeys(): void {
    for (const { uniqueConstraints, indexes = [] } of this.#declared) {
      this.#uniques.push(
        ...uniqueConstraints.map(({ name, columnNames }) => ({ ...this.#key(columnNames, true), name })),
      );
      for (const index of indexes) {
        const columns = index.columns.map((part) => ({ ...part, name: this.#spelling(part.name) }));
        this.#indexes.push({ ...index, columns });
      }
    }
    for (const unique of this.#uniqueClaims.values()) if (this.#holds(unique)) this.addUnique(unique.columns);
  }

  /** Pairs each foreign key with a key of its target, which may gain one for it. */
  settleForeignKeys(): void {
    for (const [, wanted] of [...this.#foreignKeyClaims].sort(([a], [b]) => compareText(a, b))) {
      const { name, definition, target } = wanted;
      if (!this.#holds(wanted)) {
        this.addLooseJoin(wanted.columns, target);
        continue;
      }
      const written = wanted.referencedColumns.map((column) => target.#spelling(column));
      const referencedColumns = target.#keyOver(written);
      const columns = referencedColumns.flatMap((column) => wanted.columns[written.indexOf(column)] ?? []);
      const referencedTable = target.#name;
      this.#foreignKeys.push({ name, columns, referencedTable, referencedColumns, definition });
    }
  }

  finish(): Table {
    const primaryKey = this.#primaryKey;
    const keyNames = primaryKey ? namesOf(primaryKey) : [];
    const rank = ({ name }: Column): number => (keyNames.includes(name) ? keyNames.indexOf(name) : keyNames.length);
    const columns = [...this.#columns.values()].map(({ column }) => column).sort((a, b) => rank(a) - rank(b));
    const primary = primaryKey ? [primaryKey] : [];
    const uniques = withoutRepeats(this.#uniques, primary, (key, other) => sameColumns(namesOf(key), other));
    const indexes = withoutRepeats(this.#indexes, [...primary, ...uniques], (index, other) =>
      index.implied
        ? sameColumns(namesOf(index), { ...other, columns: other.columns.slice(0, index.columns.length) })
        : JSON.stringify([index.columns, index.unique]) === JSON.stringify([other.columns, other.unique]),
    );
    const foreignKeys = this.#foreignKeys;
    for (const key of foreignKeys) this.#looseJoins.delete(joinKey(key));
    return {
      ...this.#name,
      columns,
      primaryKey,
      uniques,
      indexes,
      foreignKeys,
      looseJoins: [...this.#looseJoins.values()],
    };
  }

  /** These columns in the order of a key that covers exactly them. */
  #keyOver(columns: readonly string[]): readonly string[] {
    const keys = [this.#primaryKey, ...this.#uniques, ...this.#indexes];
    const found = keys.find((key) => key?.unique && sameColumns(columns, key));
    if (!found) this.addUnique(columns, true);
    return found ? namesOf(found) : columns;
  }

  // A row with NULL in any of the columns passes a constraint, so only an entity that fills them all can break it.
  #holds({ columns, holders }: Claim): boolean {
    const [first = [], ...others] = columns.map((name) => this.#columns.get(nameKey(name))?.writers);
    return [...first].every((entity) => holders.has(entity) || others.some((writers) => !writers?.has(entity)));
  }

  #key(names: readonly string[], unique: boolean, implied?: true): Key {
    const columns = [...new Set(names.map((name) => this.#spelling(name)))].map((name) => ({ name }));
    return { columns, unique, ...(implied && { implied }) };
  }

  #spelling(name: string): string {
    return this.#columns.get(nameKey(name))?.column.name ?? name;
  }
}

function claim<T extends Claim>(claims: Map<string, T>, id: string, fresh: T, rows: readonly EntityMapping[]): void {
  const known = claims.get(id) ?? fresh;
  for (const entity of rows) known.holders.add(entity);
  claims.set(id, known);
}

function joinKey({ columns, referencedTable }: Join): string {
  return `${setKey(columns)}\0${tableKey(referencedTable)}`;
}

function sameColumns(names: readonly string[], key: Key): boolean {
  return setKey(names) === setKey(namesOf(key));
}

/** Keeps each named key once, and of the others those that nothing kept before covers. Implied ones come last. */
function withoutRepeats(keys: readonly Key[], given: readonly Key[], covers: (key: Key, other: Key) => boolean): Key[] {
  const rank = (key: Key): number => (key.name ? 0 : key.implied ? 2 : 1);
  const kept: Key[] = [];
  for (const key of keys.toSorted((a, b) => rank(a) - rank(b))) {
    const rivals = key.name ? kept.filter(({ name }) => name === key.name) : [...given, ...kept];
    if (!rivals.some((other) => covers(key, other))) kept.push(key);
  }
  return kept;
}
