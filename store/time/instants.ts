// Between a `Date` and what the clocks of a zone show.
//
// A `Date` has no room for microseconds, nor for a time that the clocks skipped. One that was read from such a value
// keeps it in a private field, so that as a key or a version it finds its own row again and never a neighbour's.
import type { Clock } from "./text.js";
import { offsetOfWall, UTC, type Zone } from "./zones.js";

interface Origin {
  /** What the `Date` held when it was read. Once it is set to another time, the rest no longer applies. */
  readonly time: number;
  readonly finer: string;
  readonly skipped: { readonly zone: Zone; readonly offset: number } | undefined;
}

// Called as a base constructor, this makes the date the `this` of the class, which adds its field to it.
function Itself(date: Date): Date {
  return date;
}

class ReadDate extends (Itself as unknown as new (date: Date) => Date) {
  readonly #origin: Origin;

  constructor(date: Date, origin: Origin) {
    super(date);
    this.#origin = origin;
  }

  static originOf(date: Date): Origin | undefined {
    return #origin in date && date.#origin.time === date.getTime() ? date.#origin : undefined;
  }
}

/** `zone` is where the clock is, unless it has an offset. */
export function dateOf({ wall, finer, offset: given }: Clock, zone: Zone): Date {
  const isLocal = given === undefined && zone !== UTC;
  const offset = isLocal ? offsetOfWall(zone, wall) : (given ?? 0);
  const time = wall - offset;
  const skipped = isLocal && zone.offsetAt(time) !== offset ? { zone, offset } : undefined;
  return finer || skipped ? new ReadDate(new Date(time), { time, finer, skipped }) : new Date(time);
}

export function clockOf(date: Date, zone: Zone): Clock & { readonly offset: number } {
  const { finer = "", skipped } = ReadDate.originOf(date) ?? {};
  const offset = skipped?.zone.name === zone.name ? skipped.offset : zone.offsetAt(date.getTime());
  return { wall: date.getTime() + offset, finer, offset };
}

/** Whether two values are dates that any column would hold alike. */
export function isSameDate(a: unknown, b: unknown): boolean {
  if (!(a instanceof Date && b instanceof Date) || a.getTime() !== b.getTime()) return false;
  const one = ReadDate.originOf(a);
  const other = ReadDate.originOf(b);
  return one?.finer === other?.finer && one?.skipped?.zone.name === other?.skipped?.zone.name;
}
