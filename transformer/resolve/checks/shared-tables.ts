// Tables that share a name.

import { tableKey } from "../../../schema/tables/names.js";
import { qualifiedName } from "../names.js";
import { report } from "../report.js";
import { primaryTable } from "../tables/primary-tables.js";
import type { SchemaObject } from "./schema-objects.js";

export function checkTableNames(objects: readonly SchemaObject[]): void {
  const seen = new Map<string, SchemaObject>();
  for (const object of objects) {
    const { owner } = object;
    // Its name may be a default that stands in for one which could not be read, or be reported as empty.
    if (owner.scope.unsound.has(owner.declaration)) continue;
    const first = seen.get(tableKey(object.name));
    if (!first) seen.set(tableKey(object.name), object);
    else if (!followsFromClash(object, first)) {
      first.owner.broken = true;
      report(
        owner,
        "duplicate-table",
        object.at,
        `${qualifiedName(object.name)} is both ${first.label} and ${object.label}. Give one of them another name.`,
        { at: first.at, message: "The other one gets its name here." },
      );
    }
  }
}

/** Two entities with one name or one table also have the same default names for their other tables. */
function followsFromClash({ owner, table, declared }: SchemaObject, first: SchemaObject): boolean {
  if (owner === first.owner) return false;
  if (owner.name === first.owner.name) return true;
  const [mine, theirs] = [primaryTable(owner), primaryTable(first.owner)];
  const isDefault = table?.kind === "link" && !declared[0]?.annotation.name;
  const bothExist = mine !== theirs && mine.kind !== "virtual" && theirs.kind !== "virtual";
  return isDefault && bothExist && tableKey(mine.name) === tableKey(theirs.name);
}
