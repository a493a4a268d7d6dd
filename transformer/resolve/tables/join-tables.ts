// The join table of a relation, and its default name.

import { spell } from "../../model/providers.js";
import { containersOf } from "../attributes/paths.js";
import type { Attribute, Entity, Table } from "../model.js";
import { compoundName } from "../names.js";
import { labelOf } from "../report.js";
import { primaryTable } from "./primary-tables.js";
import { addTable, tableName } from "./tables.js";

export function joinTableOf(attribute: Attribute, target: Entity): Table {
  const { entity, names, member } = attribute;
  const annotation = attribute.annotations.JoinTable;
  // JPA names a join table after both tables, and Spring Boot after the owner's table and the attribute.
  const ofTables = attribute.type.kind === "map" ? names.provider.collections.mapJoinTable : "{target}";
  const pattern = names.naming === "snake_case" ? "{property}" : ofTables;
  const suffix = spell(pattern, { property: member.name, target: primaryTable(target).name.name });
  const name = compoundName(names, primaryTable(entity).name.name, suffix);
  const outermost = containersOf(attribute)[0] ?? attribute;
  return addTable(entity, {
    kind: "link",
    name: tableName(names, annotation, name),
    label: `the join table of ${labelOf(attribute)}`,
    at: annotation?.name?.at ?? outermost.member.at,
    annotation,
    names,
  });
}
