// The tsconfig's `watchOptions`. Its many strategies come down to one choice here: events, or looking now and then.
import { forwardSlashes, readSetting } from "../../read/tsconfig.js";
import { readPaths } from "../workspace/find-tsconfig.js";

interface WatchOptions {
  /** For a file system that sends no events, as in some containers. */
  readonly polls: boolean;
  /** Whether a change of this file or folder should start no build. */
  isExcluded(file: string): boolean;
}

export function readWatchOptions(tsconfig: string): WatchOptions {
  const globs = ["excludeFiles", "excludeDirectories"].flatMap(
    (name) => readPaths(tsconfig, ["watchOptions", name]) ?? [],
  );
  const patterns = globs.map(patternOf);
  const strategies = ["watchFile", "watchDirectory"].map((name) => readSetting(tsconfig, ["watchOptions", name]));
  return {
    polls: strategies.some((setting) => /polling/i.test(setting?.node.value)),
    isExcluded: (file) => patterns.some((pattern) => pattern.test(forwardSlashes(file))),
  };
}

const WILDCARDS: Readonly<Record<string, string>> = { "/**": "(?:/.*)?", "*": "[^/]*", "?": "[^/]" };

/** Matches what a tsconfig's glob does, and all that is inside it. */
function patternOf(glob: string): RegExp {
  const source = glob.replace(/\/\*\*|[^\w/]/g, (token) => WILDCARDS[token] ?? `\\${token}`);
  return new RegExp(`^${source}(?:/|$)`);
}
