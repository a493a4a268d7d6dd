// What a live database says of itself, in terms of no dialect. Names are as it stores them.
import type { ForeignKeyMapping } from "../../runtime/mapping.js";
import type { StoredTable } from "../tables/model.js";
import type { Query } from "./query.js";

/** Sends nothing but queries. */
export interface CatalogReader {
  /**
   * The tables, views and sequences of some schemas, among which `""` is wherever the connection looks. By default
   * they are all those of the connection's database.
   */
  listTables(query: Query, schemas?: readonly string[]): Promise<Listed[]>;
  /** Reads at least these tables, views and sequences, of which there is one or more. */
  readCatalog(query: Query, wanted: readonly StoredTable[]): Promise<Catalog>;
}

export interface LiveName {
  readonly schema: string;
  readonly name: string;
  /** Whether the connection finds it without its schema. */
  readonly unqualified: boolean;
}

export interface Listed extends LiveName {
  readonly kind: "table" | "view" | "sequence";
  /** Why its columns cannot be read, as in a view of a table that is gone. */
  readonly unreadable?: string;
}

export interface Catalog {
  readonly tables: readonly LiveTable[];
  readonly sequences: readonly LiveSequence[];
  /** Whether this server has sequences, which MariaDB does and MySQL does not. */
  readonly hasSequences: boolean;
  table(name: StoredTable): LiveTable | undefined;
  sequence(name: StoredTable): LiveSequence | undefined;
}

export interface LiveTable extends LiveName {
  readonly view: boolean;
  /** Set for a view of which the catalog says that it takes no writes. */
  readonly readOnly: boolean;
  /** False where the catalog says that this user may not select from it. */
  readonly readable: boolean;
  readonly comment?: string;
  readonly columns: LiveColumn[];
  readonly keys: LiveKey[];
  readonly checks: LiveCheck[];
}

export interface LiveColumn {
  readonly name: string;
  readonly type: string;
  /** What the type stands for: a domain's type, `enum('a','b')`, or `json` for MariaDB's checked text. Else empty. */
  readonly base: string;
  readonly nullable: boolean;
  /** SQL. */
  readonly default?: string;
  /** Whether it numbers its rows: an identity, a serial, AUTO_INCREMENT or SQLite's row id. */
  readonly identity: boolean;
  /** Whether it refuses any value: a generated column, or an identity that is `GENERATED ALWAYS`. */
  readonly always: boolean;
  /** The SQL of a generated column. */
  readonly expression?: string;
  /** Whether it takes the current time in every update. */
  readonly onUpdate: boolean;
  /** Whether an insert that leaves the column out gives it a value. */
  readonly filled: boolean;
  readonly comment?: string;
}

export interface LiveKey {
  /** Empty where the database keeps none. */
  readonly name: string;
  /** A unique index over only some of the rows is an "index". */
  readonly role: "primary" | "unique" | "index" | "foreign";
  /** Empty for an expression. */
  readonly columns: string[];
  /** For each of `columns`. */
  readonly descending: boolean[];
  /** Whether it covers only some of the rows. */
  readonly partial: boolean;
  /** The rest is for foreign keys. */
  readonly target?: Required<StoredTable>;
  readonly referencedColumns: string[];
  readonly onDelete?: ForeignKeyMapping["onDelete"];
}

export interface LiveCheck {
  readonly name?: string;
  /** SQL, as the database spells it. */
  readonly constraint: string;
}

export interface LiveSequence extends LiveName {
  readonly start: bigint;
  readonly increment: bigint;
  /** Its next value, or the one after those that the server has cached. Absent where this user may not see it. */
  readonly next?: bigint;
}
