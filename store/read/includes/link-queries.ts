// The one query that finds what an association holds for any number of owners.
import type { StoreDialect } from "../../dialects/dialect.js";
import { fail, show } from "../../errors.js";
import { type Association, type Elements, indexColumns, type Relation, referencedColumns } from "../../model/model.js";
import { isFreeText } from "../../sql/column-types.js";
import { Names } from "../../sql/names.js";
import type { Sql } from "../../sql/parameters.js";
import type { Row, Session, Slot } from "../../sql/session.js";
import { type Fingerprint, isComplete, type Tuple } from "../../sql/tuples.js";
import { fingerprintReader, type SlotOf } from "../instances.js";
import { elementItems, type Items, itemColumnsOf, targetItems } from "../query/items.js";
import { itemSortKeys, keysOf, orderSql, sortTerms } from "../query/order.js";
import { type Statement, statement, whereSql } from "../query/statement.js";
import { itemCondition } from "../query/where.js";
import { SelectList } from "../select-list.js";
import { perExtent, type Selection, selectionOf } from "../selection.js";
import { ownNames, sourceOf } from "../sources/index.js";
import type { Choice } from "./wanted.js";

export interface LinkQuery {
  /** Takes what each owner has in its `ownerColumns`. */
  sql(owners: readonly Tuple[], choice?: Choice & { readonly session: Session }): Sql;
  /** The fingerprint of that tuple for the owner of a row. */
  readonly owner: (row: Row) => Fingerprint;
  /** Where a row has its position or map key, if that is one column. */
  readonly index: Slot | undefined;
  /** Where a row has any of the collection's `indexColumns`. */
  readonly slotOfLink: SlotOf;
  /** Throws for a row that only a collation joins to its link, which no write could then find. */
  readonly check?: (row: Row) => void;
}

export const RELATION_QUERIES = perExtent((relation: Relation, extent): LinkQuery & Selection => {
  const restriction = relation.collection?.mapping.restriction;
  const aliases = ownNames(relation.target, restriction);
  const source = sourceOf(relation.target, aliases);
  const selection = selectionOf(source, extent, restriction);
  const items = targetItems(relation, source, aliases);
  const seen = extent === "all" ? items : { ...items, conditions: source.conditions };
  const query = linkQuery(relation, seen, selection.list, extent === "all");
  return { ...selection, ...query, check: spellingCheck(relation, selection, query) };
});

function spellingCheck(relation: Relation, { source, list }: Selection, query: LinkQuery): LinkQuery["check"] {
  const { link, target } = relation;
  if (link.kind !== "join-table" || !link.target.columns.some(({ mapping }) => isFreeText(mapping))) return undefined;
  const linked = fingerprintReader(link.target.columns, query.slotOfLink);
  const own = fingerprintReader(referencedColumns(link.target, target), (column) =>
    list.column(source.sqlColumn(column)),
  );
  return (row) => void (linked(row) === own(row) || misspelt(relation, own(row)));
}

export function misspelt({ label }: Association, key: Fingerprint): never {
  fail(`${label}: the database joins the key ${show(key)} to one that is spelt differently. Make the two equal.`);
}

export function elementsQuery(elements: Elements, dialect: StoreDialect): LinkQuery & { readonly slotOf: SlotOf } {
  const list = new SelectList(dialect);
  // In ORDER BY a bare name could be taken for one of the select list.
  const query = linkQuery(elements, elementItems(elements, new Names(dialect.schema, undefined), "item"), list, true);
  for (const column of itemColumnsOf(elements)) query.slotOfLink(column);
  return { ...query, slotOf: query.slotOfLink };
}

function linkQuery(association: Association, items: Items, list: SelectList, isOrdered: boolean): LinkQuery {
  const { collection } = association;
  const slotOfLink: SlotOf = (column) => list.column(items.inLink(column));
  for (const column of collection ? indexColumns(collection) : []) slotOfLink(column);
  return {
    slotOfLink,
    owner: fingerprintReader(items.matched, slotOfLink),
    index: collection?.index && slotOfLink(collection.index),
    sql: (owners, choice) =>
      statement((statement) => {
        const { parameters } = statement;
        const conditions = [
          parameters.joining(items.matched.map(items.inLink), owners),
          ...items.conditions(parameters),
        ];
        if (choice?.where !== undefined)
          conditions.push(itemCondition(choice.session, association, items.scope, choice.where, statement));
        const order = isOrdered ? orderOf(association, items, choice?.orderBy, statement) : [];
        return `select ${list} from ${items.from()}${whereSql(conditions)}${orderSql(order)}`;
      }),
  };
}

/** The order that a call asks for, and then the mapping's. */
function orderOf(association: Association, { scope, inLink }: Items, asked: unknown, statement: Statement): string[] {
  if (!association.collection) return [];
  const { mapping, index } = association.collection;
  const { dialect } = statement.parameters;
  const mapped = (mapping.orderBy ?? []).map(({ path, descending }) =>
    (path ? path.split(".") : []).reduceRight<unknown>(
      (inner, name) => ({ [name]: inner }),
      descending ? "desc" : "asc",
    ),
  );
  const written = [asked ?? [], ...mapped].flatMap((orderBy) => itemSortKeys(association, scope, orderBy, statement));
  return [
    ...sortTerms(written, dialect),
    // An item that was linked from the other side has no position, and goes last.
    ...(index ? [`${inLink(index).sql} is null`, dialect.order(inLink(index), false)].flat() : []),
    // The id settles ties, so that a collection comes back in the same order each time.
    ...(association.kind === "relation" ? sortTerms(keysOf(scope, association.target.key), dialect) : []),
  ];
}

export async function linkedRows(
  session: Session,
  query: LinkQuery,
  owners: readonly Tuple[],
  choice?: Choice,
): Promise<Row[]> {
  const complete = owners.filter(isComplete);
  const rows = complete.length > 0 ? await session.rows(query.sql(complete, choice && { ...choice, session })) : [];
  if (query.check) for (const row of rows) query.check(row);
  return rows;
}
