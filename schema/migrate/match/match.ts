import type { Column, Sequence, Table } from "../../tables/model.js";
import type { Cell, Entity, Index, Place } from "../snapshot/model.js";
import { Pairing } from "./pairing.js";
import type { Renames } from "./renames.js";

/** An entity that is in both snapshots. */
export interface Survivor {
  readonly old: Entity;
  readonly now: Entity;
  readonly cells: Pairing<Cell>;
}

/** A cell that lives on, with its place before and after. */
export interface Carried {
  readonly survivor: Survivor;
  readonly old: Cell;
  readonly now: Cell;
  readonly from: Place;
  readonly to: Place;
}

/** What has become of each old entity, table and column. */
export class Match {
  /** Each after its parent. */
  readonly survivors: readonly Survivor[];
  readonly tables = new Pairing<Table>();
  /** Only within tables that are paired. */
  readonly columns = new Pairing<Column>();
  readonly sequences = new Pairing<Sequence>();
  /** The old and the new tables of hierarchies whose rows must be copied, as their tables do not correspond. */
  readonly remade = new Set<Table>();
  /** Old columns that point at something that no new one does, so that none may keep their values. */
  readonly meaningless = new Set<Column>();

  constructor(
    readonly before: Index,
    readonly after: Index,
    readonly renames: Renames,
    readonly entities: Pairing<Entity>,
  ) {
    this.survivors = before.snapshot.entities.flatMap((old) => {
      const now = entities.successorOf(old);
      return now ? { old, now, cells: new Pairing<Cell>() } : [];
    });
  }

  carried(survivors: readonly Survivor[] = this.survivors): Carried[] {
    return survivors.flatMap((survivor) =>
      survivor.cells
        .pairs()
        .map(([old, now]) => ({ survivor, old, now, from: this.before.place(old), to: this.after.place(now) })),
    );
  }

  /** For each column of an entity's new key, its position in the old one. Nothing where the id is another. */
  keyOrder({ old, now, cells }: Survivor): number[] | undefined {
    const [[from], [to]] = [old.parts, now.parts];
    if (!from || !to) return [];
    const order = to.key.map((name) => {
      const pair = cells.pairs().find(([a, b]) => b.table === to.table && b.column === name && a.table === from.table);
      return from.key.indexOf(pair?.[0].column ?? "");
    });
    return order.length === from.key.length && !order.includes(-1) ? order : undefined;
  }
}
