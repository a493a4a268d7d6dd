// Decides which table an entity is stored in, and so its default name.

import { nameKey } from "../../../schema/identifiers.js";
import { tableKey } from "../../../schema/tables/names.js";
import type { Annotation } from "../../model/annotations.js";
import { asksForAnotherStrategy, isTablePerClass, rootOf } from "../classes/hierarchy.js";
import type { Entity, Table } from "../model.js";
import { defaultName, physicalName, qualifiedName, refersTo } from "../names.js";
import { report } from "../report.js";
import { once } from "../steps.js";
import { addTable, tableName } from "./tables.js";

/** An entity's primary table. That of an abstract `TABLE_PER_CLASS` entity is virtual: it only lends its name. */
export const primaryTable: (entity: Entity) => Table = once((entity: Entity): Table => {
  const { declaration, names, parent } = entity;
  const written = declaration.annotations.Table;
  if (parent && sharesParentTable(entity, primaryTable(parent))) {
    const shared = primaryTable(parent);
    if (written && !namesAnotherTable(entity, written, shared)) shared.declared.push({ annotation: written, names });
    return shared;
  }
  const virtual = isTablePerClass(entity) && declaration.abstract;
  if (virtual && written) {
    report(
      entity,
      "without-effect",
      written.at,
      `@Table makes no table here, because ${declaration.name} is abstract and its hierarchy is TABLE_PER_CLASS. Put it on the concrete subclasses.`,
    );
  }
  return addTable(entity, {
    kind: virtual ? "virtual" : "primary",
    name: tableName(names, written, physicalName(names, defaultName(names, entity.name))),
    label: `the table of ${declaration.name}`,
    at: written?.name?.at ?? declaration.annotations.Entity?.name?.at ?? declaration.at,
    annotation: virtual ? undefined : written,
    names,
  });
});

/** A single-table subclass stays in its parent's table unless it names another, and a joined one if it names that. */
function sharesParentTable(entity: Entity, table: Table): boolean {
  const written = entity.declaration.annotations.Table;
  const { strategy } = entity.hierarchy;
  if (strategy === "TABLE_PER_CLASS") return false;
  if (strategy === "JOINED")
    return Boolean(written?.name) && tableKey(tableName(entity.names, written, "")) === tableKey(table.name);
  if (!written || !namesAnotherTable(entity, written, table)) return true;
  const root = rootOf(entity).declaration;
  const { name } = entity.declaration;
  const declared = root.annotations.Inheritance;
  // Another strategy below the root has been reported, and mending that settles this too.
  if (root.unreadable || entity.hierarchy.entities.some(asksForAnotherStrategy)) return false;
  const { provider } = entity.names;
  if (provider.ignoresSubclassTable) {
    const message = `${provider.label} stores ${name} in ${qualifiedName(table.name)}, the one table of its hierarchy, whatever @Table says. Remove it.`;
    report(entity, "without-effect", written.at, message);
    return true;
  }
  if (declared) {
    report(
      entity,
      "table-in-single-table",
      written.at,
      `${name} cannot have a table of its own: ${root.name} declares SINGLE_TABLE, so its subclasses are stored in ${qualifiedName(table.name)}. Remove @Table. Only if the database has that table, declare @Inheritance({ strategy: "JOINED" }) on ${root.name}.`,
      { at: declared.at, message: "The strategy is declared here." },
    );
  } else {
    report(
      entity,
      "implicit-join",
      written.at,
      `${name} names a table of its own, but ${root.name} declares no inheritance strategy, so that table is joined to ${qualifiedName(table.name)}. Declare @Inheritance({ strategy: "JOINED" }) on ${root.name} to say so. If the database has no such table, remove @Table.`,
      { at: root.at, message: `${root.name} is the root.` },
    );
  }
  return false;
}

function namesAnotherTable({ names }: Entity, written: Annotation<"Table">, { name: shared }: Table): boolean {
  if (written.name && tableKey(tableName(names, written, "")) === tableKey(shared)) return false;
  return (["name", "schema", "catalog"] as const).some((part) => {
    const value = written[part]?.value;
    return value !== undefined && !refersTo(names, value, shared[part] ?? "");
  });
}

/** The parent that an entity's primary table is joined to, if it is. */
export function joinedParent(entity: Entity): Entity | undefined {
  return !isTablePerClass(entity) && primaryTable(entity).owner === entity ? entity.parent : undefined;
}

/** Why an entity's table has its name, for a person. */
export function tableReason(entity: Entity): string {
  const table = primaryTable(entity);
  if (table.kind === "virtual") return "abstract entity of a table-per-class hierarchy";
  if (table.owner !== entity)
    return `${entity.hierarchy.strategy === "JOINED" ? "stays in the table" : "single-table subclass"} of ${table.owner.declaration.name}`;
  const { annotations } = entity.declaration;
  const written = annotations.Table?.name?.value;
  const source = written ? "named by @Table" : annotations.Entity?.name ? "the entity name" : "the class name";
  const cased = nameKey(table.name.name) !== nameKey(written ?? entity.name) && entity.names.naming === "snake_case";
  const name = cased ? `${source}, in snake case` : source;
  if (!entity.parent) return name;
  return `${name}; ${isTablePerClass(entity) ? "table-per-class" : "joined"} subclass of ${entity.parent.declaration.name}`;
}
