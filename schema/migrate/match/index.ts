// Works out what has become of each old entity, table and column. A column is followed by the property that it holds,
// and only then by its name. Nothing else is guessed.
import { Index, type Snapshot } from "../snapshot/model.js";
import { pairByColumn, pairByProperty, voidJoins } from "./cells.js";
import { pairColumns } from "./columns.js";
import { pairEntities } from "./entities.js";
import { Match } from "./match.js";
import { renamesOf } from "./renames.js";
import { pairMainTables, pairOtherTables, unpairBrokenLinks } from "./tables.js";

/** `stated` are as `--rename` takes them. Throws a `MigrationError` for one that names nothing. */
export function matchSnapshots(old: Snapshot, now: Snapshot, stated: readonly string[]): Match {
  const [before, after] = [new Index(old), new Index(now)];
  const renames = renamesOf(stated, before, after);
  const match = new Match(before, after, renames, pairEntities(before, after, renames));
  pairMainTables(match);
  for (const survivor of match.survivors) pairByProperty(match, survivor);
  pairOtherTables(match);
  for (const survivor of match.survivors) pairByColumn(match, survivor);
  voidJoins(match);
  unpairBrokenLinks(match);
  pairColumns(match);
  return match;
}
