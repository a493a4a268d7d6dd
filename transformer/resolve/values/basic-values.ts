// The columns of basic values.

import type { ColumnMapping } from "../../../runtime/mapping.js";
import type { Written } from "../../model/location.js";
import { isIdAttribute } from "../attributes/ids.js";
import { itemType } from "../attributes/kinds.js";
import { containersOf } from "../attributes/paths.js";
import type { Attribute, Table } from "../model.js";
import { physicalName, refersTo } from "../names.js";
import { labelOf, report } from "../report.js";
import { once } from "../steps.js";
import { collectionTableOf } from "../tables/collection-tables.js";
import { tableNamed } from "../tables/secondary-tables.js";
import { columnShape, type Value } from "./column-types.js";
import { claimColumn, type Home, isNullable, makeColumn, requiredByType } from "./columns.js";

/** The value of a basic attribute, or the items of a collection of basic values. */
export function basicValue(attribute: Attribute): Value {
  const { Column, Lob, Enumerated, Temporal, Version, GeneratedValue } = attribute.annotations;
  return {
    type: attribute.kind === "element-collection" ? itemType(attribute.type) : attribute.type,
    column: Column,
    lob: Lob,
    enumerated: Enumerated,
    temporal: Temporal,
    number: isIdAttribute(attribute) ? "bigint" : Version ? "int" : "double",
    counted: Boolean(Version) || GeneratedValue?.strategy?.value === "IDENTITY",
  };
}

/** The column that a basic attribute has of its own, or that of a collection's basic items. */
export const valueColumn: (attribute: Attribute) => ColumnMapping | undefined = once((attribute: Attribute) => {
  const value = basicValue(attribute);
  const shape = columnShape(attribute, value);
  const written = value.column;
  const home = homeOf(attribute, written?.table);
  if (!shape || !home) return undefined;
  const isId = isIdAttribute(attribute);
  const choices = [written?.nullable, attribute.annotations.Basic?.optional];
  const nullable = !isId && isNullable(attribute, home, choices, !requiredByType(attribute, value.type));
  const name = physicalName(attribute.names, written?.name?.value ?? attribute.member.name);
  const column = makeColumn(home.table, { name, shape, nullable, written });
  const chosen =
    written?.type ?? written?.length ?? written?.precision ?? written?.columnDefinition ?? value.lob ?? value.temporal;
  claimColumn(attribute, home, column, isId ? "key" : "value", written, { flexible: !isId && !chosen });
  return column;
});

/** The table of an attribute's own columns: its collection's if it is part of one, else one of its entity's. */
export function homeOf(attribute: Attribute, written: Written<string> | undefined): Home | undefined {
  const collection = [...containersOf(attribute), attribute].find(({ kind }) => kind === "element-collection");
  const table = collection
    ? onlyTable(attribute, collectionTableOf(collection), written)
    : tableNamed(attribute, written);
  if (written && table?.kind === "secondary" && (isIdAttribute(attribute) || attribute.annotations.MapsId)) {
    const message = `${labelOf(attribute)} is part of the id, so it must be in the primary table. Remove "table".`;
    return report(attribute, "invalid-id", written.at, message);
  }
  return table && { table, rows: attribute.entity };
}

/** The one table that a column can be in, unless its `table` option names another. */
export function onlyTable(attribute: Attribute, table: Table, written: Written<string> | undefined): Table | undefined {
  if (!written || refersTo(attribute.names, written.value, table.name.name)) return table;
  return report(
    attribute,
    "unknown-table",
    written.at,
    `This column can only be in ${table.name.name}, ${table.label}, not in "${written.value}". Leave "table" out.`,
  );
}
