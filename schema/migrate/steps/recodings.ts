// Columns whose values keep their meaning and change how they are stored: enums and discriminators.

import { groupBy } from "../../groups.js";
import { keysOf } from "../../tables/keys.js";
import type { Column } from "../../tables/model.js";
import { namesOf } from "../../tables/names.js";
import { clausesOf, isComputed, mentions } from "../clauses.js";
import type { Carried } from "../match/match.js";
import { Pairing } from "../match/pairing.js";
import { type Cell, type Constant, DISCRIMINATOR, type Entity, type Place } from "../snapshot/model.js";
import type { Context } from "./context.js";

export interface Recoding {
  /** What each stored value that changes becomes. */
  readonly values: ReadonlyMap<Constant, Constant | null>;
  /** The old classes whose rows it is for, where others keep something else in the same column. */
  readonly classes?: readonly Entity[];
}

/** By old column. */
export type Recodings = ReadonlyMap<Column, readonly Recoding[]>;

/** A column that cannot be changed where it stands, and the new one beside it to which its values are copied. */
export interface Replacement {
  readonly from: Place;
  readonly to: Place;
}

type Member = NonNullable<Cell["members"]>[number];
export type MemberChange = [old: Member, now?: Member];

/** Each old member of an enum, and what it has become. One that is renamed on the same stored value is the same. */
export function memberChanges({ members: olds }: Cell, { members: news }: Cell): MemberChange[] {
  if (!olds || !news) return [];
  const members = new Pairing<Member>();
  members.pairBy(olds, news, ([name]) => name);
  members.pairBy(olds, news, ([, stored]) => stored);
  return olds.map((old) => [old, members.successorOf(old)]);
}

export function recodingsOf({ match }: Context): Recodings {
  const recodings = new Map<Column, Recoding[]>();
  for (const [column, cells] of groupBy(match.carried(), ({ from }) => from.column)) {
    const isDiscriminator = cells.some(({ old }) => old.role === DISCRIMINATOR);
    const kinds = [...groupBy(cells, (cell) => isDiscriminator || JSON.stringify(changedValues(cell))).values()];
    const changing = kinds
      .map((kind) => ({
        values: new Map(kind.flatMap(changedValues)),
        classes: kinds.length > 1 ? kind.map(({ survivor }) => survivor.old) : undefined,
      }))
      .filter(({ values }) => values.size > 0);
    if (changing.length > 0 && !column.array) recodings.set(column, changing);
  }
  return recodings;
}

/** A member that is gone becomes NULL, since its stored value may now be another's. */
function changedValues({ old, now }: Carried): (readonly [Constant, Constant | null])[] {
  const isDiscriminator = old.role === DISCRIMINATOR && now.role === DISCRIMINATOR;
  const changes = isDiscriminator
    ? [[old.fill, now.fill] as const]
    : memberChanges(old, now).map(([before, after]) => [before[1], after?.[1] ?? null] as const);
  return changes.flatMap(([before, after]) =>
    before === undefined || after === undefined || before === after ? [] : [[before, after] as const],
  );
}

/** Unpairs the columns that need a replacement. */
export function replaceColumns(context: Context, recodings: Recodings): Replacement[] {
  const { match, dialect, migration } = context;
  return match.tables.pairs().flatMap(([old, now]) => {
    // A key is checked row by row, so two of its values cannot change places.
    const keys = keysOf(old).filter(({ unique }) => unique);
    const keyed = [...keys.flatMap(namesOf), ...old.foreignKeys.flatMap(({ columns }) => columns)];
    const isRetyped = (column: Column): boolean => {
      const successor = match.columns.successorOf(column);
      return !successor || clausesOf(successor, dialect).type !== clausesOf(column, dialect).type;
    };
    // A computed column keeps those that it is worked out from as they are, so its fate follows from theirs.
    const computedLast = old.columns.toSorted((a, b) => Number(isComputed(a)) - Number(isComputed(b)));
    return computedLast.flatMap((from) => {
      const to = match.columns.successorOf(from);
      if (!to) return [];
      const [before, after] = [clausesOf(from, dialect), clausesOf(to, dialect)];
      const stays =
        isComputed(from) || isComputed(to)
          ? before.rest === after.rest &&
            before.type === after.type &&
            !old.columns.some((source) => mentions(before.rest, source) && isRetyped(source))
          : migration.altersInPlace(from, to) &&
            !(recodings.has(from) && (before.type !== after.type || keyed.includes(from.name)));
      if (stays) return [];
      match.columns.unpair(from);
      return { from: { table: old, column: from }, to: { table: now, column: to } };
    });
  });
}
