import type { Query } from "../catalog/query.js";
import type { Lexicon } from "./script.js";

/** What differs between databases in running migration files. */
export interface MigrationSession {
  readonly lexicon: Lexicon;
  /** Whether a failure undoes the whole run. Otherwise each statement stays, and progress is recorded after each. */
  readonly rollsBack: boolean;
  /** SQL for a row with the `name` of each table in the place where the connection creates tables. */
  readonly tableNames: string;
  /** SQL for that place's `name`, where Kysely would otherwise take another schema's history for this one's. */
  readonly ownSchema?: string;
  /** Runs the work with the connection set so that a migration cannot lose rows unseen, and then sets it back. */
  guard<Result>(query: Query, work: () => Promise<Result>): Promise<Result>;
}
