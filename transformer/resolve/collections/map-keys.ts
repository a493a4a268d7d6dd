// What keys a map.

import type { ColumnMapping } from "../../../runtime/mapping.js";
import type { Annotation } from "../../model/annotations.js";
import type { TypeDescription } from "../../model/declarations.js";
import { attributesOf } from "../attributes/expansion.js";
import { idAttributes } from "../attributes/ids.js";
import { findAttribute, isInCollection, suggestPath } from "../attributes/paths.js";
import type { Attribute, Entity } from "../model.js";
import { nameOr } from "../names.js";
import { labelOf, report, typeText } from "../report.js";
import { onlyTable } from "../values/basic-values.js";
import { columnShape } from "../values/column-types.js";
import { claimColumn, type Home, isNullable, makeColumn } from "../values/columns.js";

export function keyPath(
  attribute: Attribute,
  { name, at }: Annotation<"MapKey">,
  keyType: TypeDescription,
  target: Entity,
): string | undefined {
  const attributes = attributesOf(target);
  const ids = idAttributes(target);
  const found = name ? findAttribute(attributes, name.value) : ids[0];
  const wrong = (message: string): undefined => report(attribute, "invalid-path", name?.at ?? at, message);
  if (found?.kind === "invalid" || (!found && !name)) return undefined;
  if (!found)
    return wrong(
      `${target.declaration.name} has no persistent field "${name?.value}" to key the map.${suggestPath(attributes, name?.value ?? "") || " Name one of its basic fields."}`,
    );
  if (found.kind !== "basic" || (!name && ids.length > 1) || isInCollection(found, attribute)) {
    return wrong(
      `A Map compares objects by identity, so its keys must be one basic value, and ${name ? labelOf(found) : `the id of ${target.declaration.name}`} is not. Name a basic field in @MapKey.`,
    );
  }
  if (primitiveOf(found.type) !== primitiveOf(keyType)) {
    return wrong(
      `The map's keys are of type ${typeText(keyType)}, but ${labelOf(found)} is of type ${typeText(found.type)}. Make the two agree.`,
    );
  }
  return found.path;
}

function primitiveOf(type: TypeDescription): string {
  return type.kind === "enum" ? typeof type.members[0]?.value : type.kind;
}

export function mapKeyColumn(attribute: Attribute, home: Home, type: TypeDescription): ColumnMapping | undefined {
  const { MapKeyColumn: written, MapKeyEnumerated: enumerated, MapKeyTemporal: temporal } = attribute.annotations;
  if (type.kind === "class" || type.kind === "structure" || "element" in type) {
    return report(
      attribute,
      "unmappable-type",
      attribute.member.at,
      `The keys of "${attribute.member.name}" are of type ${typeText(type)}, but a Map compares objects by identity, so its keys must be basic values. Key it by a string, a number or an enum.`,
    );
  }
  const shape = columnShape(attribute, { type, column: written, enumerated, temporal, number: "double" });
  if (!shape || !onlyTable(attribute, home.table, written?.table)) return undefined;
  // In the target's table the column is NULL for the rows that are in no map.
  const nullable = isNullable(attribute, home, [written?.nullable], home.table.kind !== "link");
  const name = nameOr(attribute.names, written?.name, attribute.member.name, "KEY");
  const column = makeColumn(home.table, { name, shape, nullable, written });
  claimColumn(attribute, home, column, "value", written);
  return column;
}
