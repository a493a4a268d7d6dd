// What a program did to a collection, and how that is applied to the rows that the database has by now.
import { append, groupBy } from "../../groups.js";
import type { Member } from "../../memory.js";

export interface Delta<Now extends Member> {
  readonly before: readonly Member[];
  readonly now: readonly Now[];
  /** What each member was before. One that was added has no entry, and one that was edited has another `print`. */
  readonly origins: ReadonlyMap<Now, Member>;
  readonly removed: readonly Member[];
  readonly reordered: boolean;
}

/** Hands out each item once, by its key and in order. */
function queues<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): (key: unknown) => Item | undefined {
  const groups = groupBy(items.toReversed(), keyOf);
  return (key) => groups.get(key)?.pop();
}

/** `editable` says that the items are embeddables, which stay the same members when they are changed in place. */
export function deltaOf<Now extends Member>(
  before: readonly Member[],
  now: readonly Now[],
  { ordered, editable }: { readonly ordered: boolean; readonly editable: boolean },
): Delta<Now> {
  const origins = new Map<Now, Member>();
  function pair(keyOf: (member: Member) => unknown): void {
    const paired = new Set(origins.values());
    const take = queues(
      before.filter((member) => !paired.has(member)),
      keyOf,
    );
    for (const member of now) {
      const origin = origins.has(member) ? undefined : take(keyOf(member));
      if (origin) origins.set(member, origin);
    }
  }
  if (editable) pair((member) => member.item ?? member);
  pair(({ print }) => print);

  // Members whose rows cannot be told apart are all written anew if one of them changes.
  const unchanged = new Set([...origins].flatMap(([member, origin]) => (member.print === origin.print ? origin : [])));
  if (before.some((member) => member.guessed && !unchanged.has(member)))
    for (const [member, origin] of origins) if (origin.guessed) origins.delete(member);

  const kept = new Set(origins.values());
  const former = before.filter((member) => kept.has(member));
  const present = now.flatMap((member) => origins.get(member) ?? []);
  const reordered = ordered && present.some((member, index) => member !== former[index]);
  return { before, now, origins, removed: before.filter((member) => !kept.has(member)), reordered };
}

export function isEmpty({ now, origins, removed, reordered }: Delta<Member>): boolean {
  return !reordered && removed.length === 0 && now.every((member) => isSettled(member, origins.get(member)));
}

/** Whether the program has done nothing to a member that the database may not have. */
export function isSettled(member: Member, origin: Member | undefined): boolean {
  return origin !== undefined && origin.print === member.print && !origin.doubted;
}

/** A place in the collection as it will be. Without a row it is new, and without a member the program does not know it. */
export interface Outcome<Now, Row> {
  readonly member?: Now | undefined;
  readonly row?: Row | undefined;
}

export interface Merged<Now, Row> {
  readonly outcomes: readonly Outcome<Now, Row>[];
  /** The rows to take out, each with the member that was removed, or nothing if a newcomer takes its place. */
  readonly gone: ReadonlyMap<Row, Member | undefined>;
}

/** `rows` come in their stored order. `repeats` says that an item which two writers have added is there twice. */
export function merge<Now extends Member, Row extends Pick<Member, "rowPrint" | "place">>(
  { before, now, origins, removed, reordered }: Delta<Now>,
  rows: readonly Row[],
  repeats: boolean,
): Merged<Now, Row> {
  const take = queues(rows, ({ rowPrint }) => rowPrint);
  const rowOf = new Map(before.map((member) => [member, take(member.rowPrint)]));
  const staying = new Map<Row, Now>();
  const arriving = new Map<Now, Row | undefined>();
  for (const member of now) {
    const origin = origins.get(member);
    const row = origin && rowOf.get(origin);
    if (row) staying.set(row, member);
    // A settled member without a row is one that another writer has removed.
    else if (!isSettled(member, origin)) arriving.set(member, repeats ? undefined : take(member.rowPrint));
  }

  const gone = new Map<Row, Member | undefined>();
  for (const member of removed) {
    const row = rowOf.get(member);
    if (row) gone.set(row, member);
  }
  const adopted = new Set(arriving.values());
  const changed = now.filter((member) => !isSettled(member, origins.get(member)));
  const cleared = new Set([...removed, ...changed].map(({ place }) => place));
  for (const row of rows)
    if (row.place !== undefined && cleared.has(row.place) && !staying.has(row) && !adopted.has(row) && !gone.has(row))
      gone.set(row, undefined);

  // The members that stay share out the places that they had, in the program's order if it has changed that.
  const rowFor = new Map([...staying].map(([row, member]) => [member, row]));
  const inOrder = now.filter((member) => rowFor.has(member)).reverse();
  const places = rows
    .filter((row) => !gone.has(row) && !adopted.has(row))
    .map((row): Outcome<Now, Row> => {
      const member = reordered && staying.has(row) ? inOrder.pop() : staying.get(row);
      return { member, row: member ? rowFor.get(member) : row };
    });

  // A newcomer goes just before the next member that stays, or else at the very end.
  const ahead = new Map<Now | undefined, Outcome<Now, Row>[]>();
  let next: Now | undefined;
  for (const member of now.toReversed()) {
    if (rowFor.has(member)) next = member;
    else if (arriving.has(member)) append(ahead, next, { member, row: arriving.get(member) });
  }
  const newcomers = (member: Now | undefined): Outcome<Now, Row>[] => ahead.get(member)?.reverse() ?? [];
  const outcomes = places.flatMap((place) => (place.member ? [...newcomers(place.member), place] : place));
  return { outcomes: outcomes.concat(newcomers(undefined)), gone };
}
