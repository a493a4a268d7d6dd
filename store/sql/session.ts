import { CompiledQuery, type Kysely, type QueryResult } from "kysely";
import type { StoreDialect } from "../dialects/dialect.js";
import { Parameters, type Sql } from "./statement.js";

/** The name under which a row has a value. */
export type Slot = string;
export type Row = Readonly<Record<Slot, unknown>>;

/** The store names tables that no Kysely type describes. */
// biome-ignore lint/suspicious/noExplicitAny: Kysely's own way to say "any table, any column".
export type AnyDatabase = any;

/** Runs statements on a Kysely instance or in one of its transactions. */
export class Session {
  readonly db: Kysely<AnyDatabase>;
  readonly dialect: StoreDialect;

  constructor(db: Kysely<AnyDatabase>, dialect: StoreDialect) {
    // A plugin that renames keys or parses JSON would change rows behind the codecs' back.
    this.db = db.withoutPlugins();
    this.dialect = dialect;
  }

  run(sql: Sql): Promise<QueryResult<Row>> {
    const parameters = new Parameters(this.dialect);
    return this.db.executeQuery<Row>(CompiledQuery.raw(sql(parameters), parameters.values));
  }

  async rows(sql: Sql): Promise<Row[]> {
    return (await this.run(sql)).rows;
  }

  /** How many rows an `UPDATE` or a `DELETE` found. */
  async matched(sql: Sql): Promise<number> {
    return Number((await this.run(sql)).numAffectedRows);
  }
}

/** The schema that `withSchema` gave a Kysely instance, if any. */
export function defaultSchemaOf(db: Kysely<AnyDatabase>): string | undefined {
  const from = db.selectFrom("table").selectAll().toOperationNode().from?.froms[0];
  return (from as { table?: { schema?: { name: string } } } | undefined)?.table?.schema?.name;
}

/** What stands for a database: the same for a Kysely instance, its transactions and what `withSchema` makes of it. */
export function databaseOf(db: Kysely<AnyDatabase>): object {
  return db.getExecutor().adapter;
}
