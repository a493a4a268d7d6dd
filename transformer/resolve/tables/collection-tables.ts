import type { Attribute, Table } from "../model.js";
import { compoundName, defaultName } from "../names.js";
import { labelOf } from "../report.js";
import { once } from "../steps.js";
import { addTable, tableName } from "./tables.js";

/** The table of an element collection, by default named after its entity and its attribute. */
export const collectionTableOf: (attribute: Attribute) => Table = once((attribute: Attribute) => {
  const { entity, names, member } = attribute;
  const annotation = attribute.annotations.CollectionTable;
  const name = compoundName(names, entity.name, defaultName(names, member.name));
  return addTable(entity, {
    kind: "link",
    name: tableName(names, annotation, name),
    label: `the collection table of ${labelOf(attribute)}`,
    at: annotation?.name?.at ?? member.at,
    annotation,
    names,
  });
});
