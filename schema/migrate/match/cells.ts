// Which of an entity's cells each old one has become.
import { dialectOf } from "../../dialects/index.js";
import type { Table } from "../../tables/model.js";
import { dottedName } from "../../tables/names.js";
import { type Cell, type Entity, isPart, slotOf } from "../snapshot/model.js";
import type { Match, Survivor } from "./match.js";
import { renamedPath } from "./renames.js";

/** By property: under the name that the user says it has now, and otherwise under the one that it had. */
export function pairByProperty(match: Match, { old, now, cells }: Survivor): void {
  const lenderOf = (cell: Cell): Entity | undefined => match.before.entity(cell.of);
  const renamed = (cell: Cell): string | undefined =>
    renamedPath(match.renames, match.before.lineOf(lenderOf(cell) ?? old), cell.property);
  const current = (cell: Cell): Cell => ({
    ...cell,
    of: match.entities.successorOf(lenderOf(cell))?.name ?? cell.of,
    property: renamed(cell) ?? cell.property,
  });
  for (const olds of [old.cells.filter(renamed), old.cells])
    cells.pairBy(olds, now.cells, (cell) => slotOf(current(cell)), slotOf);

  // The last column of a join to a composite id is known by elimination, where a property of that id has a new name.
  const joinOf = (cell: Cell): string => slotOf({ ...cell, role: cell.role?.replace(/ at .*/s, " at") });
  const olds = old.cells.filter((cell) => !cells.successorOf(cell));
  const isLast = (cell: Cell): boolean => olds.filter((other) => joinOf(other) === joinOf(cell)).length === 1;
  cells.pairBy(olds.filter(isLast), now.cells, (cell) => joinOf(current(cell)), joinOf);

  // A relation that moves between a join column and a join table is copied as a whole, and not cell by cell.
  for (const [from, to] of cells.pairs()) if (isPart(old, from.table) !== isPart(now, to.table)) cells.unpair(from);
}

/** A property that is renamed on the same column is the same one. */
export function pairByColumn(match: Match, { old, now, cells }: Survivor): void {
  const { comparable } = dialectOf(match.after.snapshot.dialect);
  const keyOf = (table: Table | undefined, { column }: Cell): string | undefined =>
    table && `${match.remade.has(table) ? "" : dottedName(table)}\0${comparable("column", column)}`;
  const tableNow = (table: Table): Table | undefined =>
    match.remade.has(table) ? table : match.tables.successorOf(table);
  cells.pairBy(
    old.cells,
    now.cells,
    (cell) => keyOf(tableNow(match.before.table(cell.table)), cell),
    (cell) => keyOf(match.after.table(cell.table), cell),
  );
}
