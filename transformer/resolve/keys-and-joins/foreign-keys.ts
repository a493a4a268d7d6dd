// The constraint on a join.

import type { ForeignKeyMapping } from "../../../runtime/mapping.js";
import type { ForeignKeyAnnotation } from "../../model/annotations.js";
import type { Entity, Table } from "../model.js";
import { constraintName, type Names } from "../names.js";
import { report } from "../report.js";
import { defined } from "../steps.js";

/** The constraint that a join in `table` has: the first of `choices` that was written describes it. */
export function foreignKeyOf(
  culprit: Entity,
  table: Table,
  names: Names,
  choices: readonly (ForeignKeyAnnotation | undefined)[],
): ForeignKeyMapping | undefined {
  const [written, ...others] = choices.filter((choice) => choice !== undefined);
  const text = (key: ForeignKeyAnnotation): string =>
    JSON.stringify([key.name?.value, key.value?.value, key.foreignKeyDefinition?.value]);
  if (!written) return {};
  const rival = others.find((other) => text(other) !== text(written));
  if (rival)
    report(
      culprit,
      "conflicting-decorators",
      rival.at,
      'A join has one foreign key, and it is described twice. Keep one "foreignKey".',
      { at: written.at, message: "The other one is here." },
    );
  if (written.value?.value === "NO_CONSTRAINT") {
    const unused = written.name ?? written.foreignKeyDefinition;
    return (
      unused &&
      report(
        culprit,
        "without-effect",
        unused.at,
        "NO_CONSTRAINT leaves the foreign key out, so there is nothing to name or define. Remove this option.",
      )
    );
  }
  table.foreignKeys.push(written);
  return defined({ name: constraintName(names, written.name), definition: written.foreignKeyDefinition?.value });
}
