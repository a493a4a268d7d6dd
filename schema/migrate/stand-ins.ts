// Changes to the one-row table that stands in for a sequence.
import { NEXT_VALUE } from "../layout/index.js";
import type { SqlWriter } from "../statements.js";
import type { Sequence } from "../tables/model.js";

export function moveStandIn(sql: SqlWriter, sequence: Sequence, gap: number): string[] {
  const value = sql.name(NEXT_VALUE.name);
  return gap > 0 ? [`UPDATE ${sql.table(sequence)} SET ${value} = ${value} + ${gap}`] : [];
}

export function raiseStandIn(sql: SqlWriter, sequence: Sequence, least: string): string {
  const value = sql.name(NEXT_VALUE.name);
  return `UPDATE ${sql.table(sequence)} SET ${value} = ${least} WHERE ${value} < ${least}`;
}
