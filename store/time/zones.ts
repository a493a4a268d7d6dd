// Time zones, for the timestamps that are kept without one.
import { fail, show } from "../errors.js";
import { DAY, parseOffset } from "./text.js";

/** Enough for the rows of a century. */
const MAX_DAYS = 40_000;

export interface Zone {
  readonly name: string;
  /** How many milliseconds its clocks are ahead of UTC at an instant. */
  offsetAt(instant: number): number;
}

export const UTC: Zone = { name: "UTC", offsetAt: () => 0 };

/** The zone for the option `timeZone`. */
export function zoneNamed(name: unknown): Zone {
  if (name === undefined || name === "UTC") return UTC;
  const format = typeof name === "string" ? offsetFormat(name) : undefined;
  if (!format) fail(`"timeZone" must name a time zone, such as "Europe/Berlin", not ${show(name)}.`);
  const ask = (instant: number): number => parseOffset(/GMT(.+)$/.exec(format.format(instant))?.[1] ?? "Z");
  // Asking takes microseconds, and on most days the answer holds all day. NaN marks the others.
  const days = new Map<number, number>();
  return {
    name: name as string,
    offsetAt(instant) {
      const day = Math.floor(instant / DAY);
      let offset = days.get(day);
      if (offset === undefined) {
        if (days.size >= MAX_DAYS) days.clear();
        offset = ask(day * DAY);
        days.set(day, (offset = offset === ask((day + 1) * DAY) ? offset : Number.NaN));
      }
      return Number.isNaN(offset) ? ask(instant) : offset;
    },
  };
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
}

/**
 * The offset by which to read what a zone's clocks show. For a time that they show twice or skip it is the one from
 * before the change, as in `java.time` and in `Date`'s constructor.
 */
export function offsetOfWall(zone: Zone, wall: number): number {
  const [before, after] = [zone.offsetAt(wall - DAY), zone.offsetAt(wall + DAY)];
  if (before === after || zone.offsetAt(wall - before) === before) return before;
  return zone.offsetAt(wall - after) === after ? after : before;
}
