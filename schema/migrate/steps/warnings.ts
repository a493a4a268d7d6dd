// What a change can lose, and where it can fail on existing rows.
import { typeLabel } from "../../definitions.js";
import type { Column, Table } from "../../tables/model.js";
import { namesOf, tableLabel } from "../../tables/names.js";
import { clausesOf, isComputed } from "../clauses.js";
import type { Note } from "../dialect.js";
import type { Carried, Survivor } from "../match/match.js";
import { type Cell, DISCRIMINATOR, idOf, isPart, type Place } from "../snapshot/model.js";
import type { Constraint, Constraints } from "./constraints.js";
import type { Context } from "./context.js";
import { memberChanges, type Recoding } from "./recodings.js";
import { holdsAll } from "./widening.js";

function label({ table, column }: Place): string {
  return `${tableLabel(table)}.${column.name}`;
}

/** All that is lost but the rows of a class, which the step that deletes them reports. */
export function lossesOf(context: Context, recodings: ReadonlyMap<Column, Recoding>): Note[] {
  const { match } = context;
  const texts = [
    ...dropped(context),
    ...match.survivors.flatMap((survivor) => [
      ...reorganised(context, survivor),
      ...match.carried([survivor]).flatMap((carried) => changed(context, carried, recodings.has(carried.from.column))),
    ]),
  ];
  return [...new Set(texts)].map((text) => ({ kind: "loss", text }));
}

/** The tables and columns that go, with values that nothing carries on. Counters and discriminators hold no data. */
function dropped({ match }: Context): string[] {
  const cellsOf = new Map(match.survivors.map(({ old, cells }) => [old, cells]));
  return match.before.snapshot.entities.flatMap((old) => {
    const cells = cellsOf.get(old);
    const inRemade = (cell: Cell): boolean => match.remade.has(match.before.table(cell.table));
    if (!cells && !old.abstract && old.cells.some(inRemade)) return `${old.name} is gone, so its rows are not copied.`;
    if (cells && !old.abstract && match.entities.successorOf(old)?.abstract && old.cells.some(inRemade)) {
      return `${old.name} is now abstract, so its rows are not copied.`;
    }
    // An abstract entity has no rows of its own, and its subclasses have its cells too.
    const carriedColumns = new Set(cells?.pairs().map(([cell]) => match.before.place(cell).column));
    return (old.abstract ? [] : old.cells).flatMap((cell) => {
      const from = match.before.place(cell);
      const holdsData = cell.role !== DISCRIMINATOR && !isComputed(from.column);
      if (!holdsData || carriedColumns.has(from.column) || match.columns.successorOf(from.column)) return [];
      const tableStays =
        match.tables.successorOf(from.table) ||
        inRemade(cell) ||
        cells?.pairs().some(([each]) => each.table === cell.table);
      if (!tableStays) return `The table ${tableLabel(from.table)} is dropped, with its rows.`;
      return `The column ${label(from)} is dropped, with its values.`;
    });
  });
}

function reorganised({ match }: Context, survivor: Survivor): string[] {
  const { old, now } = survivor;
  const root = match.after.lineOf(now).at(-1)?.name;
  const isRemade = old.parts.some(({ table }) => match.remade.has(match.before.table(table)));
  return [
    ...(isRemade
      ? [
          `The classes of ${root} are spread over tables in another way. Their rows are copied to new tables, and the old ones are dropped with all that the mapping does not describe.`,
        ]
      : []),
    ...(match.keyOrder(survivor) ? [] : [`${root} has another id, so nothing that pointed at its rows finds them.`]),
  ];
}

function changed({ dialect }: Context, { old, now, from, to }: Carried, isRecoded: boolean): string[] {
  const members = memberChanges(old, now);
  const gone = members.flatMap(([[name], successor]) => (successor ? [] : name));
  const isMoved = ([[, stored], successor]: (typeof members)[number]): boolean =>
    !!successor &&
    stored !== successor[1] &&
    (!!from.column.array || (typeof stored === "number" && typeof successor[1] === "number"));
  const [fate, update] = from.column.array
    ? ["are left", "must be updated by hand"]
    : ["become NULL", "are updated to match"];
  const narrows = !isRecoded && !isComputed(to.column) && !holdsAll(from.column, to.column, dialect);
  return [
    narrows &&
      `${label(from)} changes from ${typeLabel(from.column)} to ${typeLabel(to.column)}, which cannot hold every value.`,
    gone.length > 0 && `${label(from)} no longer takes ${gone.join(", ")}. Those values ${fate}.`,
    members.some(isMoved) &&
      `The members of the enum in ${label(from)} have other positions. The rows ${update}, and other programs will misread them.`,
    old.form !== now.form &&
      `${label(from)} was stored as ${old.form ?? "it is"} and is now read as ${now.form ?? "it is"}. The rows are not converted.`,
  ].filter((text) => text !== false);
}

/** The new columns of a table in which existing rows must have a value, and nothing gives them one. */
export function unfilledColumns({ match, dialect }: Context, table: Table): Column[] {
  const isFilledFor = ({ now, cells }: Survivor, column: Column): boolean =>
    now.parts.some((part) => part.table === idOf(table) && part.key.includes(column.name) && part !== now.parts[0]) ||
    now.cells.some(
      (cell) => match.after.place(cell).column === column && (cell.fill !== undefined || cells.predecessorOf(cell)),
    );
  const users = match.survivors.filter(
    ({ old, now }) =>
      !old.abstract &&
      !now.abstract &&
      old.parts.length > 0 &&
      (isPart(now, idOf(table)) || now.cells.some((cell) => cell.table === idOf(table))),
  );
  return table.columns.filter((column) => {
    const { notNull, default: value } = clausesOf(column, dialect);
    if (!notNull || value !== undefined || column.identity || isComputed(column) || match.columns.predecessorOf(column))
      return false;
    return !users.every((survivor) => isFilledFor(survivor, column));
  });
}

/** Why giving a table that has rows its new shape can fail. */
export function risksOf(context: Context, { same }: Constraints, table: Table): Note[] {
  const { match, dialect } = context;
  const name = tableLabel(table);
  const isNew = (constraint: Constraint): boolean => !same.predecessorOf(constraint);
  const held = new Set(match.carried().map(({ to }) => to.column));
  // NULL passes every constraint.
  const hasValues = (names: readonly string[]): boolean =>
    table.columns
      .filter((column) => names.includes(column.name))
      .every(
        (column) =>
          held.has(column) || match.columns.predecessorOf(column) || !column.nullable || column.default !== undefined,
      );
  const keys = [table.primaryKey ?? [], table.uniques, table.indexes].flat().filter((key) => key.unique && isNew(key));
  const texts = [
    ...table.columns.flatMap((column) => {
      const old = match.columns.predecessorOf(column);
      const place = label({ table, column });
      if (!old) return [];
      return [
        ...(clausesOf(column, dialect).notNull && !clausesOf(old, dialect).notNull ? [`${place} holds NULL`] : []),
        ...(holdsAll(old, column, dialect) ? [] : [`a value of ${place} does not fit ${typeLabel(column)}`]),
      ];
    }),
    ...keys
      .map(namesOf)
      .filter(hasValues)
      .map((names) => `two rows of ${name} agree in ${names.join(", ")}`),
    ...table.checks.filter(isNew).map(({ constraint }) => `a row of ${name} does not meet ${constraint}`),
    ...table.foreignKeys
      .filter((key) => isNew(key) && hasValues(key.columns))
      .map(
        ({ columns, referencedTable }) =>
          `a row of ${name} points with ${columns.join(", ")} at no row of ${tableLabel(referencedTable)}`,
      ),
  ];
  return texts.map((text) => ({ kind: "risk", text: `This fails if ${text}.` }));
}
