// The select list of a query for entities, and the functions that read its rows.
import { cached, memoised } from "../cache.js";
import type { SqlColumn } from "../dialects/dialect.js";
import { type Column, type Entity, type Instance, ownColumns } from "../model/model.js";
import type { Row, Session, Slot } from "../sql/session.js";
import type { Fingerprint, Tuple } from "../sql/tuples.js";
import { entityReader, fingerprintReader, type SlotOf, storedReader } from "./instances.js";
import { whereSql } from "./query/statement.js";
import { SelectList } from "./select-list.js";
import { sourceOf } from "./sources/index.js";
import { type Source, visible } from "./sources/source.js";

/** Reads the rows of one class. */
export interface Member {
  readonly entity: Entity;
  readonly slotOf: SlotOf;
  /** That of the key. */
  readonly fingerprint: (row: Row) => Fingerprint;
  readonly instance: (row: Row) => Instance;
}

export interface Selection {
  readonly extent: Extent;
  readonly source: Source;
  readonly list: SelectList;
  /** The columns of the entity's key. */
  readonly key: readonly SqlColumn[];
  readonly members: readonly Member[];
  memberOf(row: Row): Member;
  /** Whether a soft delete or a restriction keeps a row from being read. */
  isHidden(row: Row): boolean;
}

/**
 * `all` is for reads, and leaves out the rows that are hidden. `keys` is for writes: it has every row, but only what
 * joins rows to each other, and no instance can be made.
 */
export type Extent = "all" | "keys";

/** `restriction` is that of the collection whose items are selected. */
export function selectionOf(source: Source, extent: Extent, restriction?: string): Selection {
  const { entity } = source;
  const list = new SelectList(entity.model.dialect);
  const members = new Map<Entity, Member>();
  for (const member of entity.family) {
    const names = new Map<Column, Slot>();
    const slotOf: SlotOf = (column) => cached(names, column, () => list.column(source.sqlColumn(column, member)));
    for (const column of joiningColumns(member)) slotOf(column);
    const instance = extent === "all" ? entityReader(member, slotOf) : member.create;
    members.set(member, { entity: member, slotOf, fingerprint: fingerprintReader(member.key, slotOf), instance });
  }
  const only = members.size === 1 && !entity.discriminator && !entity.mapping.abstract && members.get(entity);
  const classOf = source.classifier(list);
  const memberOf = only ? () => only : (row: Row) => members.get(classOf(row)) as Member;
  const isHidden = extent === "all" ? () => false : hiddenReader(source, list, restriction);
  const key = entity.key.map((column) => source.sqlColumn(column));
  return { extent, source, list, key, members: [...members.values()], memberOf, isHidden };
}

function hiddenReader(source: Source, list: SelectList, restriction: string | undefined): (row: Row) => boolean {
  const { softDelete, mapping } = source.entity;
  const outside = [mapping.restriction, restriction].flatMap((sql) =>
    sql === undefined ? [] : list.add(`case when ${source.restricted(sql)} then 0 else 1 end`),
  );
  const mark = softDelete && storedReader(softDelete.column, list.column(source.sqlColumn(softDelete.column)));
  return (row) => mark?.(row) !== softDelete?.live || outside.some((slot) => Number(row[slot]) === 1);
}

/** The key, the join columns and the columns that some join points at. */
function joiningColumns(entity: Entity): Column[] {
  const referenced = entity.model.referencedPaths;
  const joining = entity.leaves.filter(({ kind, path }) => kind !== "basic" || referenced.has(path));
  return [...entity.key, ...joining.flatMap(ownColumns)];
}

/** A function of an object and an extent that is computed once for each pair. */
export function perExtent<Key extends object, Value>(
  make: (key: Key, extent: Extent) => Value,
): Readonly<Record<Extent, (key: Key) => Value>> {
  return { all: memoised((key) => make(key, "all")), keys: memoised((key) => make(key, "keys")) };
}

export const SELECTIONS = perExtent((entity: Entity, extent) => selectionOf(sourceOf(entity), extent));

/** The rows of an entity that have one of the keys. */
export function rowsByKey(session: Session, selection: Selection, keys: readonly Tuple[]): Promise<Row[]> {
  const { extent, source, list, key } = selection;
  return session.rows((parameters) => {
    const conditions = [parameters.among(key, keys), ...source.conditions(parameters)];
    if (extent === "all") conditions.push(...visible(source, parameters));
    return `select ${list} from ${source.from()}${whereSql(conditions)}`;
  });
}
