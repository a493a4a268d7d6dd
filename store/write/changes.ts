// How the relations of the objects differ from what the database holds.
import { fail } from "../errors.js";
import { append, groupBy, sameBag } from "../groups.js";
import { recall } from "../memory.js";
import { type Entity, type Instance, ownColumns, type Relation } from "../model/model.js";
import {
  type Contents,
  contentsOf,
  encode,
  hasId,
  keyOf,
  referenceTo,
  type Subject,
  targetOf,
  valueAt,
} from "../model/values.js";
import { type StoredLink, storedLinks, storedRows } from "../read/stored.js";
import type { Session } from "../sql/session.js";
import { type Fingerprint, fingerprint, type Stored, type Tuple, tupleText } from "../sql/tuples.js";
import { backReference, type Entry, type Graph } from "./graph.js";

export interface Item extends Subject {
  /** The position or map key, where that is stored. */
  readonly index: Stored;
}

/** What one relation of one object gains and loses. An item that changes its place is in `stale` and in `added`. */
export interface Change {
  readonly owner: Entry;
  readonly added: readonly Item[];
  readonly stale: readonly StoredLink[];
  /** Those of `stale` that no object of the write holds in this relation any more. */
  readonly dropped: readonly StoredLink[];
  /** Those of `dropped` that are to be removed. */
  readonly orphans: readonly StoredLink[];
}

export type Changes = Map<Relation, Change[]>;

/** Whether a relation writes columns or rows outside its own object's tables. */
export function writesLinks({ link, attribute, collection }: Relation): boolean {
  return link.kind !== "own-columns" && (!attribute.mappedBy || collection?.index !== undefined);
}

/** The changes of the loaded relations that pass a test. */
export async function changesOf(
  session: Session,
  graph: Graph,
  test: (relation: Relation) => boolean,
): Promise<Changes> {
  const loaded = new Map<Relation, { owner: Entry; items: Item[] }[]>();
  for (const owner of graph.values()) {
    for (const leaf of owner.entity.leaves) {
      if (leaf.kind !== "relation" || !(writesLinks(leaf) || leaf.attribute.orphanRemoval) || !test(leaf)) continue;
      const contents = contentsOf(owner, leaf);
      if (contents) append(loaded, leaf, { owner, items: itemsOf(leaf, contents) });
    }
  }
  // An item that is yet to be inserted has no row to be compared with.
  const printOf = (item: Subject): Fingerprint =>
    graph.get(item.instance)?.isNew || !hasId(item) ? null : fingerprint(keyOf(item));
  const changes: Changes = new Map();
  for (const [relation, holders] of loaded) {
    const existing = holders.map(({ owner }) => owner).filter(({ isNew }) => !isNew);
    const current = await currentLinks(session, relation, existing);
    const held = new Set(current.size > 0 ? holders.flatMap(({ items }) => items.map(printOf)) : []);
    for (const { owner, items } of holders) {
      const before = groupBy(current.get(owner) ?? [], ({ key }) => fingerprint(key));
      const after = groupBy(before.size > 0 ? items : [], printOf);
      const indexes = (links: readonly { index: Stored }[] = []): string[] =>
        links.map(({ index }) => tupleText([index]));
      const same = new Set(
        [...before.keys()].filter((print) => sameBag(indexes(before.get(print)), indexes(after.get(print)))),
      );
      const stale = [...before].flatMap(([print, links]) => (same.has(print) ? [] : links));
      const dropped = stale.filter(({ key }) => !held.has(fingerprint(key)));
      const added = same.size > 0 ? items.filter((item) => !same.has(printOf(item))) : items;
      append(changes, relation, { owner, added, stale, dropped, orphans: orphansOf(relation, owner, dropped) });
    }
  }
  return changes;
}

function itemsOf(relation: Relation, contents: Contents): Item[] {
  const { collection, link, label } = relation;
  const items = contents.map(([index, item]) => ({
    ...targetOf(relation, item),
    index: collection?.index ? encode(collection.index, index) : null,
  }));
  if (link.kind === "target-columns" && new Set(items.map(({ instance }) => instance)).size < items.length)
    fail(`${label} holds one entity twice, which a column in that entity's table cannot store.`);
  return items;
}

async function currentLinks(
  session: Session,
  relation: Relation,
  owners: readonly Entry[],
): Promise<Map<Entry, StoredLink[]>> {
  const { link } = relation;
  const tuples = new Map<Entry, Tuple>();
  if ("owner" in link) for (const owner of owners) tuples.set(owner, referenceTo(link.owner, owner));
  else {
    for (const [entity, group] of groupBy<Entity, Entry>(owners, (owner) => owner.entity)) {
      const byKey = new Map(group.map((owner) => [fingerprint(keyOf(owner)), owner]));
      for (const row of await storedRows(session, entity, group.map(keyOf))) {
        const owner = byKey.get(fingerprint(row.key));
        if (owner) tuples.set(owner, row.values(ownColumns(relation)));
      }
    }
  }
  const links = await storedLinks(session, relation, [...tuples.values()]);
  return new Map([...tuples].map(([owner, tuple]) => [owner, links.get(fingerprint(tuple)) ?? []]));
}

/**
 * Of a relation that was loaded, only what it held can be an orphan: a row that another writer has added since was
 * not taken out by anyone. Nor is an item one that now points at another owner.
 */
function orphansOf(relation: Relation, owner: Subject, dropped: readonly StoredLink[]): readonly StoredLink[] {
  if (!relation.attribute.orphanRemoval || dropped.length === 0) return [];
  const remembered = recall(owner.instance, relation.path);
  if (remembered === undefined) return dropped;
  const former = remembered.map((item) => targetOf(relation, item));
  const abandoned = new Set(
    former.filter((item) => !pointsElsewhere(relation, owner, item)).map((item) => fingerprint(keyOf(item))),
  );
  return dropped.filter(({ key }) => abandoned.has(fingerprint(key)));
}

function pointsElsewhere(relation: Relation, owner: Subject, item: Subject): boolean {
  const back = backReference(relation, item);
  const other = back?.kind === "relation" && (valueAt(item.instance, back) as Instance | undefined);
  return Boolean(other && fingerprint(keyOf(targetOf(back, other))) !== fingerprint(keyOf(owner)));
}
