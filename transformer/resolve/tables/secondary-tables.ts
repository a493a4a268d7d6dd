import type { Annotation } from "../../model/annotations.js";
import type { Written } from "../../model/location.js";
import { didYouMean } from "../../model/suggest.js";
import { isTablePerClass, storedParent } from "../classes/hierarchy.js";
import type { Attribute, Entity, Table } from "../model.js";
import { physicalName, placed, refersTo } from "../names.js";
import { report } from "../report.js";
import { once } from "../steps.js";
import { primaryTable } from "./primary-tables.js";
import { addTable } from "./tables.js";

export interface SecondaryTable {
  readonly table: Table;
  readonly annotation: Annotation<"SecondaryTable">;
}

/** The secondary tables that an entity declares itself. */
export const secondaryTables: (entity: Entity) => readonly SecondaryTable[] = once((entity: Entity) => {
  const { declaration, names } = entity;
  return (declaration.annotations.SecondaryTable ?? []).flatMap((annotation) => {
    if (!annotation.name) return [];
    if (isTablePerClass(entity) && (declaration.abstract || entity.subclasses.length > 0)) {
      report(
        entity,
        "conflicting-decorators",
        annotation.at,
        `Under TABLE_PER_CLASS each subclass of ${declaration.name} keeps all its columns in its own table, so it cannot inherit a secondary table. Remove @SecondaryTable, or use JOINED.`,
      );
    }
    const table = addTable(entity, {
      kind: "secondary",
      name: placed(names, physicalName(names, annotation.name.value), annotation),
      label: `a secondary table of ${declaration.name}`,
      at: annotation.name.at,
      annotation,
      names,
    });
    return [{ table, annotation }];
  });
});

/** The table that a column's `table` option names among those of its entity, or else the primary one. */
export function tableNamed(attribute: Attribute, written: Written<string> | undefined): Table | undefined {
  const primary = primaryTable(attribute.entity);
  if (!written) return primary;
  const candidates = [primary];
  let unreadable = false;
  for (let entity: Entity | undefined = attribute.entity; entity; entity = storedParent(entity)) {
    candidates.push(...secondaryTables(entity).map(({ table }) => table));
    unreadable ||= Boolean(entity.declaration.unreadable);
  }
  const found = candidates.find(({ name }) => refersTo(attribute.names, written.value, name.name));
  if (found || unreadable || (isTablePerClass(attribute.entity) && attribute.entity.parent?.broken)) return found;
  const hint = didYouMean(
    written.value,
    candidates.map(({ name }) => name.name),
  );
  return report(
    attribute,
    "unknown-table",
    written.at,
    `${attribute.entity.declaration.name} has no table "${written.value}".${hint} Declare it with @SecondaryTable on the class, or leave "table" out.`,
  );
}
