// What a database says of itself. Each dialect's queries give the same rows, which are put together here.
import type { StoredTable } from "../tables/model.js";
import type { Query, Row } from "./query.js";

/** Flags are "1" or "0". `unqualified` is set where the connection finds the table without its schema. */
export type ColumnField =
  "schema" | "table" | "unqualified" | "view" | "name" | "type" | "base" | "nullable" | "filled" | "identity";

/** One column of a key, in order. `name` is empty for an expression. The last three are for foreign keys. */
export type KeyField = "schema" | "table" | "id" | "role" | "name" | "targetschema" | "target" | "targetname";

export type SequenceField = "schema" | "name" | "unqualified" | "increment";

export interface CatalogRows {
  readonly columns: readonly Row<ColumnField>[];
  readonly keys: readonly Row<KeyField>[];
  readonly sequences: readonly Row<SequenceField>[];
  /** Equal for two names of tables or schemas that this server takes for the same. */
  fold(name: string): string;
}

/** Reads at least these tables and sequences, of which there is one or more. */
export type CatalogReader = (query: Query, wanted: readonly StoredTable[]) => Promise<CatalogRows>;

export interface LiveColumn {
  readonly name: string;
  readonly type: string;
  /** What a type that a user defined stands for. Empty for any other. */
  readonly base: string;
  readonly nullable: boolean;
  /** Whether an insert that leaves the column out gives it a value. */
  readonly filled: boolean;
  readonly identity: boolean;
}

export interface LiveKey {
  /** "primary", "unique", "index" or "foreign". A unique index over only some of the rows is an "index". */
  readonly role: string;
  readonly columns: string[];
  readonly target: LiveTable | undefined;
  readonly referencedColumns: string[];
}

export interface LiveTable {
  readonly view: boolean;
  readonly columns: LiveColumn[];
  readonly keys: Map<string, LiveKey>;
}

export class Catalog {
  readonly #rows: CatalogRows;
  readonly #tables = new Map<string, LiveTable>();

  constructor(rows: CatalogRows) {
    this.#rows = rows;
    for (const row of rows.columns) {
      const place = { schema: row.schema, name: row.table };
      const table: LiveTable = this.table(place) ?? { view: row.view === "1", columns: [], keys: new Map() };
      this.#tables.set(this.#key(place), table);
      if (row.unqualified === "1") this.#tables.set(this.#key({ name: row.table }), table);
      const flags = { nullable: row.nullable === "1", filled: row.filled === "1", identity: row.identity === "1" };
      // A table without columns is one row without a name.
      if (row.name) table.columns.push({ name: row.name, type: row.type, base: row.base, ...flags });
    }
    for (const row of rows.keys) {
      const keys = this.table({ schema: row.schema, name: row.table })?.keys;
      const id = `${row.role} ${row.id}`;
      const target = this.table({ schema: row.targetschema, name: row.target });
      const key: LiveKey = keys?.get(id) ?? { role: row.role, columns: [], target, referencedColumns: [] };
      key.columns.push(row.name);
      key.referencedColumns.push(row.targetname);
      keys?.set(id, key);
    }
  }

  table(name: StoredTable): LiveTable | undefined {
    return this.#tables.get(this.#key(name));
  }

  /** Nothing when there is no such sequence. */
  incrementOf({ schema, name }: StoredTable): string | undefined {
    const isPlaced = (row: Row<SequenceField>): boolean => (schema ? row.schema === schema : row.unqualified === "1");
    return this.#rows.sequences.find((row) => row.name === name && isPlaced(row))?.increment;
  }

  #key({ schema = "", name }: StoredTable): string {
    return this.#rows.fold(`${schema}\0${name}`);
  }
}
