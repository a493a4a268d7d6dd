// Columns whose values keep their meaning and change how they are stored: enums and discriminators.
import type { Column } from "../../tables/model.js";
import { namesOf } from "../../tables/names.js";
import { clausesOf, isComputed } from "../clauses.js";
import { Pairing } from "../match/pairing.js";
import { type Cell, type Constant, DISCRIMINATOR, type Place } from "../snapshot/model.js";
import { type Context, constant } from "./context.js";

/** What each stored value that changes becomes. */
export type Recoding = ReadonlyMap<Constant, Constant | null>;

type Member = NonNullable<Cell["members"]>[number];

/** Each old member of an enum, and what it has become. One that is renamed on the same stored value is the same. */
export function memberChanges({ members: olds }: Cell, { members: news }: Cell): [old: Member, now?: Member][] {
  if (!olds || !news) return [];
  const members = new Pairing<Member>();
  members.pairBy(olds, news, ([name]) => name);
  members.pairBy(olds, news, ([, stored]) => stored);
  return olds.map((old) => [old, members.successorOf(old)]);
}

/** By old column. A member that is gone becomes NULL, since its stored value may now be another's. */
export function recodingsOf({ match }: Context): Map<Column, Recoding> {
  const recodings = new Map<Column, Map<Constant, Constant | null>>();
  for (const { old, now, from } of match.carried()) {
    const isDiscriminator = old.role === DISCRIMINATOR && now.role === DISCRIMINATOR;
    const changes = isDiscriminator
      ? [[old.fill, now.fill]]
      : memberChanges(old, now).map(([before, after]) => [before[1], after?.[1] ?? null]);
    for (const [before, after] of from.column.array ? [] : changes) {
      if (before === undefined || before === null || after === undefined || before === after) continue;
      recodings.set(from.column, (recodings.get(from.column) ?? new Map()).set(before, after));
    }
  }
  return recodings;
}

/** SQL for an old column's value in a new one. A stored value that no mapping knew is kept. */
export function carriedValue(context: Context, value: string, from: Column, to: Column, recoding?: Recoding): string {
  const converted = context.migration.convert(value, from, to);
  if (!recoding) return converted;
  const cases = [...recoding].map(([old, now]) => `WHEN ${constant(context, old)} THEN ${constant(context, now)}`);
  return `CASE ${value} ${cases.join(" ")} ELSE ${converted} END`;
}

/**
 * Unpairs the columns that cannot be changed where they stand, and gives their places. Each gets a new column beside it,
 * to which its values are copied.
 */
export function replaceColumns(context: Context, recodings: ReadonlyMap<Column, Recoding>): [from: Place, to: Place][] {
  const { match, dialect, migration } = context;
  return match.tables.pairs().flatMap(([old, now]) => {
    // A key is checked row by row, so two of its values cannot change places.
    const keys = [old.primaryKey ?? [], old.uniques, old.indexes.filter(({ unique }) => unique)].flat();
    const keyed = [...keys.flatMap(namesOf), ...old.foreignKeys.flatMap(({ columns }) => columns)];
    return old.columns.flatMap((from): [Place, Place][] => {
      const to = match.columns.successorOf(from);
      if (!to) return [];
      const [before, after] = [clausesOf(from, dialect), clausesOf(to, dialect)];
      const stays =
        isComputed(from) || isComputed(to)
          ? before.rest === after.rest && before.type === after.type
          : migration.altersInPlace(from, to) &&
            !(recodings.has(from) && (before.type !== after.type || keyed.includes(from.name)));
      if (stays) return [];
      match.columns.unpair(from);
      return [
        [
          { table: old, column: from },
          { table: now, column: to },
        ],
      ];
    });
  });
}
