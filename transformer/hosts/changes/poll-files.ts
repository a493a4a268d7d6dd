// No host watches mapping files for us. Polling sees a file that is missing at first or saved by renaming, on any
// file system, and its timer keeps no process alive.
import { stampOf } from "./stamps.js";

const INTERVAL = 250;

const timers = new Map<unknown, NodeJS.Timeout>();

/** Calls back at each change of the files from now on. A later call for the same project takes the place of this. */
export function watchInputs(project: unknown, files: readonly string[], onChange: () => void): void {
  clearInterval(timers.get(project));
  timers.delete(project);
  if (files.length === 0) return;
  let known = stateOf(files);
  const timer = setInterval(() => {
    const [before, now] = [known, stateOf(files)];
    known = now;
    if (now !== before) onChange();
  }, INTERVAL);
  timers.set(project, timer.unref());
}

/** A text that differs after any of the files was written, made or removed. */
export function stateOf(files: readonly string[]): string {
  return files.map(stampOf).join();
}
