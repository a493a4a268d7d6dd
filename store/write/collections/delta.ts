// What a program did to a collection, and how that is applied to the rows that the database has by now.
import { append, queues } from "../../../schema/groups.js";
import type { Holding } from "../../memory.js";

export interface Delta<Now extends Holding> {
  readonly before: readonly Holding[];
  readonly now: readonly Now[];
  /** What each holding was before. One that was added has no entry, and one that was edited has another `print`. */
  readonly origins: ReadonlyMap<Now, Holding>;
  readonly removed: readonly Holding[];
  readonly reordered: boolean;
}

const NO_ORIGINS: ReadonlyMap<Holding, Holding> = new Map();

/** `editable` says that the items are embeddables, which stay the same holdings when they are changed in place. */
export function deltaOf<Now extends Holding>(
  before: readonly Holding[],
  now: readonly Now[],
  { ordered, editable }: { readonly ordered: boolean; readonly editable: boolean },
): Delta<Now> {
  if (before.length === 0)
    return { before, now, origins: NO_ORIGINS as Delta<Now>["origins"], removed: before, reordered: false };
  const origins = new Map<Now, Holding>();
  function pair(keyOf: (holding: Holding) => unknown): void {
    const paired = new Set(origins.values());
    const take = queues(
      before.filter((holding) => !paired.has(holding)),
      keyOf,
    );
    for (const holding of now) {
      const origin = origins.has(holding) ? undefined : take(keyOf(holding));
      if (origin) origins.set(holding, origin);
    }
  }
  if (editable) pair((holding) => holding.item ?? holding);
  pair(({ print }) => print);

  // Holdings whose rows cannot be told apart are all written anew if one of them changes.
  const unchanged = new Set(
    [...origins].flatMap(([holding, origin]) => (holding.print === origin.print ? origin : [])),
  );
  if (before.some((holding) => holding.guessed && !unchanged.has(holding)))
    for (const [holding, origin] of origins) if (origin.guessed) origins.delete(holding);

  const kept = new Set(origins.values());
  const former = before.filter((holding) => kept.has(holding));
  const present = now.flatMap((holding) => origins.get(holding) ?? []);
  const reordered = ordered && present.some((holding, index) => holding !== former[index]);
  return { before, now, origins, removed: before.filter((holding) => !kept.has(holding)), reordered };
}

export function isEmpty({ now, origins, removed, reordered }: Delta<Holding>): boolean {
  return !reordered && removed.length === 0 && now.every((holding) => isSettled(holding, origins.get(holding)));
}

/** Whether the program has done nothing to a holding that the database may not have. */
export function isSettled(holding: Holding, origin: Holding | undefined): boolean {
  return origin !== undefined && origin.print === holding.print && !origin.doubted;
}

/** A place in the collection as it will be. Without a row it is new, and without a holding the program does not know it. */
export interface Outcome<Now, Row> {
  readonly holding?: Now | undefined;
  readonly row?: Row | undefined;
}

export interface Merged<Now, Row> {
  readonly outcomes: readonly Outcome<Now, Row>[];
  /** The rows to take out, each with the holding that was removed, or nothing if a newcomer takes its place. */
  readonly gone: ReadonlyMap<Row, Holding | undefined>;
}

/** `rows` come in their stored order. `repeats` says that an item which two writers have added is there twice. */
export function merge<Now extends Holding, Row extends Pick<Holding, "rowPrint" | "place">>(
  { before, now, origins, removed, reordered }: Delta<Now>,
  rows: readonly Row[],
  repeats: boolean,
): Merged<Now, Row> {
  if (rows.length === 0 && before.length === 0)
    return { outcomes: now.map((holding) => ({ holding })), gone: new Map() };
  const take = queues(rows, ({ rowPrint }) => rowPrint);
  const rowOf = new Map(before.map((holding) => [holding, take(holding.rowPrint)]));
  const staying = new Map<Row, Now>();
  const arriving = new Map<Now, Row | undefined>();
  for (const holding of now) {
    const origin = origins.get(holding);
    const row = origin && rowOf.get(origin);
    if (row) staying.set(row, holding);
    // A settled holding without a row is one that another writer has removed.
    else if (!isSettled(holding, origin)) arriving.set(holding, repeats ? undefined : take(holding.rowPrint));
  }

  const gone = new Map<Row, Holding | undefined>();
  for (const holding of removed) {
    const row = rowOf.get(holding);
    if (row) gone.set(row, holding);
  }
  const adopted = new Set(arriving.values());
  const changed = now.filter((holding) => !isSettled(holding, origins.get(holding)));
  const cleared = new Set([...removed, ...changed].map(({ place }) => place));
  for (const row of rows)
    if (row.place !== undefined && cleared.has(row.place) && !staying.has(row) && !adopted.has(row) && !gone.has(row))
      gone.set(row, undefined);

  // The holdings that stay share out the places that they had, in the program's order if it has changed that.
  const rowFor = new Map([...staying].map(([row, holding]) => [holding, row]));
  const inOrder = now.filter((holding) => rowFor.has(holding)).reverse();
  const places = rows
    .filter((row) => !gone.has(row) && !adopted.has(row))
    .map((row): Outcome<Now, Row> => {
      const holding = reordered && staying.has(row) ? inOrder.pop() : staying.get(row);
      return { holding, row: holding ? rowFor.get(holding) : row };
    });

  // A newcomer goes just before the next holding that stays, or else at the very end.
  const ahead = new Map<Now | undefined, Outcome<Now, Row>[]>();
  let next: Now | undefined;
  for (const holding of now.toReversed()) {
    if (rowFor.has(holding)) next = holding;
    else if (arriving.has(holding)) append(ahead, next, { holding, row: arriving.get(holding) });
  }
  const newcomers = (holding: Now | undefined): Outcome<Now, Row>[] => ahead.get(holding)?.reverse() ?? [];
  const outcomes = places.flatMap((place) => (place.holding ? [...newcomers(place.holding), place] : place));
  return { outcomes: outcomes.concat(newcomers(undefined)), gone };
}
