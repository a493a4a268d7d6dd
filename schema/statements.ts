// From a layout to SQL.
import type { EntityMapping } from "../runtime/mapping.js";
import { declares, withClause } from "./definitions.js";
import { type Dialect, type DialectName, dialectOf, type StoredTable } from "./dialects/index.js";
import { creatableLayoutOf, NEXT_VALUE, sequenceTable } from "./layout/index.js";
import { schemaOf } from "./tables/index.js";
import type { Column, ForeignKey, Key, Sequence, Table } from "./tables/model.js";
import { namesOf } from "./tables/names.js";

/** Where a table waits in the connection's database while it gains foreign keys to the tables there. */
const VISITOR: StoredTable = { name: "inlaid_visiting_table" };

/** Schemas, sequences, tables with their indexes, then foreign keys, so that tables may refer to each other. */
export function schemaStatements(mappings: readonly EntityMapping[], name: DialectName): string[] {
  const dialect = dialectOf(name);
  const { tables, sequences } = creatableLayoutOf(schemaOf(mappings), dialect);
  const schemas = new Set([...tables, ...sequences].flatMap(({ schema }) => schema ?? []));
  const sql = new SqlWriter(dialect);
  // PostgreSQL names an identity's sequence "table_column_seq" unless that is taken, so such tables come first.
  const rank = ({ name }: Table): number => (dialect.hasSequences && name.endsWith("_seq") ? 0 : 1);
  const ordered = tables.toSorted((a, b) => rank(a) - rank(b));
  return [
    ...[...schemas].sort().map((schema) => sql.createSchema(schema)),
    ...sequences.flatMap((sequence) => sql.createSequence(sequence)),
    ...ordered.flatMap((table) => [sql.createTable(table), ...table.indexes.map((key) => sql.createIndex(table, key))]),
    ...(dialect.inlineForeignKeys ? [] : sql.addForeignKeys(tables)),
  ];
}

/** Spells the parts of a layout. What starts with `create` or `add` gives whole statements, and the rest clauses. */
export class SqlWriter {
  readonly #dialect: Dialect;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  name(stored: string): string {
    const { quote } = this.#dialect;
    return quote + stored.replaceAll(quote, quote + quote) + quote;
  }

  createSchema(schema: string): string {
    return `CREATE SCHEMA IF NOT EXISTS ${this.name(schema)}`;
  }

  createSequence(sequence: Sequence): string[] {
    const { initialValue, allocationSize } = sequence;
    const name = this.table(sequence);
    if (this.#dialect.hasSequences) {
      const minimum = initialValue < 1 ? ` MINVALUE ${initialValue}` : "";
      return [`CREATE SEQUENCE ${name} START WITH ${initialValue} INCREMENT BY ${allocationSize}${minimum}`];
    }
    const insert = `INSERT INTO ${name} (${this.name(NEXT_VALUE.name)}) VALUES (${initialValue})`;
    return [this.createTable(sequenceTable(sequence)), insert];
  }

  createTable(table: Table): string {
    const { primaryKey } = table;
    const lines = table.columns.map((column) => this.column(table, column));
    if (primaryKey && !table.columns.some((column) => declares(this.type(column), "primary key"))) {
      lines.push(this.primaryKey(primaryKey));
    }
    lines.push(...table.uniques.map((key) => this.unique(key)));
    if (this.#dialect.inlineForeignKeys) lines.push(...table.foreignKeys.map((key) => this.foreignKey(key)));
    const body = lines.length > 0 ? `\n  ${lines.join(",\n  ")}\n` : "";
    return `CREATE TABLE ${this.table(table)} (${body})${this.#dialect.tableOptions}`;
  }

  /** A column's name and all that follows it in `CREATE TABLE` or `ADD COLUMN`. */
  column({ primaryKey }: Table, column: Column): string {
    const type = this.type(column);
    const keyed = primaryKey && namesOf(primaryKey).includes(column.name);
    const required = (!column.nullable || keyed) && !declares(type, "not null");
    return `${this.name(column.name)} ${required ? withClause(type, "NOT NULL") : type}`;
  }

  primaryKey(key: Key): string {
    return this.#constraint(key, `PRIMARY KEY ${this.#parts(key)}`);
  }

  unique(key: Key): string {
    return this.#constraint(key, `UNIQUE ${this.#parts(key)}`);
  }

  createIndex(table: Table, key: Key): string {
    const name = this.name(key.name ?? "");
    return `CREATE ${key.unique ? "UNIQUE " : ""}INDEX ${name} ON ${this.table(table)} ${this.#parts(key)}`;
  }

  // From a table in a named database, MySQL has no way to spell "the connection's database". A variable would tie
  // the statements to one connection, so the table goes there to get those keys, which follow it when it returns.
  addForeignKeys(tables: readonly Table[]): string[] {
    const add = (table: StoredTable, key: ForeignKey): string =>
      `ALTER TABLE ${this.table(table)} ADD ${this.foreignKey(key)}`;
    const rename = (from: StoredTable, to: StoredTable): string =>
      `RENAME TABLE ${this.table(from)} TO ${this.table(to)}`;
    const needsVisit = (table: Table, key: ForeignKey): boolean =>
      this.#dialect.referencesOwnSchema && !!table.schema && !key.referencedTable.schema;

    const visits = tables.flatMap((table) => {
      const adds = table.foreignKeys.filter((key) => needsVisit(table, key)).map((key) => add(VISITOR, key));
      return adds.length > 0 ? [rename(table, VISITOR), ...adds, rename(VISITOR, table)] : [];
    });
    const others = tables.flatMap((table) =>
      table.foreignKeys.filter((key) => !needsVisit(table, key)).map((key) => add(table, key)),
    );
    return [...visits, ...others];
  }

  type(column: Column): string {
    const type = column.columnDefinition ?? this.#dialect.columnType(column);
    if (column.checksLength) return `${type} CHECK (char_length(${this.name(column.name)}) <= ${column.length})`;
    return column.identity ? this.#dialect.identityType(type) : type;
  }

  foreignKey(key: ForeignKey): string {
    const list = (names: readonly string[]): string => `(${names.map((name) => this.name(name)).join(", ")})`;
    const target = `${this.table(key.referencedTable)} ${list(key.referencedColumns)}`;
    return this.#constraint(key, key.definition ?? `FOREIGN KEY ${list(key.columns)} REFERENCES ${target}`);
  }

  #constraint({ name }: Key | ForeignKey, body: string): string {
    return name ? `CONSTRAINT ${this.name(name)} ${body}` : body;
  }

  #parts({ columns }: Key): string {
    const parts = columns.map(
      ({ name, prefix, descending }) => `${this.name(name)}${prefix ? `(${prefix})` : ""}${descending ? " DESC" : ""}`,
    );
    return `(${parts.join(", ")})`;
  }

  table({ schema, name }: StoredTable): string {
    return schema ? `${this.name(schema)}.${this.name(name)}` : this.name(name);
  }
}
