// Short texts that stand for a file or a result, to tell later whether it has changed.
import { createHash } from "node:crypto";
import fs from "node:fs";

const VERSION: string = require("../../../../../package.json").version;

/** Differs after the file was written, made or removed. */
export function stampOf(file: string): string {
  return stampAt(file, Number.POSITIVE_INFINITY);
}

/** The stamp that a file had at an earlier time. For one that has changed since, it is like no other. */
export function stampAt(file: string, time: number): string {
  try {
    const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
    if (!stats) return "";
    return stats.ctimeMs > time ? `after ${time}` : `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`;
  } catch {
    return "";
  }
}

/** Differs between releases too, since another may write the same mapping differently and caches outlive an update. */
export function digest(value: unknown): string {
  return createHash("sha256").update(VERSION).update(JSON.stringify(value)).digest("hex").slice(0, 16);
}
