// Removes rows with all that cascades from them. It goes by the database, so nothing has to be loaded.

import { cached } from "../cache.js";
import { fail } from "../errors.js";
import { append, groupBy } from "../groups.js";
import {
  type Association,
  type Column,
  type Entity,
  isAssociation,
  type Join,
  ownColumns,
  partOf,
  type Relation,
  referencedColumns,
} from "../model/model.js";
import type { Subject } from "../model/values.js";
import { tupleReader } from "../read/instances.js";
import { elementsQuery, linkedRows, ownerColumns } from "../read/links.js";
import { type StoredRow, storedLinks, storedRows } from "../read/stored.js";
import type { Session } from "../sql/session.js";
import { type Fingerprint, fingerprint, isComplete, type Tuple } from "../sql/tuples.js";
import { itemRelations } from "./graph.js";
import { type Edge, inLevels } from "./order.js";
import type { Scope } from "./scope.js";
import { cellsOf, deleteRows, nullableColumns, setColumns, updateSql } from "./statements.js";
import { lockRow, rowCondition, savedKey } from "./update.js";
import { refuseMissing } from "./versions.js";

/** `after` refers to `node`, so it must go first or have `columns` set to NULL. */
interface Dependency extends Edge<StoredRow> {
  readonly columns: readonly Column[];
}

export async function removeAll(scope: Scope, subjects: readonly Subject[]): Promise<void> {
  let rows: StoredRow[] = [];
  for (const [entity, group] of groupBy(subjects, (subject) => subject.entity)) {
    const versioned = entity.version && partOf(entity, entity.version.column);
    if (versioned) {
      for (const subject of group)
        if ((await lockRow(scope, versioned, rowCondition(subject, versioned, savedKey(subject)))) === 0)
          refuseMissing(subject);
    }
    // A row in the table of a TABLE_PER_CLASS subclass is another entity, even if it has the same id.
    const isOwn = (row: StoredRow): boolean => row.entity === entity || entity.mapping.strategy !== "TABLE_PER_CLASS";
    const found = (await storedRows(scope.session, entity, group.map(savedKey))).filter(isOwn);
    const keys = new Set(found.map(({ key }) => fingerprint(key)));
    for (const subject of group) if (!keys.has(fingerprint(savedKey(subject)))) refuseMissing(subject);
    rows = rows.concat(found);
  }
  await removeRows(scope.session, rows);
}

export async function removeRows(session: Session, roots: readonly StoredRow[]): Promise<void> {
  const doomed = await withCascades(session, roots);
  let references: Dependency[] = [];
  for (const [association, owners] of byAssociation(doomed))
    references = references.concat(await detach(session, association, owners, doomed));
  const { levels, broken, stuck } = inLevels(doomed, references);
  if (stuck[0])
    fail(
      `a ${stuck[0].entity.label} cannot be removed: rows refer to each other in a cycle, through columns that cannot be NULL.`,
    );
  for (const { after, columns } of broken)
    await setColumns(session, after.entity, [after.key], cellsOf(columns, undefined));
  for (const level of levels) {
    for (const [{ parts }, rows] of groupBy(level, ({ entity }) => entity)) {
      const keys = rows.map(({ key }) => key);
      for (const { table, key } of parts.toReversed()) await deleteRows(session, table, key, keys);
    }
  }
}

function byAssociation(rows: readonly StoredRow[]): Map<Association, StoredRow[]> {
  const groups = new Map<Association, StoredRow[]>();
  for (const row of rows) for (const leaf of row.entity.leaves) if (isAssociation(leaf)) append(groups, leaf, row);
  return groups;
}

function ownerTuple(association: Association, row: StoredRow): Tuple {
  return row.values(ownerColumns(association, row.entity));
}

/** The rows and all that their removal cascades to, each once. */
async function withCascades(session: Session, roots: readonly StoredRow[]): Promise<StoredRow[]> {
  const seen = new Map<Entity, Set<Fingerprint>>();
  function isFirst({ entity, key }: StoredRow): boolean {
    const keys = cached(seen, entity, () => new Set<Fingerprint>());
    return keys.size < keys.add(fingerprint(key)).size;
  }
  const cascades = ({ attribute }: Relation): boolean => attribute.cascade.includes("REMOVE");
  const waves: StoredRow[][] = [];
  for (let wave = roots.filter(isFirst); wave.length > 0; ) {
    waves.push(wave);
    const reached: StoredRow[][] = [];
    async function follow(relation: Relation, owners: readonly Tuple[]): Promise<void> {
      for (const links of (await storedLinks(session, relation, owners)).values()) reached.push(links);
    }
    for (const [association, rows] of byAssociation(wave)) {
      const owners = (): Tuple[] => rows.map((row) => ownerTuple(association, row));
      if (association.kind === "relation") {
        if (cascades(association)) await follow(association, owners());
        continue;
      }
      for (const relation of itemRelations(association).filter(cascades)) {
        const query = elementsQuery(association, session.dialect);
        await follow(
          relation,
          (await linkedRows(session, query, owners())).map(tupleReader(ownColumns(relation), query.slotOf)),
        );
      }
    }
    wave = reached.flat().filter(isFirst);
  }
  return waves.flat();
}

/** Clears what an association keeps outside its owners' rows, and gives the references that remain among `doomed`. */
async function detach(
  session: Session,
  association: Association,
  owners: readonly StoredRow[],
  doomed: readonly StoredRow[],
): Promise<Dependency[]> {
  const tuples = owners.map((row) => ownerTuple(association, row));
  const link = association.kind === "relation" ? association.link : association;
  if ("table" in link) await deleteRows(session, link.table, link.owner.columns, tuples);
  if ("table" in link || association.kind !== "relation" || association.attribute.mappedBy) return [];

  const { target, collection } = association;
  const targets = doomed.filter(({ entity }) => target.family.includes(entity));
  if (link.kind === "own-columns") {
    const byPointer = new Map(
      targets.map((row) => [fingerprint(row.values(referencedColumns(link.target, row.entity))), row]),
    );
    return owners.flatMap((owner, index) =>
      referenceOf(owner, link.target, byPointer.get(fingerprint(tuples[index] as Tuple))),
    );
  }
  const members = target.family.filter(({ parts }) => parts.length > 0);
  const columns = members[0] ? nullableColumns(members[0], link.owner.columns) : [];
  if (columns.length > 0) {
    const cells = cellsOf([...columns, ...(collection?.index?.mapping.nullable ? [collection.index] : [])], undefined);
    for (const table of new Set(members.map((member) => partOf(member, columns[0] as Column).table)))
      await session.run(
        updateSql(table, cells, (parameters) => parameters.among(link.owner.columns, tuples.filter(isComplete))),
      );
    return [];
  }
  const byKey = new Map(targets.map((row) => [fingerprint(row.key), row]));
  const links = await storedLinks(session, association, targets.length > 0 ? tuples : []);
  return owners.flatMap((owner, index) =>
    (links.get(fingerprint(tuples[index] as Tuple)) ?? []).flatMap(({ key }) =>
      referenceOf(byKey.get(fingerprint(key)), link.owner, owner),
    ),
  );
}

function referenceOf(from: StoredRow | undefined, join: Join, to: StoredRow | undefined): Dependency[] {
  if (!from || !to || !join.mapping.foreignKey) return [];
  const columns = nullableColumns(from.entity, join.columns);
  return [{ node: to, after: from, breakable: columns.length > 0, columns }];
}
