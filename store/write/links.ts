// Writes the links of relations that are stored in a join table or in their targets' rows.

import { cached } from "../cache.js";
import { fail } from "../errors.js";
import { groupBy } from "../groups.js";
import { type Column, type Relation, referencedColumns } from "../model/model.js";
import { hasId, referenceTo, type Subject } from "../model/values.js";
import type { Session } from "../sql/session.js";
import { type Change, type Changes, type Item, writesLinks } from "./changes.js";
import { type Graph, savedPointer } from "./graph.js";
import type { Placement } from "./rows.js";
import { type Cell, cellsOf, insertRows, outsideKey, setColumns } from "./statements.js";

/** For each new object, its places in the collections that are stored in its row. They are inserted with it. */
export type Placements = Map<Subject, Map<Relation, Placement>>;

export function placementsOf(changes: Changes, graph: Graph): Placements {
  const placements: Placements = new Map();
  for (const [relation, list] of changes) {
    if (relation.link.kind !== "target-columns" || !writesLinks(relation)) continue;
    for (const { owner, added } of list) {
      for (const { instance, index } of added) {
        const entry = graph.get(instance);
        if (!entry?.isNew) continue;
        const own = cached(placements, entry, () => new Map<Relation, Placement>());
        if (own.has(relation))
          fail(
            `two objects hold the same ${entry.entity.label} in ${relation.label}, and its row can point at only one.`,
          );
        own.set(relation, { owner, index });
      }
    }
  }
  return placements;
}

export async function unlink(
  session: Session,
  relation: Relation,
  { owner, stale, dropped, orphans }: Change,
): Promise<void> {
  const { link, attribute, collection } = relation;
  if (attribute.mappedBy || link.kind === "own-columns" || stale.length === 0) return;
  if (link.kind === "join-table") {
    const targets = stale.map((row) => row.values(referencedColumns(link.target, row.entity)));
    await session.run(
      (parameters) =>
        `delete from ${link.table} where ${parameters.equal(link.owner.columns, referenceTo(link.owner, owner))} ` +
        `and ${parameters.among(link.target.columns, targets)}`,
    );
    return;
  }
  const doomed = new Set(orphans);
  const columns = [...link.owner.columns, ...(collection?.index ? [collection.index] : [])].filter(isUpdatable);
  for (const [entity, rows] of groupBy(
    dropped.filter((row) => !doomed.has(row)),
    (row) => row.entity,
  )) {
    const cells = cellsOf(outsideKey(entity, columns), undefined);
    if (cells.length > 0)
      await setColumns(
        session,
        entity,
        rows.map(({ key }) => key),
        cells,
      );
  }
}

function isUpdatable({ mapping }: Column): boolean {
  return mapping.updatable;
}

export async function link(
  session: Session,
  relation: Relation,
  changes: readonly Change[],
  graph: Graph,
  placements: Placements,
): Promise<void> {
  const { link, collection } = relation;
  const indexColumns = collection?.index ? [collection.index] : [];
  if (link.kind === "own-columns" || !writesLinks(relation)) return;
  if (link.kind === "join-table") {
    const columns = [...link.owner.columns, ...link.target.columns, ...indexColumns];
    const rows = changes.flatMap(({ owner, added }) =>
      added.map(({ instance, index }) => [
        ...referenceTo(link.owner, owner),
        ...savedPointer(relation, instance),
        ...indexColumns.map(() => index),
      ]),
    );
    if (columns.some(({ mapping }) => mapping.insertable)) await insertRows(session, link.table, columns, rows);
    return;
  }
  const inverse = relation.attribute.mappedBy !== undefined;
  for (const { owner, added } of changes) {
    const pointer = referenceTo(link.owner, owner);
    const isPending = (item: Item): boolean => {
      const entry = graph.get(item.instance);
      return entry?.isNew ? !placements.get(entry)?.has(relation) : !inverse || hasId(item);
    };
    // Items without a position all get the same values, and so one statement.
    for (const items of groupBy(added.filter(isPending), (item) => (collection?.index ? item : item.entity)).values()) {
      const { entity, index, instance } = items[0] as Item;
      const isNew = graph.get(instance)?.isNew;
      const cells: Cell[] = [
        ...(inverse ? [] : cellsOf(link.owner.columns, pointer)),
        ...cellsOf(indexColumns, [index]),
      ].filter(
        ([column]) =>
          (isNew ? column.mapping.insertable : column.mapping.updatable) && outsideKey(entity, [column]).length > 0,
      );
      const keys = items.map((item) => savedPointer(relation, item.instance));
      const found = cells.length > 0 ? await setColumns(session, entity, keys, cells) : keys.length;
      if (found < keys.length && !inverse)
        fail(
          `${relation.label} holds a ${entity.label} that is not in the database. Insert that first, or cascade PERSIST to it.`,
        );
    }
  }
}
