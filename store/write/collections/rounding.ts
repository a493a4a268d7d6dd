// A column may round a value or fill in a default. A later write must still find the row that an item became.
import { groupBy } from "../../../schema/groups.js";
import type { Column } from "../../model/model.js";
import { fingerprint, type Tuple } from "../../sql/tuples.js";
import type { NewRow } from "../statements.js";
import type { LinkTable, TableRow } from "./addresses.js";
import type { Change } from "./changes.js";
import { isSettled } from "./delta.js";
import { type Current, layoutOf, rowPrintOf } from "./holdings.js";
import { type Plan, tupleNow } from "./rearrange.js";

/** Whether a column is sure to hold just what was written to it. */
function keepsExactly({ mapping }: Column, value: NewRow[number]): boolean {
  if (value === undefined || value === null) return value === null;
  if (mapping.columnDefinition !== undefined || mapping.array) return false;
  if (mapping.type === "varchar" || mapping.type === "text") return !`${value}`.endsWith(" ");
  return ["smallint", "int", "bigint", "boolean"].includes(mapping.type);
}

/** Reads the rows that were just written, where they may differ from their holdings, and notes their prints. */
export async function findRows(
  table: LinkTable,
  plans: readonly Plan[],
  pointerOf: (change: Change) => Tuple,
): Promise<void> {
  const isWritten = ({ delta }: Change, holding: Current | undefined): holding is Current =>
    holding !== undefined && !isSettled(holding, delta?.origins.get(holding));
  const unsure = plans.filter(({ change, outcomes }) => {
    const { keyColumns, columns } = layoutOf(change.association);
    const checked = change.association.kind === "elements" ? columns : keyColumns;
    return outcomes.some(({ holding, row }) => {
      if (!isWritten(change, holding) || checked.length === 0) return false;
      const tuple = tupleNow(change, holding);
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
    for (const { holding, row } of outcomes)
      if (!isWritten(change, holding)) taken.add(byPrint.get(row?.rowPrint)?.shift());
    const isOrdered = layoutOf(change.association).position !== undefined;
    for (const [index, { holding }] of outcomes.entries()) {
      if (!isWritten(change, holding)) continue;
      const row = isOrdered
        ? rows[index]
        : byPrint.get(rowPrintOf(change.association, tupleNow(change, holding)))?.shift();
      if (row) change.rowPrints.set(holding, { rowPrint: row.rowPrint });
      else strays.push(holding);
      taken.add(row);
    }
    const left = rows.filter((row) => !taken.has(row));
    for (const [index, holding] of strays.entries())
      change.rowPrints.set(holding, { rowPrint: left[index]?.rowPrint, guessed: strays.length > 1 });
  }
}
