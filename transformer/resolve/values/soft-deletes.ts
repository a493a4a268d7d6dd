// @SoftDelete: the column that marks a row as removed.

import type { SoftDeleteMapping } from "../../../runtime/mapping.js";
import { attributesOf } from "../attributes/expansion.js";
import { isIdAttribute } from "../attributes/ids.js";
import { leavesOf } from "../attributes/paths.js";
import { hierarchyAnnotation, isTablePerClass, rootOf } from "../classes/hierarchy.js";
import type { Entity } from "../model.js";
import { physicalName, refersTo } from "../names.js";
import { labelOf, report } from "../report.js";
import { once } from "../steps.js";
import { primaryTable } from "../tables/primary-tables.js";
import { homeOf, valueColumn } from "./basic-values.js";
import { columnShape } from "./column-types.js";
import { makeColumn } from "./columns.js";
import { throughConverter } from "./converters.js";
import type { Value } from "./shapes.js";

export function softDeleteOf(entity: Entity): SoftDeleteMapping | undefined {
  return markerIn(isTablePerClass(entity) ? entity : rootOf(entity));
}

/** `holder` is the entity whose primary table has the column. */
const markerIn = once((holder: Entity): SoftDeleteMapping | undefined => {
  const written = hierarchyAnnotation(holder, "SoftDelete");
  if (!written) return undefined;
  const { names } = rootOf(holder);
  const table = primaryTable(holder);
  const strategy = written.strategy?.value ?? "DELETED";
  const timed = strategy === "TIMESTAMP";
  const name = physicalName(names, written.columnName?.value ?? (strategy === "ACTIVE" ? "active" : "deleted"));
  const at = written.columnName?.at ?? written.at;
  if (timed && written.converter)
    return report(
      holder,
      "conflicting-decorators",
      written.converter.at,
      "Under TIMESTAMP the column holds a time, so there is no boolean to convert. Remove this option.",
    );

  const kind = timed ? "date" : "boolean";
  const twin = leavesOf(attributesOf(holder)).find((attribute) => {
    const column = attribute.kind === "basic" && !isIdAttribute(attribute) && valueColumn(attribute);
    return (
      column &&
      !column.formula &&
      refersTo(names, name, column.name) &&
      homeOf(attribute, attribute.annotations.Column?.table)?.table === table
    );
  });
  const shared = twin && valueColumn(twin);
  if (twin && shared) {
    const converter = written.converter?.value.name ?? shared.converter;
    if (twin.type.kind === kind && converter === shared.converter && (!timed || shared.nullable))
      return { column: { ...shared, insertable: true, updatable: true }, strategy };
    const needs = timed ? "a Date in a nullable column" : `a boolean${converter ? ` that ${converter} converts` : ""}`;
    const message = `${labelOf(twin)} maps ${shared.name}, the column of the soft delete, so it must be ${needs}. Change the property.`;
    return report(holder, "column-type-clash", at, message, { at: twin.member.at, message: "The property is here." });
  }

  const plain: Value = { type: { kind }, column: undefined, enumerated: undefined, temporal: undefined, number: "int" };
  const value = written.converter ? throughConverter(holder, plain, written.converter.value) : plain;
  const shape = value && columnShape({ entity: holder, names, member: { name, at } }, value);
  if (!shape) return undefined;
  const column = makeColumn(table, { name, names, shape, nullable: timed });
  table.claims.push({
    column,
    entity: holder,
    role: "value",
    label: `the soft delete of ${holder.declaration.name}`,
    trail: [at],
  });
  return { column, strategy };
});
