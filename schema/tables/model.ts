// The database objects that a set of mappings needs, in terms of no dialect. Names are as written.
import type { ColumnMapping, TableName } from "../../runtime/mapping.js";

/** Where a database keeps a table or sequence. Without a `schema` it is wherever the connection looks. */
export interface StoredTable {
  readonly schema?: string;
  readonly name: string;
}

export interface Column
  extends Pick<
    ColumnMapping,
    "name" | "type" | "length" | "precision" | "scale" | "columnDefinition" | "nullable" | "valueType" | "enum"
  > {
  readonly identity?: true;
  /** Set by a dialect that has to give it a type without a limit, so that a check enforces `length` instead. */
  readonly checksLength?: true;
  /** Set when the mapping gives only its name. Its size and nullability may differ in a schema that another tool made. */
  readonly implied?: true;
}

export interface KeyPart {
  /** Spelt as in the table's `columns`. */
  readonly name: string;
  readonly descending?: boolean;
  /** Set by a dialect that can index only this much of each value. */
  readonly prefix?: number;
}

/** A primary key, a unique constraint or an index. */
export interface Key {
  /** The declared name, if any. */
  readonly name?: string;
  readonly columns: readonly KeyPart[];
  readonly unique: boolean;
  /** Set when the mapping does not ask for it. A schema that another tool made is complete without it. */
  readonly implied?: true;
}

export interface Join {
  readonly columns: readonly string[];
  readonly referencedTable: TableName;
}

export interface ForeignKey extends Join {
  readonly name?: string;
  /** In the order of the key that they meet. */
  readonly referencedColumns: readonly string[];
  /** SQL that takes the place of `FOREIGN KEY … REFERENCES …`. */
  readonly definition?: string;
}

export interface Table extends TableName {
  /** The primary key's first, then those of each entity from the root of its hierarchy down. */
  readonly columns: readonly Column[];
  readonly primaryKey?: Key;
  readonly uniques: readonly Key[];
  readonly indexes: readonly Key[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The joins that no foreign key enforces. They make no SQL. */
  readonly looseJoins?: readonly Join[];
}

export interface Sequence extends TableName {
  readonly initialValue: number;
  readonly allocationSize: number;
}

/** Both lists are sorted by name. */
export interface Schema {
  readonly tables: readonly Table[];
  readonly sequences: readonly Sequence[];
}
