// Writes the associations that have a table of their own: element collections, and relations with a join table.
// A row that stays is never written anew, so it keeps the cells that are not mapped and the digits that are not read.
import { groupBy } from "../../groups.js";
import { type Association, type Column, type Instance, ownColumns, referencedColumns } from "../../model/model.js";
import { pointerTo, referenceTo } from "../../model/values.js";
import { tupleReader } from "../../read/instances.js";
import { elementsQuery, linkedRows } from "../../read/links.js";
import { type StoredRow, storedLinks } from "../../read/stored.js";
import type { Session } from "../../sql/session.js";
import { fingerprint, type Tuple, tupleText } from "../../sql/tuples.js";
import { itemRelations } from "../pointers.js";
import { givenValue, isSame } from "../rows/baseline.js";
import type { Scope } from "../scope.js";
import { isConflict } from "../stages.js";
import { type Cell, insertRows, type NewRow } from "../statements.js";
import { LinkTable, type TableRow } from "./addresses.js";
import { type Change, deltaFor } from "./changes.js";
import { isSettled, type Merged, merge } from "./delta.js";
import { type Current, layoutOf, memberOf, printOf, rewritten, rowPrintOf, tupleOf } from "./members.js";
import { mayBeOrphan, type Orphan } from "./targets.js";

interface Plan extends Merged<Current, TableRow> {
  readonly change: Change;
  readonly rows: readonly TableRow[];
}

/** The writes to one association's table. */
export interface TableWrites {
  readonly orphans: readonly Orphan[];
  /** The orphans of relations inside the items, which rows point at until `fill` is done. */
  readonly lateOrphans: readonly Orphan[];
  /** Deletes what has gone. */
  clear(scope: Scope): Promise<void>;
  /** Writes the rest, once all new entities have rows. `inserted` has the pairs of a join table that two relations own. */
  fill(scope: Scope, inserted: Map<string, Association>): Promise<void>;
}

export async function planTable(
  session: Session,
  association: Association,
  changes: readonly Change[],
  suffix: string,
): Promise<TableWrites> {
  const table = new LinkTable(association, session);
  const { columns } = layoutOf(association);
  const pointerOf = ({ owner }: Change): Tuple => referenceTo(table.owner, owner);
  const existing = changes.filter(({ owner }) => !owner.isNew);
  const stored = await table.read(existing.map(pointerOf), suffix);
  const needsTargets = ({ delta }: Change): boolean =>
    !delta || (association.kind === "relation" && association.attribute.orphanRemoval && delta.removed.length > 0);
  const visible = await visibleRows(session, association, existing.filter(needsTargets).map(pointerOf));
  const { container } = association.collection?.mapping ?? {};
  const repeats = association.kind === "elements" && container === "array";

  const plans = changes.map((change): Plan => {
    const owner = change.owner.isNew ? null : fingerprint(pointerOf(change));
    const rows = stored.get(owner) ?? [];
    const delta = deltaFor(change, () =>
      rows
        .filter(({ rowPrint }) => !visible || visible.get(owner)?.has(rowPrint))
        .map((row) => memberOf(association, undefined, rewritten(columns, row.stored), row.stored)),
    );
    return { change, rows, ...merge(delta, rows, repeats) };
  });
  const isReadOnly = ![...table.owner.columns, ...columns].some(({ mapping }) => mapping.insertable);
  return {
    orphans: association.kind === "relation" ? targetOrphans(association, plans, pointerOf, visible) : [],
    lateOrphans: await itemOrphans(session, association, plans),
    async clear() {
      if (!isReadOnly) await table.delete(plans.map(({ rows, gone }) => ({ rows, gone: [...gone.keys()] })));
    },
    async fill(scope, inserted) {
      if (isReadOnly) return;
      const rows: NewRow[] = [];
      for (const plan of plans) {
        const pointer = pointerOf(plan.change);
        for (const row of await rearrange(scope, table, plan, pointer)) rows.push([...pointer, ...row]);
      }
      const { position } = layoutOf(association);
      const all = [...table.owner.columns, ...columns, ...(position ? [position] : [])];
      const isFirst = (row: NewRow): boolean => {
        const pair = all.map(({ identity }, index) => `${identity}${tupleText([row[index] ?? null])}`).sort();
        const name = `${table.name} ${pair}`;
        return (inserted.get(name) ?? inserted.set(name, association).get(name)) === association;
      };
      await insertRows(session, table.name, all, association.kind === "relation" ? rows.filter(isFirst) : rows);
      await findRows(table, plans, pointerOf);
    },
  };
}

/** By owner and `rowPrint`, the rows that a read gives, with the target of each. Nothing where that is all of them. */
type Visible = Map<unknown, Map<unknown, StoredRow | undefined>> | undefined;

async function visibleRows(session: Session, association: Association, owners: readonly Tuple[]): Promise<Visible> {
  if (association.kind === "relation") {
    const { link } = association;
    const links =
      owners.length > 0 && link.kind === "join-table" ? await storedLinks(session, association, owners) : [];
    const printOf = (row: StoredRow & { index: Tuple }): string =>
      rowPrintOf(association, [
        ...(layoutOf(association).position ? [] : row.index),
        ...("target" in link ? row.values(referencedColumns(link.target, row.entity)) : []),
      ]);
    return new Map(
      [...links].map(([owner, rows]) => [
        owner,
        new Map(rows.filter(({ hidden }) => !hidden).map((row) => [printOf(row), row])),
      ]),
    );
  }
  if (association.collection.mapping.restriction === undefined) return undefined;
  const query = elementsQuery(association, session.dialect);
  const read = tupleReader(layoutOf(association).columns, query.slotOf);
  const byOwner = groupBy(await linkedRows(session, query, owners), query.owner);
  return new Map(
    [...byOwner].map(([owner, rows]) => [
      owner,
      new Map(rows.map((row) => [rowPrintOf(association, read(row)), undefined])),
    ]),
  );
}

function targetOrphans(
  relation: Extract<Association, { kind: "relation" }>,
  plans: readonly Plan[],
  pointerOf: (change: Change) => Tuple,
  visible: Visible,
): Orphan[] {
  if (!relation.attribute.orphanRemoval) return [];
  const { length } = layoutOf(relation).keyColumns;
  const held = new Set(
    plans.flatMap(({ change }) => change.now.map(({ tuple }) => printOf(relation, tuple.slice(length)))),
  );
  return plans.flatMap(({ change, gone }) => {
    const isOrphan = mayBeOrphan(change);
    return [...gone].flatMap(([{ rowPrint, stored }, member]) => {
      const row = visible?.get(fingerprint(pointerOf(change)))?.get(rowPrint);
      const isHeld = held.has(printOf(relation, stored.slice(length)));
      return row && member && !isHeld && isOrphan(member) ? { row, item: member.item } : [];
    });
  });
}

async function itemOrphans(session: Session, association: Association, plans: readonly Plan[]): Promise<Orphan[]> {
  const { columns } = layoutOf(association);
  const orphans: Orphan[] = [];
  for (const relation of itemRelations(association).filter(({ attribute }) => attribute.orphanRemoval)) {
    const pointerIn = (tuple: NewRow): Tuple =>
      ownColumns(relation).map((column) => tuple[columns.indexOf(column)] ?? null);
    const outcomes = plans.flatMap((plan) => plan.outcomes);
    const held = new Set(
      outcomes.map(({ member, row }) => {
        if (!member?.unsaved) return fingerprint(pointerIn(member?.tuple ?? row?.stored ?? []));
        const target = givenValue(member.item as Instance, relation);
        return target ? fingerprint(pointerTo(relation, target)) : null;
      }),
    );
    const former = [...plans.flatMap(({ gone }) => [...gone.keys()]), ...outcomes.flatMap(({ row }) => row ?? [])];
    const dropped = former.map(({ stored }) => pointerIn(stored)).filter((pointer) => !held.has(fingerprint(pointer)));
    for (const rows of (await storedLinks(session, relation, dropped)).values())
      for (const row of rows) if (!row.hidden) orphans.push({ row, item: undefined });
  }
  return orphans;
}

function tupleNow({ association, delta }: Change, member: Current): NewRow {
  return member.unsaved ? tupleOf(association, member.key, member.item, delta?.origins.get(member)) : member.tuple;
}

/** Edits and moves the rows that stay. Gives the rows to insert, without the columns that point at their owner. */
async function rearrange(scope: Scope, table: LinkTable, plan: Plan, owner: Tuple): Promise<NewRow[]> {
  const { change, outcomes } = plan;
  const { columns, position } = layoutOf(change.association);
  const rows = outcomes.flatMap(({ row }) => row ?? []);
  const newRow = (tuple: NewRow, index: number): NewRow => (position ? [...tuple, index] : tuple);
  const inserts = outcomes.flatMap(({ member, row }, index) =>
    member && !row ? [newRow(tupleNow(change, member), index)] : [],
  );
  if (rows.length === 0) return inserts;

  // A row that moves goes by way of a position above all others, since its new one may still be taken.
  const distance = rows.reduce((most, row) => Math.max(most, (row.position ?? 0) + 1), outcomes.length);
  const atPosition = groupBy(rows, (row) => row.position);
  const alike = groupBy(rows, ({ address }) => fingerprint(address));
  const moves: [number, number][] = [];
  const edits: { row: TableRow; cells: Cell[]; whole: NewRow }[] = [];
  for (const [index, { member, row }] of outcomes.entries()) {
    if (!row) continue;
    const cells = member ? editedCells(change, member, columns) : [];
    const moved = position !== undefined && row.position !== index;
    if (moved && cells.length === 0 && row.position !== null && atPosition.get(row.position)?.length === 1) {
      moves.push([row.position, distance + index]);
      continue;
    }
    const whole = newRow(member && cells.length > 0 ? tupleNow(change, member) : row.stored, index);
    if (moved) cells.push([position, distance + index]);
    if (cells.length > 0) edits.push({ row, cells, whole });
  }

  // An edit needs a row that can be told from the others, and no unique value that another is yet to give up.
  const single = edits.filter(({ row }) => alike.get(fingerprint(row.address))?.length === 1);
  const editAll = async (): Promise<void> => {
    for (const { row, cells } of single) await table.change(row, cells);
  };
  const failed = single.length > 1 ? await scope.attempt(editAll) : void (await editAll());
  if (failed && !isConflict(scope, failed.error)) throw failed.error;
  const replaced = failed ? edits : edits.filter((edit) => !single.includes(edit));
  await table.delete([{ rows, gone: replaced.map(({ row }) => row) }]);
  if (moves.length > 0) await table.shift(owner, moves);
  if (position && moves.length + edits.length > 0) await table.lower(owner, distance);
  return inserts.concat(replaced.map(({ whole }) => whole));
}

function editedCells(change: Change, member: Current, columns: readonly Column[]): Cell[] {
  const origin = change.delta?.origins.get(member);
  if (!origin || origin.print === member.print) return [];
  const tuple = tupleNow(change, member);
  return columns.flatMap((column, index): Cell[] => {
    const value = tuple[index] ?? null;
    return column.mapping.insertable && !isSame(origin.tuple[index] ?? null, value) ? [[column, value]] : [];
  });
}

/** Whether a column is sure to hold just what was written to it. */
function keepsExactly({ mapping }: Column, value: NewRow[number]): boolean {
  if (value === undefined || value === null) return value === null;
  if (mapping.columnDefinition !== undefined || mapping.array) return false;
  if (mapping.type === "varchar" || mapping.type === "text") return !`${value}`.endsWith(" ");
  return ["smallint", "int", "bigint", "boolean"].includes(mapping.type);
}

/** A column may round a value or fill in a default. A later write must still find the row that a member became. */
async function findRows(table: LinkTable, plans: readonly Plan[], pointerOf: (change: Change) => Tuple): Promise<void> {
  const isWritten = ({ delta }: Change, member: Current | undefined): member is Current =>
    member !== undefined && !isSettled(member, delta?.origins.get(member));
  const unsure = plans.filter(({ change, outcomes }) => {
    const { keyColumns, columns } = layoutOf(change.association);
    const checked = change.association.kind === "elements" ? columns : keyColumns;
    return outcomes.some(({ member, row }) => {
      if (!isWritten(change, member) || checked.length === 0) return false;
      const tuple = tupleNow(change, member);
      // An edited row has kept its other cells, which need not be what they read as.
      return row !== undefined || !checked.every((column, index) => keepsExactly(column, tuple[index]));
    });
  });
  const stored = await table.read(unsure.map(({ change }) => pointerOf(change)));
  for (const { change, outcomes } of unsure) {
    const rows = stored.get(fingerprint(pointerOf(change))) ?? [];
    const byPrint = groupBy(rows, ({ rowPrint }) => rowPrint);
    const taken = new Set<TableRow | undefined>();
    const strays: Current[] = [];
    for (const { member, row } of outcomes)
      if (!isWritten(change, member)) taken.add(byPrint.get(row?.rowPrint)?.shift());
    const isOrdered = layoutOf(change.association).position !== undefined;
    for (const [index, { member }] of outcomes.entries()) {
      if (!isWritten(change, member)) continue;
      const row = isOrdered
        ? rows[index]
        : byPrint.get(rowPrintOf(change.association, tupleNow(change, member)))?.shift();
      if (row) change.rowPrints.set(member, { rowPrint: row.rowPrint });
      else strays.push(member);
      taken.add(row);
    }
    const left = rows.filter((row) => !taken.has(row));
    for (const [index, member] of strays.entries())
      change.rowPrints.set(member, { rowPrint: left[index]?.rowPrint, guessed: strays.length > 1 });
  }
}
