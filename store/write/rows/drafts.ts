// Builds and inserts the rows that objects have in one table.
import { fail } from "../../errors.js";
import { groupBy } from "../../groups.js";
import {
  type Basic,
  type Column,
  type Entity,
  indexColumns,
  ownColumns,
  type Part,
  partOf,
  type Relation,
} from "../../model/model.js";
import { contentsOf, encode, keyOf, referenceTo, type Subject } from "../../model/values.js";
import type { Stored, Tuple } from "../../sql/tuples.js";
import { insertCounting, insertReturning } from "../ids/returned.js";
import { savedPointer } from "../pointers.js";
import type { Scope } from "../scope.js";
import { insertsOf, isInKey, type NewRow } from "../statements.js";
import { givenValue, note, type Written } from "./baseline.js";

/** An item's place in a collection that is stored in the item's own row. */
export interface Placement {
  readonly owner: Subject;
  /** Its position or map key, which may be an entity that is yet to be inserted. */
  readonly key: unknown;
  index(): Tuple;
}

/** An object whose row is to be inserted. */
export interface Draft extends Written {
  /** Where other objects' collections hold it. */
  readonly placements?: ReadonlyMap<Relation, Placement> | undefined;
  /** Its own relations that are NULL for now, because their targets come later. */
  readonly postponed?: ReadonlySet<Relation> | undefined;
}

/** Some columns of a row, and how to get their values. */
type Writer = readonly [columns: readonly Column[], values: (draft: Draft) => NewRow];

/** What a to-one relation's own columns hold. */
export function ownPointer(subject: Subject, relation: Relation): Tuple {
  const target = contentsOf(subject, relation)?.[0]?.[1];
  return target ? savedPointer(relation, target) : ownColumns(relation).map(() => null);
}

function writersOf(entity: Entity, drafts: readonly Draft[]): Writer[] {
  const { discriminator, softDelete, mapping, leaves } = entity;
  const writers: Writer[] = discriminator
    ? [[[discriminator], () => [encode(discriminator, mapping.discriminator?.value)]]]
    : [];
  for (const leaf of leaves) {
    const columns = ownColumns(leaf);
    if (leaf.kind === "elements" || columns.length === 0) continue;
    function values(draft: Draft): NewRow {
      const value = givenValue(draft.instance, leaf);
      if (value === undefined) return [];
      if (leaf.kind === "basic") return [encode(leaf.column, value)];
      return draft.postponed?.has(leaf as Relation) ? columns.map(() => null) : ownPointer(draft, leaf as Relation);
    }
    writers.push([columns, values]);
  }
  for (const relation of new Set(drafts.flatMap(({ placements }) => [...(placements?.keys() ?? [])]))) {
    const { link, collection, attribute } = relation;
    if (link.kind === "target-columns" && !attribute.mappedBy) {
      writers.push([
        link.owner.columns,
        ({ placements }) => {
          const owner = placements?.get(relation)?.owner;
          return owner ? referenceTo(link.owner, owner) : [];
        },
      ]);
    }
    if (collection)
      writers.push([indexColumns(collection), ({ placements }) => placements?.get(relation)?.index() ?? []]);
  }
  if (softDelete) writers.push([[softDelete.column], () => [softDelete.live]]);
  return writers;
}

/** `awaited` are the parts of the id that the database fills, and which are then assigned to the objects. */
export async function insertPart(
  scope: Scope,
  entity: Entity,
  part: Part,
  drafts: readonly Draft[],
  awaited: readonly Basic[] = [],
): Promise<void> {
  const isWritten = (column: Column): boolean =>
    column.mapping.insertable && partOf(entity, column) === part && !isInKey(entity, column);
  const writers = writersOf(entity, drafts).filter(([columns]) => columns.some(isWritten));
  // Several attributes may write one column. The first that has a value gives it.
  const named = groupBy(
    [...part.key, ...writers.flatMap(([columns]) => columns.filter(isWritten))],
    (column) => column.identity,
  );
  const columns = [...named.values()].map(([first]) => first as Column);
  const picks = writers.map(([own, values]) => ({
    values,
    cells: own.flatMap((column, at) =>
      isWritten(column) ? { column, at, place: columns.findIndex(({ identity }) => identity === column.identity) } : [],
    ),
  }));
  const generated = awaited.map(({ column }) => part.key[entity.key.indexOf(column)] as Column);
  const rows = drafts.map((draft) => {
    const row: (Stored | undefined)[] = completeKey(draft, awaited);
    for (const { values, cells } of picks) {
      const tuple = values(draft);
      for (const { column, at, place } of cells) {
        if (tuple[at] !== undefined) row[place] ??= tuple[at];
        note(draft, column, tuple[at]);
      }
    }
    row.length = columns.length;
    return row;
  });
  const { session } = scope;
  const [first, second] = awaited;
  if (!first) {
    for (const { sql } of await insertsOf(session, part.table, columns, rows)) await session.run(sql);
    return;
  }
  const ids =
    first.attribute.generator && !second
      ? (await insertCounting(session, part.table, columns, rows, generated[0] as Column)).map((id) => [id])
      : await insertReturning(session, part.table, columns, rows, generated);
  if (ids.length !== drafts.length || ids.some((id) => id.includes(null)))
    fail(`the database generated no value for ${first.label}. Is its column an identity column, or has it a default?`);
  for (const [index, { instance }] of drafts.entries()) {
    for (const [at, leaf] of awaited.entries()) scope.assignAt(instance, leaf, leaf.column.decode(ids[index]?.[at]));
    scope.remember(instance, "tracked", true);
  }
}

/** An object's key, with what the database is to fill left out. */
function completeKey(subject: Subject, awaited: readonly Basic[]): (Stored | undefined)[] {
  const { id, key: columns } = subject.entity;
  const key: (Stored | undefined)[] = [...keyOf(subject)];
  for (const { column } of awaited) key[columns.indexOf(column)] = undefined;
  const lacking =
    key.includes(null) && id.find((leaf) => ownColumns(leaf).includes(columns[key.indexOf(null)] as Column));
  return lacking ? fail(`${lacking.label} is part of the id and has no value. Set it, or add @GeneratedValue.`) : key;
}
