// `node --watch` and `tsx watch` follow the files that are loaded. A mapping also depends on subclasses, type imports
// and mapping files, so they are told of those.
import fs from "node:fs";
import { loadWithoutRunning } from "./commonjs.js";

export function tellWatchers(files: readonly string[]): void {
  if (process.env.WATCH_REPORT_DEPENDENCIES) process.send?.({ "watch:require": files.filter(fs.existsSync) });
  // tsx's command learns of a file from its own loader alone.
  const isUnderTsx = process.execArgv.some((flag) => /[\\/]tsx[\\/]dist[\\/]preflight\.cjs$/.test(flag));
  if (isUnderTsx) files.forEach(loadWithoutRunning);
}
