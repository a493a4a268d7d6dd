// Drivers read a timestamp without a zone as if it were in the zone of the process.
import type { ColumnType } from "../../runtime/mapping.js";
import { DAY } from "./text.js";

/**
 * What the column showed, given the `Date` that a driver made of it. NaN in the hour after the clocks go forward, to
 * which the driver also moves the hour that was skipped.
 */
export function undoLocalTime(date: Date, type: ColumnType): number {
  // PGlite and postgres.js read a date as UTC.
  if (type === "date" && date.getTime() % DAY === 0) return date.getTime();
  const time = localWall(date.getTime());
  if (type === "date") return Math.floor(time / DAY) * DAY;
  const skipped = time - DAY - localWall(date.getTime() - DAY);
  return skipped > 0 && localWall(date.getTime() - skipped) !== time - skipped ? Number.NaN : time;
}

function localWall(time: number): number {
  const [local, utc] = [new Date(time), new Date(0)];
  utc.setUTCFullYear(local.getFullYear(), local.getMonth(), local.getDate());
  return utc.setUTCHours(local.getHours(), local.getMinutes(), local.getSeconds(), local.getMilliseconds());
}
