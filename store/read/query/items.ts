// The rows that hold the items of an association, for loading them and for filtering by them alike.
import type { SqlColumn } from "../../dialects/dialect.js";
import {
  type Association,
  type Column,
  type Elements,
  type Entity,
  indexColumns,
  isShape,
  leavesOf,
  ownColumns,
  type Relation,
  referencedColumns,
} from "../../model/model.js";
import type { Names } from "../../sql/names.js";
import type { Parameters } from "../../sql/parameters.js";
import { type Aliases, equalities, overRow, type Source, visible } from "../sources/source.js";
import { entityScope, type Scope } from "./scope.js";

export interface Items {
  readonly scope: Scope;
  /** A column of the table that says whose an item is, which also has its position or map key. */
  inLink(column: Column): SqlColumn;
  /** The columns of that table that hold what the owner has in its `ownerColumns`. */
  readonly matched: readonly Column[];
  /** To be called last. */
  from(): string;
  /** What keeps out the rows that a read is not to see. */
  conditions(parameters: Parameters): string[];
}

/** The columns of an owner whose values the rows of an association are found by. */
export function ownerColumns(association: Association, owner: Entity | undefined): readonly Column[] {
  const link = association.kind === "relation" ? association.link : association;
  return "owner" in link ? referencedColumns(link.owner, owner as Entity) : link.target.columns;
}

export function itemColumnsOf({ item }: Elements): readonly Column[] {
  return isShape(item) ? leavesOf(item.properties).flatMap(ownColumns) : [item];
}

export function targetItems({ target, link, collection }: Relation, source: Source, aliases: Aliases): Items {
  const inTarget = (column: Column): SqlColumn => source.sqlColumn(column);
  let inLink = inTarget;
  let join = "";
  if (link.kind === "join-table") {
    const alias = aliases("link");
    inLink = ({ sql, mapping }) => ({ sql: `${alias}.${sql}`, mapping });
    const referenced = referencedColumns(link.target, target).map(inTarget);
    const on = equalities(target.model.dialect, referenced, link.target.columns.map(inLink));
    join = ` join ${link.table} as ${alias} on ${on.join(" and ")}`;
  }
  const restriction = collection?.mapping.restriction;
  return {
    scope: entityScope(source),
    inLink,
    matched: link.kind === "own-columns" ? referencedColumns(link.target, target) : link.owner.columns,
    from: () => source.from() + join,
    conditions: (parameters) => [
      ...source.conditions(parameters),
      ...visible(source, parameters),
      ...(restriction === undefined ? [] : [source.restricted(restriction)]),
    ],
  };
}

export function elementItems(elements: Elements, names: Names, alias: string): Items {
  const { table, owner, item, collection, label } = elements;
  const columns = [...itemColumnsOf(elements), ...owner.columns, ...indexColumns(collection)];
  const inTable = ({ sql }: Column): string => `${alias}.${sql}`;
  const over = (sql: string): string => overRow(sql, names, alias, columns, inTable);
  const sqlColumn = (column: Column): SqlColumn => {
    const { mapping } = column;
    return { sql: mapping.formula === undefined ? inTable(column) : over(mapping.formula), mapping };
  };
  const { restriction } = collection.mapping;
  return {
    scope: { label, properties: isShape(item) ? item.properties : [], sqlColumn },
    inLink: sqlColumn,
    matched: owner.columns,
    from: () => `${table} as ${alias}`,
    conditions: () => (restriction === undefined ? [] : [over(restriction)]),
  };
}
