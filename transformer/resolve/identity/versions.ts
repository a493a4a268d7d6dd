import { typeLabel } from "../../../schema/definitions.js";
import { attributesOf, storedAttributes } from "../attributes/expansion.js";
import { isIdAttribute } from "../attributes/ids.js";
import { everyAttribute } from "../attributes/paths.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, report } from "../report.js";
import { homeOf, valueColumn } from "../values/basic-values.js";
import { INTEGER_TYPES } from "../values/shapes.js";

/** The name of an entity's version attribute. */
export function versionOf(entity: Entity): string | undefined {
  const version = attributesOf(entity).find(({ annotations }) => annotations.Version);
  for (const attribute of everyAttribute(storedAttributes(entity))) {
    const mark = attribute.annotations.Version;
    if (!mark || attribute.kind !== "basic" || isIdAttribute(attribute)) continue;
    if (version && attribute !== version && !attribute.container) {
      report(
        attribute,
        "invalid-version",
        mark.at,
        `${entity.declaration.name} already has the version "${version.path}", and an entity has only one. Remove this @Version.`,
        { at: version.member.at, message: "The other one is here." },
      );
    } else {
      const problem = versionProblem(attribute);
      if (problem)
        report(attribute, "invalid-version", mark.at, `${labelOf(attribute)} cannot be a version: ${problem}`);
    }
  }
  return version?.path;
}

function versionProblem(attribute: Attribute): string | undefined {
  const column = valueColumn(attribute);
  if (attribute.container) return "it is in an embeddable. Move it to the entity or to a mapped superclass.";
  if (!column) return undefined;
  if (column.enum || column.array || !(INTEGER_TYPES.includes(column.type) || column.type.startsWith("timestamp"))) {
    return `its column is ${column.enum ? "an enum" : typeLabel(column)}. Use a number, a bigint or a Date.`;
  }
  if (homeOf(attribute, attribute.annotations.Column?.table)?.table.kind === "secondary")
    return 'it is in a secondary table. Remove "table".';
  if (!column.insertable || !column.updatable || attribute.member.computed)
    return "it is read-only, so it could not be counted up. Make it writable.";
  return undefined;
}
