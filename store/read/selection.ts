// The select list of a query for entities, and the functions that read its rows.
import {
  type Column,
  type Entity,
  type Instance,
  isShape,
  type Join,
  leavesOf,
  type Model,
  ownColumns,
  type Shape,
} from "../model/model.js";
import type { Row, Session, Slot } from "../sql/session.js";
import type { Fingerprint, Tuple } from "../sql/tuples.js";
import { cached, memoised } from "../util.js";
import { entityReader, fingerprintReader, type SlotOf } from "./instances.js";
import { SelectList } from "./select-list.js";
import { type Source, sourceOf } from "./source.js";

/** Reads the rows of one class. */
export interface Member {
  readonly entity: Entity;
  readonly slotOf: SlotOf;
  /** That of the key. */
  readonly fingerprint: (row: Row) => Fingerprint;
  readonly instance: (row: Row) => Instance;
}

export interface Selection {
  readonly source: Source;
  readonly list: SelectList;
  readonly members: readonly Member[];
  memberOf(row: Row): Member;
}

/** With `keys` only what joins rows to each other is selected, and no instance can be made. */
export type Extent = "all" | "keys";

export function selectionOf(entity: Entity, extent: Extent): Selection {
  const source = sourceOf(entity);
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
  return { source, list, members: [...members.values()], memberOf };
}

/** The key, the join columns and the columns that some join points at. */
function joiningColumns(entity: Entity): Column[] {
  const referenced = referencedPaths(entity.model);
  const joining = entity.leaves.filter(({ kind, path }) => kind !== "basic" || referenced.has(path));
  return [...entity.key, ...joining.flatMap(ownColumns)];
}

const referencedPaths = memoised((model: Model): ReadonlySet<string> => {
  const paths = [...model.byName.values()]
    .flatMap(joinsOf)
    .flatMap(({ mapping }) => mapping.referencedAttributes ?? []);
  return new Set(paths.map((path) => `.${path}`));
});

function joinsOf({ properties }: Shape): Join[] {
  return leavesOf(properties).flatMap((leaf) => {
    if (leaf.kind === "basic") return [];
    if (leaf.kind === "elements") return [leaf.owner, ...(isShape(leaf.item) ? joinsOf(leaf.item) : [])];
    return [...("owner" in leaf.link ? [leaf.link.owner] : []), ...("target" in leaf.link ? [leaf.link.target] : [])];
  });
}

/** A function of an object and an extent that is computed once for each pair. */
export function perExtent<Key extends object, Value>(
  make: (key: Key, extent: Extent) => Value,
): Readonly<Record<Extent, (key: Key) => Value>> {
  return { all: memoised((key) => make(key, "all")), keys: memoised((key) => make(key, "keys")) };
}

export const SELECTIONS = perExtent(selectionOf);

export function selectSql({ source, list }: Selection, conditions: readonly string[], joins = ""): string {
  return `select ${list} from ${source.from()}${joins}${whereSql(conditions)}`;
}

export function whereSql(conditions: readonly string[]): string {
  return conditions.length > 0 ? ` where ${conditions.join(" and ")}` : "";
}

/** The rows of an entity that have one of the keys. */
export function rowsByKey(
  session: Session,
  selection: Selection,
  entity: Entity,
  keys: readonly Tuple[],
): Promise<Row[]> {
  const { source } = selection;
  const columns = entity.key.map((column) => source.sqlColumn(column));
  return session.rows((parameters) =>
    selectSql(selection, [parameters.among(columns, keys), ...source.conditions(parameters)]),
  );
}
