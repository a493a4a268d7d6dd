/** Runs one statement with bound parameters, and gives its rows as objects. */
export type Query = (sql: string, parameters: string[]) => PromiseLike<readonly unknown[]> | readonly unknown[];

/**
 * A Kysely instance or transaction, or a function that runs one statement and gives its rows.
 *
 * @example
 * const database: Queryable = async (sql, parameters) => (await pool.query(sql, parameters)).rows;
 */
export type Queryable =
  Query | { withoutPlugins(): { executeQuery(query: never): Promise<{ readonly rows: readonly unknown[] }> } };

export function queryOf(database: Queryable): Query {
  if (typeof database === "function") return database;
  if (typeof database?.withoutPlugins !== "function") {
    throw new TypeError("inlaid: verifySchema takes a Kysely instance, or a function from SQL to rows.");
  }
  // Plugins rename the keys of rows. The query is Kysely's `CompiledQuery.raw`, spelt out since Kysely is optional.
  const plain = database.withoutPlugins();
  return async (sql, parameters) => {
    const query = { kind: "RawNode", sqlFragments: [sql], parameters: [] };
    return (await plain.executeQuery({ sql, parameters, query, queryId: { queryId: "inlaid" } } as never)).rows;
  };
}

interface Builder {
  selectFrom?(table: string): { selectAll(): { toOperationNode(): { from?: { froms: readonly unknown[] } } } };
}

/** The schema that `withSchema` gave a Kysely instance, if any. It shows only in the queries that the instance builds. */
export function defaultSchemaOf(database: object): string | undefined {
  const from = (database as Builder).selectFrom?.("table").selectAll().toOperationNode().from?.froms[0];
  return (from as { table?: { schema?: { name: string } } } | undefined)?.table?.schema?.name;
}

/** A row whose values are all text, since drivers differ on numbers, booleans and bytes. NULL is empty. */
export type Row<Field extends string> = Readonly<Record<Field, string>>;

export async function select<Field extends string>(
  query: Query,
  sql: string,
  ...parameters: string[]
): Promise<Row<Field>[]> {
  const rows = await query(sql, parameters);
  if (!Array.isArray(rows) || rows.some(Array.isArray)) {
    throw new TypeError("inlaid: the function given to verifySchema must return the rows, as an array of objects.");
  }
  const asText = (row: object) => Object.entries(row).map(([field, value]) => [field, String(value ?? "")]);
  return rows.map((row) => Object.fromEntries(asText(row)));
}
