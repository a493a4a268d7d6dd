import { isComputed } from "../../clauses.js";
import type { Step } from "../../dialect.js";
import type { Survivor } from "../../match/match.js";
import { DISCRIMINATOR, type Part } from "../../snapshot/model.js";
import { constant } from "../context.js";
import { equal, where } from "./old-rows.js";
import type { RowWriter } from "./writer.js";

/** Copies the instances of one class into tables that are made anew. */
export function copyInstances(rows: RowWriter, survivor: Survivor): Step {
  const { match, sql } = rows.context;
  const { old, now } = survivor;
  const [first, ...later] = old.parts as [Part, ...Part[]];
  const key = rows.old.keyIn(first);
  const joins = later.map((part) => {
    const { table, columns } = rows.old.keyIn(part);
    return `\n${part.secondary ? "LEFT " : ""}JOIN ${rows.old.tableSql(table)} ON ${equal(columns, key.columns).join(" AND ")}`;
  });
  const source = `${rows.old.tableSql(key.table)}${joins.join("")}${where(rows.old.amongResidents([old], key))}`;
  const statements = now.parts.flatMap((part) => {
    const values = valuesIn(rows, survivor, part);
    const columns = [...values.keys()].map((name) => sql.name(name)).join(", ");
    const into = sql.table(match.after.table(part.table));
    return values.size > 0
      ? `INSERT INTO ${into} (${columns})\nSELECT ${[...values.values()].join(", ")}\nFROM ${source}`
      : [];
  });
  return { notes: [{ kind: "remark", text: `Copies each ${old.name}.` }], statements };
}

/** SQL for what an instance has in each column of one of its new tables. */
function valuesIn(rows: RowWriter, survivor: Survivor, { table, key }: Part): Map<string, string> {
  const { before, after } = rows.context.match;
  const first = survivor.old.parts[0] as Part;
  const order = rows.context.match.keyOrder(survivor) ?? [];
  const values = new Map<string, string>();
  for (const [index, column] of key.entries()) {
    const from = first.key[order[index] ?? -1];
    if (from)
      values.set(column, rows.value(before.place({ ...first, column: from }), after.place({ table, column }), true));
  }
  for (const cell of survivor.now.cells) {
    const [from, to] = [survivor.cells.predecessorOf(cell), after.place(cell)];
    if (cell.table !== table || values.has(cell.column) || isComputed(to.column)) continue;
    if (from && cell.role !== DISCRIMINATOR) values.set(cell.column, rows.value(before.place(from), to, true));
    else if (cell.fill !== undefined) values.set(cell.column, constant(rows.context, cell.fill));
  }
  return values;
}
