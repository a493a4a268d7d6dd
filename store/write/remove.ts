// Removes rows with all that cascades from them. It goes by the database, so nothing has to be loaded.
import { fail } from "../errors.js";
import { append, groupBy } from "../groups.js";
import {
  type Association,
  type Basic,
  type Column,
  type Entity,
  type Instance,
  indexColumns,
  isAssociation,
  type Join,
  ownColumns,
  partOf,
  type Relation,
  referencedColumns,
} from "../model/model.js";
import { contentsOf, encode, hasId, keyOf, type Subject, targetOf, valueAt } from "../model/values.js";
import { wantedOf } from "../read/include.js";
import { tupleReader } from "../read/instances.js";
import { elementsQuery, linkedRows, ownerColumns } from "../read/links.js";
import { load } from "../read/loader.js";
import { rowsByKey, SELECTIONS } from "../read/selection.js";
import { type StoredRow, storedLinks, storedRows } from "../read/stored.js";
import type { Session } from "../sql/session.js";
import { fingerprint, isComplete, type Tuple, tupleText } from "../sql/tuples.js";
import { fire } from "./callbacks.js";
import { type Edge, inLevels } from "./levels.js";
import { itemRelations } from "./pointers.js";
import { isSame } from "./rows/baseline.js";
import { claim, refuseMissing, savedKey } from "./rows/versions.js";
import type { Scope } from "./scope.js";
import {
  type Cell,
  cellsOf,
  changeOf,
  changeRows,
  deleteRows,
  isInKey,
  nullableColumns,
  updateSql,
} from "./statements.js";

/** `after` refers to `node`, so it must go first or have `columns` set to NULL. */
interface Dependency extends Edge<StoredRow> {
  readonly columns: readonly Column[];
}

export async function removeAll(scope: Scope, subjects: readonly Subject[]): Promise<void> {
  const removal = new Removal(scope);
  let rows: StoredRow[] = [];
  for (const [entity, all] of groupBy(subjects, (subject) => subject.entity)) {
    const group = [...new Map(all.map((subject) => [fingerprint(savedKey(subject)), subject])).values()];
    if (entity.version || entity.softDelete) await claim(scope.session, group);
    // A row in the table of a TABLE_PER_CLASS subclass is another entity, even if it has the same id.
    const isOwn = (row: StoredRow): boolean => row.entity === entity || entity.mapping.strategy !== "TABLE_PER_CLASS";
    const found = (await storedRows(scope.session, entity, group.map(savedKey))).filter(isOwn);
    const keys = new Set(found.map(({ key }) => fingerprint(key)));
    for (const subject of group) {
      if (!keys.has(fingerprint(savedKey(subject)))) refuseMissing(subject);
      removal.know(entity, subject.instance);
    }
    rows = rows.concat(found);
  }
  await removal.remove(scope, rows);
  await removal.finish();
}

/** Equal for the mentions of one row. */
export function rowName({ parts }: Entity, key: Tuple): string {
  return `${parts[0]?.table} ${tupleText(key)}`;
}

/** The removals of one write. A part of it may be tried twice, and each entity's callbacks still run once. */
export class Removal {
  readonly #scope: Scope;
  readonly #given: Subject[] = [];
  readonly #objects = new Map<string, Subject>();
  /** The objects whose `PreRemove` has run, with the cells that it changed. */
  readonly #told = new Map<Subject, Cell[]>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Has the callbacks run on the program's own object, and on those that it has loaded. */
  know(entity: Entity, instance: unknown): void {
    if (instance) this.#given.push({ entity, instance: instance as Instance });
  }

  /** `check` is shown each row that would go, and may throw. */
  async remove(scope: Scope, roots: readonly StoredRow[], check?: (row: StoredRow) => void): Promise<void> {
    const doomed = await withCascades(scope.session, roots);
    for (const row of doomed) {
      if (row.entity.mapping.table?.view) fail(`${row.entity.label} is mapped to a view, so it cannot be removed.`);
      check?.(row);
    }
    await this.#tell(scope, doomed);
    const marks = doomed.flatMap(({ entity, key }) => {
      if (!entity.softDelete) return [];
      const { column } = entity.softDelete;
      const changed = this.#told.get(this.#objects.get(rowName(entity, key)) as Subject) ?? [];
      const cells: Cell[] = [
        [column, entity.softDelete.removed()],
        ...changed.filter(([each]) => each.identity !== column.identity),
      ];
      return [...groupBy(cells, ([each]) => partOf(entity, each)).values()].map((own) => changeOf(entity, key, own));
    });
    await changeRows(scope.session, marks);
    await deleteAll(scope.session, doomed);
  }

  finish(): Promise<void> {
    return fire(this.#scope, "PostRemove", [...this.#told.keys()]);
  }

  async #tell(scope: Scope, doomed: readonly StoredRow[]): Promise<void> {
    const listening = doomed.filter(({ entity: { callbacks } }) => callbacks.PreRemove || callbacks.PostRemove);
    if (listening.length === 0) return;
    this.#index();
    const unknown = listening.filter(({ entity, key }) => !this.#objects.has(rowName(entity, key)));
    for (const [entity, rows] of groupBy(unknown, (row) => row.entity)) {
      const selection = SELECTIONS.all(entity);
      const found = await rowsByKey(
        scope.session,
        selection,
        entity,
        rows.map(({ key }) => key),
      );
      const own = found.filter((row) => selection.memberOf(row).entity === entity);
      for (const instance of await load(scope.session, selection, own, wantedOf(entity, undefined)))
        this.#objects.set(rowName(entity, keyOf({ entity, instance })), { entity, instance });
    }
    const subjects = listening
      .flatMap(({ entity, key }) => this.#objects.get(rowName(entity, key)) ?? [])
      .filter((subject) => !this.#told.has(subject));
    const before = subjects.map(softCells);
    await fire(scope, "PreRemove", subjects);
    for (const [index, subject] of subjects.entries())
      this.#told.set(
        subject,
        softCells(subject).filter(([, value], at) => !isSame(before[index]?.[at]?.[1], value)),
      );
  }

  #index(): void {
    const pending = this.#given.splice(0);
    for (const subject of pending) {
      const name = hasId(subject) && rowName(subject.entity, keyOf(subject));
      if (!name || this.#objects.has(name)) continue;
      this.#objects.set(name, subject);
      for (const leaf of subject.entity.leaves)
        if (leaf.kind === "relation" && cascades(leaf))
          for (const [, item] of contentsOf(subject, leaf) ?? []) pending.push(targetOf(leaf, item));
    }
  }
}

/** The cells that a `PreRemove` callback can change in a row that is only marked as removed. */
function softCells({ entity, instance }: Subject): Cell[] {
  const leaves = entity.softDelete ? entity.leaves : [];
  return leaves
    .filter(
      (leaf): leaf is Basic => leaf.kind === "basic" && leaf.column.mapping.updatable && !isInKey(entity, leaf.column),
    )
    .map((leaf) => [leaf.column, encode(leaf.column, valueAt(instance, leaf))]);
}

function cascades({ attribute }: Relation): boolean {
  return attribute.cascade.includes("REMOVE");
}

/** Deletes the rows that are not soft-deleted. Those that are keep all their links, except to rows that go. */
async function deleteAll(session: Session, doomed: readonly StoredRow[]): Promise<void> {
  const going = doomed.filter(({ entity }) => !entity.softDelete);
  if (going.length === 0) return;
  let dependencies: Dependency[] = [];
  for (const [association, owners] of byAssociation(doomed)) {
    const losesTargets = association.kind === "relation" && !association.target.softDelete;
    const isCut =
      losesTargets &&
      (association.link.kind === "own-columns" || (association.link.kind === "join-table" && cascades(association)));
    const affected = isCut ? owners : owners.filter(({ entity }) => !entity.softDelete);
    if (affected.length > 0) dependencies = dependencies.concat(await detach(session, association, affected, going));
  }
  const fromStaying = dependencies.filter(({ after }) => after.entity.softDelete);
  const { levels, broken, stuck } = inLevels(
    going,
    dependencies.filter(({ after }) => !after.entity.softDelete),
  );
  if (stuck[0])
    fail(
      `a ${stuck[0].entity.label} cannot be removed: rows refer to each other in a cycle, through columns that cannot be NULL.`,
    );
  const cut = [...fromStaying, ...broken].filter(({ columns }) => columns.length > 0);
  await changeRows(
    session,
    cut.map(({ after, columns }) => changeOf(after.entity, after.key, cellsOf(columns, undefined))),
  );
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

/** The rows and all that their removal cascades to, each once. It does not reach the rows that no read gives. */
async function withCascades(session: Session, roots: readonly StoredRow[]): Promise<StoredRow[]> {
  const seen = new Set<string>();
  const isFirst = ({ entity, key }: StoredRow): boolean => seen.size < seen.add(rowName(entity, key)).size;
  const waves: StoredRow[][] = [];
  for (let wave = roots.filter(isFirst); wave.length > 0; ) {
    waves.push(wave);
    const reached: StoredRow[][] = [];
    async function follow(relation: Relation, owners: readonly Tuple[]): Promise<void> {
      for (const links of (await storedLinks(session, relation, owners)).values())
        reached.push(links.filter(({ hidden }) => !hidden));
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

/** Clears what an association keeps outside its owners' rows, and gives the joins that still point at rows in `going`. */
async function detach(
  session: Session,
  association: Association,
  owners: readonly StoredRow[],
  going: readonly StoredRow[],
): Promise<Dependency[]> {
  const tuples = owners.map((row) => ownerTuple(association, row));
  const link = association.kind === "relation" ? association.link : association;
  const onDelete = "owner" in link ? link.owner.mapping.foreignKey?.onDelete : undefined;
  if ("table" in link && onDelete !== "RESTRICT") await deleteRows(session, link.table, link.owner.columns, tuples);
  if ("table" in link || association.kind !== "relation" || association.attribute.mappedBy) return [];

  const { target, collection } = association;
  const targets = going.filter(({ entity }) => target.family.includes(entity));
  if (link.kind === "own-columns") {
    const byPointer = new Map(
      targets.map((row) => [fingerprint(row.values(referencedColumns(link.target, row.entity))), row]),
    );
    return owners.flatMap((owner, index) =>
      dependencyOf(owner, link.target, byPointer.get(fingerprint(tuples[index] as Tuple))),
    );
  }
  const members = target.family.filter(({ parts }) => parts.length > 0);
  // What ON DELETE says is the database's to do.
  const columns = members[0] && !onDelete ? nullableColumns(members[0], link.owner.columns) : [];
  if (columns.length > 0) {
    const indexing = collection ? indexColumns(collection).filter(({ mapping }) => mapping.nullable) : [];
    const cells = cellsOf([...columns, ...indexing], undefined);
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
      dependencyOf(byKey.get(fingerprint(key)), link.owner, owner),
    ),
  );
}

function dependencyOf(from: StoredRow | undefined, join: Join, to: StoredRow | undefined): Dependency[] {
  const { foreignKey } = join.mapping;
  if (!from || !to || !foreignKey) return [];
  const columns = nullableColumns(from.entity, join.columns);
  return [{ node: to, after: from, breakable: columns.length > 0 || foreignKey.onDelete === "CASCADE", columns }];
}
