// The steps that change rows. They run once the new columns exist and before the old ones go, in the order given here:
// all of them tell classes apart by the old discriminator, so that changes last.
import type { Column, Table } from "../../tables/model.js";
import { isComputed } from "../clauses.js";
import type { Step } from "../dialect.js";
import type { Survivor } from "../match/match.js";
import {
  type Cell,
  DISCRIMINATOR,
  type Entity,
  idOf,
  isPart,
  mainParts,
  type Part,
  type Place,
} from "../snapshot/model.js";
import { Classes, equal, where } from "./classes.js";
import { type Context, constant } from "./context.js";
import { carriedValue, type Recoding } from "./recodings.js";
import type { Renaming } from "./renaming.js";

export class RowChanges {
  readonly steps: readonly Step[];
  /** The new columns that the steps write, and the new tables that have them. */
  readonly written = new Set<Column | Table>();
  /** The old tables that lose rows. */
  readonly emptied = new Set<Table>();
  readonly #context: Context;
  readonly #classes: Classes;
  readonly #recodings: ReadonlyMap<Column, Recoding>;

  constructor(
    context: Context,
    renaming: Renaming,
    recodings: ReadonlyMap<Column, Recoding>,
    replaced: readonly [from: Place, to: Place][],
  ) {
    this.#context = context;
    this.#classes = new Classes(context, renaming);
    this.#recodings = recodings;
    const { match } = context;
    const stored = match.survivors.filter(({ old, now }) =>
      [old, now].every((each) => !each.abstract && each.parts.length > 0),
    );
    const isRemade = ({ old }: Survivor): boolean => match.remade.has(match.before.table(old.parts[0]?.table ?? ""));
    const staying = stored.filter((survivor) => !isRemade(survivor));
    const copied = replaced.filter(([, to]) => !isComputed(to.column));
    const recoded = match.tables.pairs().flatMap(([old, table]) =>
      old.columns.flatMap((column): [Place, Place][] => {
        const now = recodings.has(column) && match.columns.successorOf(column);
        return now
          ? [
              [
                { table: old, column },
                { table, column: now },
              ],
            ]
          : [];
      }),
    );
    this.steps = [
      ...match.before.snapshot.entities
        .filter((old) => !stored.some((each) => each.old === old))
        .map((old) => this.#delete(old)),
      ...stored.filter(isRemade).map((survivor) => this.#copyRows(survivor)),
      { statements: copied.map(([from, to]) => this.#update(to, this.#value(from, to), [])) },
      { statements: this.#moves(staying, new Map(replaced.map(([from, to]) => [from.column, to.column]))) },
      { statements: this.#fills(staying) },
      { statements: recoded.map(([from, to]) => this.#recode(from, to)) },
    ];
  }

  /** The rows of a class that is gone or has become abstract would be read as another's, or not at all. */
  #delete(old: Entity): Step {
    const { match } = this.#context;
    const classes = this.#classes;
    const hasRelatives = old.parent !== undefined || match.before.childrenOf(old).length > 0;
    if (old.abstract || (!hasRelatives && !match.entities.successorOf(old)?.abstract)) return {};
    const owners = old.cells.filter(({ of, role = "", table }) => !of && /^owner\b/.test(role) && !isPart(old, table));
    const links = [...groups(owners, ({ table }) => table).values()].map((cells) => ({
      table: cells[0].table,
      key: cells.map(({ column }) => column),
    }));
    // The table that tells the class goes last.
    const marked = old.cells.some(({ role }) => role === DISCRIMINATOR);
    const parts = [
      ...old.parts.filter(({ secondary }) => secondary),
      ...(marked ? mainParts(old).reverse() : mainParts(old)),
    ];
    const statements = [...links, ...parts].flatMap((part) => {
      const key = classes.keyIn(part);
      if (!match.tables.successorOf(key.table)) return [];
      this.emptied.add(key.table);
      return `DELETE FROM ${classes.tableSql(key.table)}${where(classes.among([old], key))}`;
    });
    if (statements.length === 0) return {};
    const fate = match.entities.successorOf(old) ? "is now abstract" : "is gone";
    const notes = [
      { kind: "loss", text: `${old.name} ${fate}, so its rows are deleted.` },
      { kind: "risk", text: `This fails if other rows point at those of ${old.name}.` },
    ] as const;
    return { notes, statements };
  }

  /** Copies the instances of one class into tables that are made anew. */
  #copyRows(survivor: Survivor): Step {
    const { match, sql } = this.#context;
    const classes = this.#classes;
    const { old, now, cells } = survivor;
    const first = classes.keyIn(old.parts[0] as Part);
    const joins = old.parts.slice(1).map((part) => {
      const { table, columns } = classes.keyIn(part);
      return `\n${part.secondary ? "LEFT " : ""}JOIN ${classes.tableSql(table)} ON ${equal(columns, first.columns).join(" AND ")}`;
    });
    const source = `${classes.tableSql(first.table)}${joins.join("")}${where(classes.amongResidents([old], first))}`;
    const order = match.keyOrder(survivor) ?? [];

    const statements = now.parts.flatMap((part) => {
      const values = new Map<string, string>();
      for (const [index, column] of part.key.entries()) {
        const from = old.parts[0]?.key[order[index] ?? -1];
        const to = match.after.place({ ...part, column });
        if (from)
          values.set(column, this.#value(match.before.place({ table: idOf(first.table), column: from }), to, true));
      }
      for (const cell of now.cells.filter(({ table, column }) => table === part.table && !values.has(column))) {
        const [from, to] = [cells.predecessorOf(cell), match.after.place(cell)];
        if (isComputed(to.column)) continue;
        if (from && cell.role !== DISCRIMINATOR)
          values.set(cell.column, this.#value(match.before.place(from), to, true));
        else if (cell.fill !== undefined) values.set(cell.column, constant(this.#context, cell.fill));
      }
      const columns = [...values.keys()].map((name) => sql.name(name)).join(", ");
      const into = sql.table(match.after.table(part.table));
      return values.size > 0
        ? `INSERT INTO ${into} (${columns})\nSELECT ${[...values.values()].join(", ")}\nFROM ${source}`
        : [];
    });
    return { notes: [{ kind: "remark", text: `Copies each ${old.name}.` }], statements };
  }

  /** Copies the values of properties that now have a column in another table, or no longer share one. */
  #moves(survivors: readonly Survivor[], replaced: ReadonlyMap<Column, Column>): string[] {
    const { match } = this.#context;
    const moves = match
      .carried(survivors)
      .filter(({ from, to }) => (match.columns.successorOf(from.column) ?? replaced.get(from.column)) !== to.column)
      .filter(({ to }) => !isComputed(to.column));
    const byColumns = groups(moves, ({ old, now }) => JSON.stringify([old.table, old.column, now.table, now.column]));
    return [...byColumns.values()].flatMap((group) => {
      const [{ from, to, survivor }] = group;
      const part = survivor.old.parts.find(({ table }) => table === idOf(from.table));
      const movers = [...new Set(group.map((move) => move.survivor.old))];
      const conditions = part ? this.#classes.amongResidents(movers, this.#classes.keyIn(part)) : [];
      if (!part || match.tables.successorOf(from.table) === to.table)
        return this.#update(to, this.#value(from, to), conditions);
      return this.#moveAcross(survivor, part, from, to, conditions);
    });
  }

  #moveAcross(survivor: Survivor, part: Part, from: Place, to: Place, conditions: readonly string[]): string[] {
    const { match, sql } = this.#context;
    const destination = survivor.now.parts.find(({ table }) => table === idOf(to.table));
    const order = match.keyOrder(survivor);
    if (!destination || !order) return [];
    const [source, target] = [this.#classes.tableSql(from.table), sql.table(to.table)];
    const sourceKey = order.map((index) => this.#classes.keyIn(part).columns[index] ?? "");
    const same = equal(
      sourceKey,
      destination.key.map((name) => `${target}.${sql.name(name)}`),
    );
    const rows = `FROM ${source}${where([...same, ...conditions])}`;
    const update = this.#update(to, `(SELECT ${this.#value(from, to, true)} ${rows})`, [`EXISTS (SELECT 1 ${rows})`]);
    if (!destination.secondary) return [update];
    // A secondary table need not have a row for each instance.
    const lacking = where([...conditions, `NOT EXISTS (SELECT 1 FROM ${target}${where(same)})`]);
    const key = destination.key.map((name) => sql.name(name)).join(", ");
    return [`INSERT INTO ${target} (${key})\nSELECT ${sourceKey.join(", ")} FROM ${source}${lacking}`, update];
  }

  /** Gives the existing rows their discriminator, first version and mark of not being deleted. */
  #fills(survivors: readonly Survivor[]): string[] {
    const { match } = this.#context;
    const isNew = ({ cells }: Survivor, cell: Cell): boolean =>
      cell.fill !== undefined &&
      !cells.predecessorOf(cell) &&
      !match.columns.predecessorOf(match.after.place(cell).column);
    const fills = survivors.flatMap((survivor) =>
      survivor.now.cells.filter((cell) => isNew(survivor, cell)).map((cell) => ({ cell, old: survivor.old })),
    );
    return [...groups(fills, ({ cell }) => JSON.stringify([cell.table, cell.column, cell.fill])).values()].flatMap(
      (group) => {
        const [{ cell, old }] = group;
        const to = match.after.place(cell);
        const part = old.parts.find(({ table }) => match.tables.successorOf(match.before.table(table)) === to.table);
        if (!part) return [];
        const conditions = this.#classes.amongResidents(
          group.map((fill) => fill.old),
          this.#classes.keyIn(part),
        );
        return this.#update(to, constant(this.#context, cell.fill ?? null), conditions);
      },
    );
  }

  #recode(from: Place, to: Place): string {
    const changed = [...(this.#recodings.get(from.column)?.keys() ?? [])].map((value) =>
      constant(this.#context, value),
    );
    return this.#update(to, this.#value(from, to), [
      `${this.#context.sql.name(to.column.name)} IN (${changed.join(", ")})`,
    ]);
  }

  #value(from: Place, to: Place, qualified = false): string {
    const { renaming } = this.#classes;
    const name = qualified
      ? this.#classes.columnSql(from.table, from.column.name)
      : this.#context.sql.name(renaming.columnName(from.column));
    return carriedValue(this.#context, name, from.column, to.column, this.#recodings.get(from.column));
  }

  #update({ table, column }: Place, value: string, conditions: readonly string[]): string {
    const { sql } = this.#context;
    this.written.add(table).add(column);
    return `UPDATE ${sql.table(table)} SET ${sql.name(column.name)} = ${value}${where(conditions)}`;
  }
}

function groups<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, [T, ...T[]]> {
  const found = new Map<string, [T, ...T[]]>();
  for (const item of items) found.get(keyOf(item))?.push(item) ?? found.set(keyOf(item), [item]);
  return found;
}
