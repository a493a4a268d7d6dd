// The constraint on a join.

import type { ColumnMapping, ForeignKeyMapping } from "../../../runtime/mapping.js";
import type { Annotation, ForeignKeyAnnotation } from "../../model/annotations.js";
import type { Entity, Table } from "../model.js";
import { constraintName, type Names } from "../names.js";
import { report } from "../report.js";
import { defined } from "../steps.js";
import { textOf } from "../tables/tables.js";

/** The constraint that a join in `table` has: the first of `choices` that was written describes it. */
export function foreignKeyOf(
  culprit: Entity,
  table: Table,
  names: Names,
  choices: readonly (ForeignKeyAnnotation | undefined)[],
): ForeignKeyMapping | undefined {
  const [written, ...others] = choices.filter((choice) => choice !== undefined);
  const text = (key: ForeignKeyAnnotation): string =>
    JSON.stringify([key.name?.value, key.value?.value, key.foreignKeyDefinition?.value, key.options?.value]);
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
    const unused = written.name ?? written.foreignKeyDefinition ?? written.options;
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
  return defined({
    name: constraintName(names, written.name),
    definition: written.foreignKeyDefinition?.value,
    options: textOf(written.options),
  });
}

/** A foreign key with what `@OnDelete` asks of it. `written` are all that bear on it, from either side of a relation. */
export function withDeleteAction(
  culprit: Entity,
  foreignKey: ForeignKeyMapping | undefined,
  columns: readonly ColumnMapping[],
  written: readonly (Annotation<"OnDelete"> | undefined)[],
): ForeignKeyMapping | undefined {
  const [first, ...others] = written.filter((annotation) => annotation?.action) as Annotation<"OnDelete">[];
  const action = first?.action?.value;
  if (!first || !action) return foreignKey;
  const rival = others.find((other) => other.action?.value !== action);
  const required = columns.find(({ nullable }) => !nullable);
  if (rival) {
    const message =
      "The two sides of this relation share one foreign key, and ask it for different actions. Keep one @OnDelete.";
    report(culprit, "conflicting-decorators", rival.at, message, { at: first.at, message: "The other one is here." });
  } else if (action === "NO_ACTION") return foreignKey;
  else if (!foreignKey || foreignKey.definition) {
    const reason = foreignKey
      ? '"foreignKeyDefinition" is the whole constraint. Write ON DELETE there'
      : "this join has no foreign key. Remove it";
    report(culprit, "without-effect", first.at, `@OnDelete has no effect, because ${reason}.`);
  } else if (action === "SET_NULL" && required) {
    report(
      culprit,
      "conflicting-decorators",
      first.at,
      `SET_NULL cannot work, because ${required.name} is NOT NULL. Choose another action.`,
    );
  } else return { ...foreignKey, onDelete: action };
  return foreignKey;
}
