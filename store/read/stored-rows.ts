// What the database holds of rows and of their links, as a write needs to know it: keys, and no objects.

import { append } from "../../schema/groups.js";
import {
  type Association,
  type Column,
  type Entity,
  indexColumns,
  keyRelation,
  type Relation,
} from "../model/model.js";
import type { Row, Session } from "../sql/session.js";
import { type Fingerprint, fingerprint, type Tuple } from "../sql/tuples.js";
import { type LinkQuery, linkedRows, RELATION_QUERIES } from "./includes/link-queries.js";
import { tupleReader } from "./instances.js";
import { rowsByKey, SELECTIONS, type Selection } from "./selection.js";
import { hidesRows } from "./sources/source.js";

export interface StoredRow {
  readonly entity: Entity;
  readonly key: Tuple;
  /** Set when a soft delete or a restriction keeps it from being read. */
  readonly hidden: boolean;
  /** Takes columns that take part in joins. */
  values(columns: readonly Column[]): Tuple;
}

export interface StoredLink extends StoredRow {
  /** The position or map key. */
  readonly index: Tuple;
}

function storedRow(selection: Selection, row: Row): StoredRow {
  const { entity, slotOf } = selection.memberOf(row);
  const values = (columns: readonly Column[]): Tuple => tupleReader(columns, slotOf)(row);
  return { entity, key: values(entity.key), hidden: selection.isHidden(row), values };
}

export async function storedRows(session: Session, entity: Entity, keys: readonly Tuple[]): Promise<StoredRow[]> {
  const selection = SELECTIONS.keys(entity);
  return (await rowsByKey(session, selection, keys)).map((row) => storedRow(selection, row));
}

/** The targets of a relation, by the fingerprint of what their owner has in its `ownerColumns`. `suffix` ends the query. */
export async function storedLinks(
  session: Session,
  relation: Relation,
  owners: readonly Tuple[],
  suffix = "",
): Promise<Map<Fingerprint, StoredLink[]>> {
  const query = RELATION_QUERIES.keys(relation);
  const indexOf = tupleReader(relation.collection ? indexColumns(relation.collection) : [], query.slotOfLink);
  const sql: LinkQuery["sql"] = (tuples) => (parameters) => query.sql(tuples)(parameters) + suffix;
  const links = new Map<Fingerprint, StoredLink[]>();
  for (const row of await linkedRows(session, { ...query, sql }, owners))
    append(links, query.owner(row), { ...storedRow(query, row), index: indexOf(row) });
  return links;
}

/** Tells which of some keys of a map a read would leave out, because they are hidden entities. */
export async function hiddenKeys(
  session: Session,
  association: Association,
  keys: () => readonly Tuple[],
): Promise<(key: Tuple) => boolean> {
  const relation = keyRelation(association);
  if (!relation || !hidesRows(relation.target)) return () => false;
  const targets = await storedLinks(session, relation, keys());
  return (key) => targets.get(fingerprint(key))?.[0]?.hidden === true;
}
