// From a layout to SQL.
import type { EntityMapping } from "../runtime/mapping.js";
import { declares, withClause } from "./definitions.js";
import { type Dialect, type DialectName, dialectOf, type StoredTable } from "./dialects/index.js";
import { creatableLayoutOf, NEXT_VALUE, type SchemaOptions, sequenceTable } from "./layout/index.js";
import { schemaOf } from "./tables/index.js";
import { isInPrimaryKey } from "./tables/keys.js";
import type { Check, Column, ForeignKey, Key, Sequence, Table } from "./tables/model.js";

/** Where a table waits in the connection's database while it gains foreign keys to the tables there. */
const VISITOR: StoredTable = { name: "inlaid_visiting_table" };

/** Schemas, sequences, tables with their indexes, then foreign keys, so that tables may refer to each other. */
export function schemaStatements(
  mappings: readonly EntityMapping[],
  name: DialectName,
  options?: SchemaOptions,
): string[] {
  const dialect = dialectOf(name);
  const { tables, sequences } = creatableLayoutOf(schemaOf(mappings), dialect, options);
  const schemas = new Set([...tables, ...sequences].flatMap(({ schema }) => schema ?? []));
  const sql = new SqlWriter(dialect);
  return [
    ...[...schemas].sort().map((schema) => sql.createSchema(schema)),
    ...sequences.flatMap((sequence) => sql.createSequence(sequence)),
    ...sql.inCreationOrder(tables).flatMap((table) => sql.createAll(table)),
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
    const { hasSequences, onlyWhere } = this.#dialect;
    const { initialValue, allocationSize, native, options } = sequence;
    const name = this.table(sequence);
    const range = `START WITH ${initialValue} INCREMENT BY ${allocationSize}`;
    const real = words(`CREATE SEQUENCE ${name}`, range, initialValue < 1 && `MINVALUE ${initialValue}`, options);
    if (hasSequences) return [real];
    const insert = `INSERT INTO ${name} (${this.name(NEXT_VALUE.name)}) VALUES (${initialValue})`;
    const standIn = [this.createTable(sequenceTable(sequence)), insert];
    return native && onlyWhere ? [onlyWhere(true, real), ...standIn.map((sql) => onlyWhere(false, sql))] : standIn;
  }

  /** PostgreSQL names an identity's sequence "table_column_seq" unless that is taken, so such tables come first. */
  inCreationOrder(tables: readonly Table[]): Table[] {
    const rank = ({ name }: Table): number => (this.#dialect.hasSequences && name.endsWith("_seq") ? 0 : 1);
    return tables.toSorted((a, b) => rank(a) - rank(b));
  }

  /** A table with its indexes and comments. */
  createAll(table: Table): string[] {
    const commented = [undefined, ...table.columns].filter((column) => (column ?? table).comment);
    return [
      this.createTable(table),
      ...table.indexes.map((key) => this.createIndex(table, key)),
      ...commented.flatMap((column) => this.comment(table, column)),
    ];
  }

  createTable(table: Table): string {
    const { inlineForeignKeys, tableOptions, comments } = this.#dialect;
    const { primaryKey } = table;
    const lines = table.columns.map((column) => this.column(table, column));
    if (primaryKey && !table.columns.some((column) => declares(this.type(column), "primary key"))) {
      lines.push(this.primaryKey(primaryKey));
    }
    lines.push(...table.uniques.map((key) => this.unique(key)), ...table.checks.map((check) => this.check(check)));
    if (inlineForeignKeys) lines.push(...table.foreignKeys.map((key) => this.foreignKey(key)));
    const body = lines.length > 0 ? `\n  ${lines.join(",\n  ")}\n` : "";
    const comment = table.comment && this.#commentText(table.comment);
    // SQLite keeps the text of a definition only as far as its last word.
    const opening = words("(", comments.form === "remark" && comment);
    const ending = words(`)${tableOptions}`, comment && comments.form === "clause" && `COMMENT=${comment}`);
    return words(`CREATE TABLE ${this.table(table)} ${opening}${body}${ending}`, table.options);
  }

  /** A column's name and all that follows it in `CREATE TABLE` or `ADD COLUMN`. */
  column(table: Table, column: Column): string {
    const { comments, hiddenClause } = this.#dialect;
    const type = this.type(column);
    const keyed = isInPrimaryKey(table, column.name);
    const comment = column.comment && this.#commentText(column.comment);
    const clauses = words(
      column.default !== undefined && `DEFAULT ${this.#dialect.defaultValue(column.default, column)}`,
      (!column.nullable || keyed) && !declares(type, "not null") && "NOT NULL",
      column.hidden && hiddenClause,
      comment && comments.form === "clause" && `COMMENT ${comment}`,
    );
    const definition = clauses ? withClause(type, clauses) : type;
    return words(this.name(column.name), definition, comments.form === "remark" && comment);
  }

  /** Sets or removes the comment of a table or its column. There is no statement where a definition holds it. */
  comment(table: Table, column?: Column): string[] {
    if (this.#dialect.comments.form !== "statement") return [];
    const { comment } = column ?? table;
    const subject = column ? `COLUMN ${this.table(table)}.${this.name(column.name)}` : `TABLE ${this.table(table)}`;
    return [`COMMENT ON ${subject} IS ${comment ? this.#commentText(comment) : "NULL"}`];
  }

  check(check: Check): string {
    return this.#constraint(check, `CHECK (${check.constraint})`);
  }

  primaryKey(key: Key): string {
    return this.#constraint(key, `PRIMARY KEY ${this.#parts(key)}`);
  }

  unique(key: Key): string {
    return this.#constraint(key, `UNIQUE ${this.#parts(key)}`);
  }

  createIndex(table: Table, key: Key): string {
    const name = this.name(key.name ?? "");
    return words(
      "CREATE",
      key.unique && "UNIQUE",
      `INDEX ${name} ON`,
      this.table(table),
      this.#parts(key),
      key.options,
    );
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

  /** A column's type with its options, since some of those, such as a character set, may stand nowhere else. */
  type(column: Column): string {
    const plain = column.columnDefinition ?? this.#dialect.columnType(column);
    const type = words(column.identity ? this.#dialect.identityType(plain) : plain, column.options);
    return words(type, column.checksLength && `CHECK (char_length(${this.name(column.name)}) <= ${column.length})`);
  }

  foreignKey(key: ForeignKey): string {
    const list = (names: readonly string[]): string => `(${names.map((name) => this.name(name)).join(", ")})`;
    const target = `${this.table(key.referencedTable)} ${list(key.referencedColumns)}`;
    const body = key.definition ?? `FOREIGN KEY ${list(key.columns)} REFERENCES ${target}`;
    const action = key.onDelete && !declares(body, "on delete") && `ON DELETE ${key.onDelete.replace("_", " ")}`;
    return this.#constraint(key, words(body, action));
  }

  #commentText(text: string): string {
    const { comments, literal } = this.#dialect;
    return comments.form === "remark" ? `/* ${text.replaceAll("*/", "* /")} */` : literal(text);
  }

  #constraint({ name, options }: Key | ForeignKey | Check, body: string): string {
    return words(name && `CONSTRAINT ${this.name(name)}`, body, options);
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

function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}
