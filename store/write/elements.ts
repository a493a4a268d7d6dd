// Writes element collections. Their rows have no identity, so a collection that differs is replaced whole.

import { isRecord } from "../arguments.js";
import { fail, show } from "../errors.js";
import { append, groupBy, sameBag } from "../groups.js";
import { type Elements, isShape, leavesOf, ownColumns } from "../model/model.js";
import { type Contents, contentsOf, encode, referenceTo, valueAt } from "../model/values.js";
import { tupleReader } from "../read/instances.js";
import { elementsQuery, itemColumnsOf, linkedRows } from "../read/links.js";
import { type StoredRow, storedLinks } from "../read/stored.js";
import type { Session } from "../sql/session.js";
import { fingerprint, type Tuple, tupleText } from "../sql/tuples.js";
import { type Graph, itemRelations, savedPointer } from "./graph.js";
import { deleteRows, insertRows } from "./statements.js";

/** Gives the orphans of the relations inside the items. */
export async function writeElements(session: Session, graph: Graph): Promise<StoredRow[]> {
  const loaded = new Map<Elements, { owner: Tuple; isNew: boolean; rows: Tuple[] }[]>();
  for (const entry of graph.values()) {
    for (const leaf of entry.entity.leaves) {
      const contents = leaf.kind === "elements" && contentsOf(entry, leaf);
      if (contents)
        append(loaded, leaf, {
          owner: referenceTo(leaf.owner, entry),
          isNew: entry.isNew,
          rows: rowsOf(leaf, contents),
        });
    }
  }
  let orphans: StoredRow[] = [];
  for (const [elements, holders] of loaded) {
    const { table, owner: join, collection } = elements;
    const columns = [...itemColumnsOf(elements), ...(collection.index ? [collection.index] : [])];
    const query = elementsQuery(elements, session.dialect);
    const owners = holders.filter(({ isNew }) => !isNew).map(({ owner }) => owner);
    const current = groupBy(await linkedRows(session, query, owners), query.owner);
    const read = tupleReader(columns, query.slotOf);
    const text = (row: Tuple): string => tupleText(row.filter((_, index) => columns[index]?.mapping.insertable));
    const changed = holders
      .map((holder) => ({ ...holder, former: current.get(fingerprint(holder.owner))?.map(read) ?? [] }))
      .filter(({ rows, former }) => !sameBag(rows.map(text), former.map(text)));
    await deleteRows(
      session,
      table,
      join.columns,
      changed.filter(({ former }) => former.length > 0).map(({ owner }) => owner),
    );
    await insertRows(
      session,
      table,
      [...join.columns, ...columns],
      changed.flatMap(({ owner, rows }) => rows.map((row) => [...owner, ...row])),
    );

    for (const relation of itemRelations(elements).filter(({ attribute }) => attribute.orphanRemoval)) {
      const pointer = (row: Tuple): Tuple => ownColumns(relation).map((column) => row[columns.indexOf(column)] ?? null);
      const held = new Set(holders.flatMap(({ rows }) => rows.map((row) => fingerprint(pointer(row)))));
      const dropped = changed
        .flatMap(({ former }) => former.map(pointer))
        .filter((tuple) => !held.has(fingerprint(tuple)));
      orphans = orphans.concat([...(await storedLinks(session, relation, dropped)).values()].flat());
    }
  }
  return orphans;
}

function rowsOf({ item: shape, collection, label }: Elements, contents: Contents): Tuple[] {
  const leaves = isShape(shape) ? leavesOf(shape.properties) : [];
  function itemValues(item: unknown): Tuple {
    if (!isShape(shape)) return [encode(shape, item)];
    if (!isRecord(item)) fail(`an item of ${label} must be an object, not ${show(item)}.`);
    return leaves.flatMap((leaf): Tuple => {
      const value = valueAt(item, leaf);
      if (leaf.kind === "basic") return [encode(leaf.column, value)];
      return value && leaf.kind === "relation" ? savedPointer(leaf, value) : ownColumns(leaf).map(() => null);
    });
  }
  return contents.map(([index, item]) => [
    ...itemValues(item),
    ...(collection.index ? [encode(collection.index, index)] : []),
  ]);
}
