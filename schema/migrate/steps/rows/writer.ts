import type { Column, Table } from "../../../tables/model.js";
import { dottedName } from "../../../tables/names.js";
import type { Place } from "../../snapshot/model.js";
import { type Context, constant } from "../context.js";
import type { Recoding, Recodings } from "../recodings.js";
import type { Renaming } from "../renaming.js";
import { OldRows, where } from "./old-rows.js";

/** Spells the values and updates of the steps that change rows, and remembers what they touch. */
export class RowWriter {
  readonly written = new Set<Column | Table>();
  readonly emptied = new Set<Table>();
  readonly old: OldRows;

  constructor(
    readonly context: Context,
    renaming: Renaming,
    readonly recodings: Recodings,
  ) {
    this.old = new OldRows(context, renaming);
  }

  /**
   * SQL for an old column's value in a new one. A stored value that no mapping knew is kept. `from` is named with its
   * table where `qualified`.
   */
  value(from: Place, to: Place, qualified = false): string {
    const { context, old } = this;
    const name = qualified ? old.columnSql(from.table, from.column.name) : old.bareName(from.column);
    const converted = context.migration.convert(name, from.column, to.column);
    const recodings = this.recodings.get(from.column) ?? [];
    const cases = recodings.flatMap((recoding) => {
      const conditions = this.#rowsOf(recoding, from.table);
      return [...recoding.values].map(
        ([before, after]) =>
          `WHEN ${[`${name} = ${constant(context, before)}`, ...conditions].join(" AND ")} THEN ${constant(context, after)}`,
      );
    });
    return cases.length > 0 ? `CASE ${cases.join(" ")} ELSE ${converted} END` : converted;
  }

  update(to: Place, value: string, conditions: readonly string[] = []): string {
    const { sql } = this.context;
    this.willWrite(to);
    return `UPDATE ${sql.table(to.table)} SET ${sql.name(to.column.name)} = ${value}${where(conditions)}`;
  }

  willWrite({ table, column }: Place): void {
    this.written.add(table).add(column);
  }

  #rowsOf({ classes }: Recoding, table: Table): string[] {
    const part = classes?.[0]?.parts.find((each) => each.table === dottedName(table));
    return classes && part ? this.old.amongResidents(classes, this.old.keyIn(part)) : [];
  }
}
