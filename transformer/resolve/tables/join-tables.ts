// The join table of a relation, and its default name.

import { containersOf } from "../attributes/paths.js";
import type { Attribute, Entity, Table } from "../model.js";
import { nameOr, placed } from "../names.js";
import { labelOf } from "../report.js";
import { primaryTable } from "./primary-tables.js";
import { addTable } from "./tables.js";

export function joinTableOf(attribute: Attribute, target: Entity): Table {
  const { entity, names, member } = attribute;
  const annotation = attribute.annotations.JoinTable;
  // JPA names a join table after both tables, and Spring Boot after the owner's table and the attribute.
  const suffix = names.naming === "snake_case" ? member.name : primaryTable(target).name.name;
  const name = nameOr(names, annotation?.name, primaryTable(entity).name.name, suffix);
  const outermost = containersOf(attribute)[0] ?? attribute;
  return addTable(entity, {
    kind: "link",
    name: placed(names, name, annotation),
    label: `the join table of ${labelOf(attribute)}`,
    at: annotation?.name?.at ?? outermost.member.at,
    annotation,
    names,
  });
}
