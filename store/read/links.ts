// The one query that finds what an association holds for any number of owners.
import {
  type Association,
  basicAt,
  type Collection,
  type Column,
  type Elements,
  type Entity,
  isShape,
  leavesOf,
  ownColumns,
  type Relation,
  referencedColumns,
} from "../model/model.js";
import type { SqlColumn, StoreDialect } from "../sql/dialects.js";
import type { Row, Session, Slot } from "../sql/session.js";
import type { Sql } from "../sql/statement.js";
import { type Fingerprint, isComplete, type Tuple } from "../sql/tuples.js";
import { fingerprintReader, type SlotOf } from "./instances.js";
import { SelectList } from "./select-list.js";
import { perExtent, type Selection, selectionOf, selectSql } from "./selection.js";
import { freeName } from "./source.js";

export interface LinkQuery {
  /** Takes what each owner has in its `ownerColumns`. */
  sql(owners: readonly Tuple[]): Sql;
  /** The fingerprint of that tuple for the owner of a row. */
  readonly owner: (row: Row) => Fingerprint;
  /** Where a row has its position or map key. */
  readonly index: Slot | undefined;
}

/** The columns of an owner whose values the rows of an association are found by. */
export function ownerColumns(association: Association, owner: Entity): readonly Column[] {
  const link = association.kind === "relation" ? association.link : association;
  return "owner" in link ? referencedColumns(link.owner, owner) : link.target.columns;
}

export const RELATION_QUERIES = perExtent((relation: Relation, extent): LinkQuery & Selection => {
  const { target, link, collection } = relation;
  const { names, dialect } = target.model;
  const selection = selectionOf(target, extent);
  const { source, list } = selection;
  const inTarget = (column: Column): SqlColumn => source.sqlColumn(column);
  let inLink = inTarget;
  let joins = "";
  if (link.kind === "join-table") {
    const alias = names.quote(freeName("link", [...source.aliases]));
    inLink = ({ sql, mapping }) => ({ sql: `${alias}.${sql}`, mapping });
    const referenced = referencedColumns(link.target, target).map(inTarget);
    const on = link.target.columns.map((column, index) => `${inLink(column).sql} = ${referenced[index]?.sql}`);
    joins = ` join ${link.table} as ${alias} on ${on.join(" and ")}`;
  }
  const columns = link.kind === "own-columns" ? referencedColumns(link.target, target) : link.owner.columns;
  const matched = columns.map(inLink);
  const itemColumns = (path: string): SqlColumn[] => (path ? [basicAt(target, path).column] : target.key).map(inTarget);
  // The id settles ties, so that a collection comes back in the same order each time.
  const order =
    collection && extent === "all"
      ? [...orderOf(dialect, collection, inLink, itemColumns), ...itemColumns("").map(dialect.comparable)]
      : [];
  return {
    ...selection,
    sql: (owners) => (parameters) =>
      selectSql(selection, [parameters.among(matched, owners), ...source.conditions(parameters)], joins) +
      orderSql(order),
    owner: fingerprintReader(columns, (column) => list.column(inLink(column))),
    index: collection?.index && list.column(inLink(collection.index)),
  };
});

export function itemColumnsOf({ item }: Elements): readonly Column[] {
  return isShape(item) ? leavesOf(item.properties).flatMap(ownColumns) : [item];
}

export function elementsQuery(elements: Elements, dialect: StoreDialect): LinkQuery & { readonly slotOf: SlotOf } {
  const { table, owner, item, collection } = elements;
  const list = new SelectList(dialect);
  // In ORDER BY a bare name could be taken for one of the select list.
  const qualified = ({ sql, mapping }: Column): SqlColumn => ({ sql: `item.${sql}`, mapping });
  const slotOf: SlotOf = (column) => list.column(qualified(column));
  for (const column of itemColumnsOf(elements)) slotOf(column);
  const order = orderOf(dialect, collection, qualified, (path) => [
    qualified(isShape(item) ? basicAt(item, path).column : item),
  ]);
  return {
    sql: (owners) => (parameters) =>
      `select ${list} from ${table} as item where ${parameters.among(owner.columns.map(qualified), owners)}${orderSql(order)}`,
    owner: fingerprintReader(owner.columns, slotOf),
    index: collection.index && slotOf(collection.index),
    slotOf,
  };
}

function orderOf(
  dialect: StoreDialect,
  { mapping, index }: Collection,
  inLink: (column: Column) => SqlColumn,
  itemColumns: (path: string) => SqlColumn[],
): string[] {
  const written = (mapping.orderBy ?? []).flatMap(({ path, descending }) =>
    itemColumns(path).map((column) => dialect.comparable(column) + (descending ? " desc" : "")),
  );
  // An item that was linked from the other side has no position, and goes last.
  return index ? [...written, `${inLink(index).sql} is null`, dialect.comparable(inLink(index))] : written;
}

export function orderSql(terms: readonly string[]): string {
  return terms.length > 0 ? ` order by ${terms.join(", ")}` : "";
}

export async function linkedRows(session: Session, query: LinkQuery, owners: readonly Tuple[]): Promise<Row[]> {
  const complete = owners.filter(isComplete);
  return complete.length > 0 ? session.rows(query.sql(complete)) : [];
}
