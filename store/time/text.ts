// Dates and times as databases spell them.

export const DAY = 86_400_000;
const FIRST = Date.parse("0001-01-01T00:00:00.000Z");
const LAST = Date.parse("9999-12-31T23:59:59.999Z");
const TEXT = /^(?:(\d{4,6})-(\d\d)-(\d\d))?[ T]?(?:(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(Z|[+-][\d:]+)?( BC)?$/;
const OFFSET = /^([+-])(\d\d):?(\d\d)?:?(\d\d)?$/;
const PAIRS: readonly string[] = Array.from({ length: 100 }, (_, value) => `${value}`.padStart(2, "0"));

export type TimeType = "date" | "time" | "timestamp" | "timestamptz";

/** What a calendar and a clock show. */
export interface Clock {
  /** In milliseconds, counted as if the clock were in UTC. A time of day alone is on 1 January 1970. */
  readonly wall: number;
  /** The digits after the millisecond, without trailing zeros. */
  readonly finer: string;
  /** How many milliseconds the clock is ahead of UTC, where that is known. */
  readonly offset: number | undefined;
}

/** Whether all three databases can hold a time, in text that sorts as the times do. */
export function isStorable(wall: number): boolean {
  return wall >= FIRST && wall <= LAST;
}

/** With three digits after the second or more, and without the offset. */
export function clockText({ wall, finer }: Clock, type: TimeType, separator = " "): string {
  const days = Math.floor(wall / DAY);
  if (type === "date") return dayText(days);
  const time = timeText(wall - days * DAY) + finer;
  return type === "time" ? time : dayText(days) + separator + time;
}

// `toISOString` takes several times as long as these.
function dayText(days: number): string {
  const date = new Date(days * DAY);
  return `${`${date.getUTCFullYear()}`.padStart(4, "0")}-${PAIRS[date.getUTCMonth() + 1]}-${PAIRS[date.getUTCDate()]}`;
}

function timeText(time: number): string {
  const pair = (unit: number, count: number): string | undefined => PAIRS[Math.floor(time / unit) % count];
  return `${pair(3_600_000, 24)}:${pair(60_000, 60)}:${pair(1000, 60)}.${pair(10, 100)}${Math.floor(time % 10)}`;
}

/** The same time without the zeros that end its fraction. */
export function shortest(text: string): string {
  return text.includes(".") ? text.replace(/\.?0*$/, "") : text;
}

export function offsetText(offset: number): string {
  if (offset === 0) return "Z";
  const size = new Date(Math.abs(offset)).toISOString().slice(11, 19);
  return (offset < 0 ? "-" : "+") + size.replace(/:00$/, "");
}

/** NaN for text that is no offset. */
export function parseOffset(text: string): number {
  if (text === "Z" || text === "+00:00") return 0;
  const [, sign, hours, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  return (sign === "-" ? -1000 : 1000) * ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds));
}

export function parseClock(text: string): Clock | undefined {
  const clock = parseTimestamp(text) ?? parseAny(text);
  return clock && !Number.isNaN(clock.wall + (clock.offset ?? 0)) ? clock : undefined;
}

/** Reads the commonest form, "2001-02-03 04:05:06" with any fraction, at a fraction of the cost of `TEXT`. */
function parseTimestamp(text: string): Clock | undefined {
  if (text[4] !== "-" || text[16] !== ":") return undefined;
  let end = 19;
  if (text[end] === ".") for (end++; digits(text, end, end + 1) >= 0; ) end++;
  const rest = text.slice(end);
  const offset = rest ? parseOffset(rest) : undefined;
  if (Number.isNaN(offset)) return undefined;
  const milliseconds = end > 22 ? digits(text, 20, 23) : digits(text, 20, end) * (end === 21 ? 100 : 10);
  while (end > 23 && text[end - 1] === "0") end--;
  const day = daysSince1970(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10));
  const seconds = (digits(text, 11, 13) * 60 + digits(text, 14, 16)) * 60 + digits(text, 17, 19);
  return { wall: day * DAY + seconds * 1000 + milliseconds, finer: text.slice(23, end), offset };
}

function parseAny(text: string): Clock | undefined {
  const [, year, month, day, hours, minutes = 0, seconds = 0, fraction = "", zone, era] = TEXT.exec(text) ?? [];
  if (!year && !hours) return undefined;
  const days = year ? daysSince1970(era ? 1 - Number(year) : Number(year), Number(month), Number(day)) : 0;
  const time = ((Number(hours ?? 0) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  if (time > DAY) return undefined;
  return {
    wall: days * DAY + time + Number(fraction.slice(0, 3).padEnd(3, "0")),
    finer: fraction.slice(3).replace(/0+$/, ""),
    offset: zone ? parseOffset(zone) : undefined,
  };
}

/**
 * NaN for a day that no calendar has. Unlike `Date.UTC`, this stays in compiled code and does not take a year below 100
 * for one of the 1900s.
 */
function daysSince1970(year: number, month: number, day: number): number {
  if (month < 1 || month > 12 || day < 1) return Number.NaN;
  // In a year that starts in March the leap day comes last, and each five months have 153 days.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const days = years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 719_469;
  return day <= 28 || days < daysSince1970(year + Math.floor(month / 12), (month % 12) + 1, 1) ? days : Number.NaN;
}

function digits(text: string, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < end; index++) {
    const digit = text.charCodeAt(index) - 48;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : Number.NaN;
  }
  return value;
}
