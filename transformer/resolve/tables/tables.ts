// Tables of every kind, with the constraints declared on them.

import type { IndexMapping, TableMapping, TableName } from "../../../runtime/mapping.js";
import type { Annotation } from "../../model/annotations.js";
import type { Location } from "../../model/location.js";
import type { Entity, Table } from "../model.js";
import { constraintName, type Names, physicalName } from "../names.js";
import { defined, once } from "../steps.js";

interface TableSpec {
  readonly kind: Table["kind"];
  readonly name: TableName;
  readonly label: string;
  readonly at: Location;
  readonly annotation: Annotation<"Table"> | undefined;
  readonly names: Names;
}

export function addTable(owner: Entity, { annotation, names, ...spec }: TableSpec): Table {
  const table = { ...spec, owner, declared: annotation ? [{ annotation, names }] : [], claims: [], foreignKeys: [] };
  owner.scope.tables.push(table);
  return table;
}

/** Every entity's primary table must be settled first, since a subclass may add constraints to a shared one. */
export const tableMapping: (table: Table) => TableMapping = once((table: Table) =>
  describeTable(table.name, table.declared),
);

export function describeTable(name: TableName, declared: Table["declared"]): TableMapping {
  const uniqueConstraints = declared.flatMap(({ annotation, names }) =>
    (annotation.uniqueConstraints ?? []).map((constraint) =>
      defined({
        name: constraintName(names, constraint.name),
        columnNames: (constraint.columnNames ?? []).map(({ value }) => physicalName(names, value)),
      }),
    ),
  );
  const indexes = declared.flatMap(({ annotation, names }) =>
    (annotation.indexes ?? []).map((index) =>
      defined({
        name: constraintName(names, index.name),
        columns: indexColumns(names, index.columnList?.value ?? ""),
        unique: index.unique?.value ?? false,
      }),
    ),
  );
  return { ...name, uniqueConstraints, ...(indexes.length > 0 && { indexes }) };
}

export function indexColumns(names: Names, columnList: string): IndexMapping["columns"] {
  return parseOrdering(columnList).map(({ name, descending }) => ({ name: physicalName(names, name), descending }));
}

/** Splits `a, "b,c" DESC`, the syntax of an index's `columnList` and of `@OrderBy`. */
export function parseOrdering(list: string): { name: string; descending: boolean }[] {
  return list.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((item) => {
    const direction = /(?:^|\s)(asc|desc)$/i.exec(item.trim());
    return {
      name: item.trim().slice(0, direction?.index).trim(),
      descending: direction?.[1]?.toLowerCase() === "desc",
    };
  });
}
