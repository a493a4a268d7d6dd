// The tsconfig's `watchOptions`. Its many strategies come down to one choice here: events, or looking now and then.
import path from "node:path";
import { getNodeValue } from "jsonc-parser";
import { forwardSlashes, readSetting } from "../../read/tsconfig.js";

export interface WatchOptions {
  /** For a file system that sends no events, as in some containers. */
  readonly polls: boolean;
  /** Whether a change of this file or folder should start no build. */
  isExcluded(file: string): boolean;
}

export function readWatchOptions(tsconfig: string): WatchOptions {
  function valuesOf(...names: string[]): { readonly value: string; readonly folder: string }[] {
    return names.flatMap((name) => {
      const setting = readSetting(tsconfig, ["watchOptions", name]);
      const values: unknown[] = setting ? [getNodeValue(setting.node)].flat() : [];
      return values.map((value) => ({ value: String(value), folder: path.dirname(setting?.file ?? "") }));
    });
  }
  const patterns = valuesOf("excludeFiles", "excludeDirectories").map(({ value, folder }) => {
    const glob = value.replace(/^\$\{configDir\}/, () => path.dirname(tsconfig));
    return patternOf(forwardSlashes(path.resolve(folder, glob)));
  });
  return {
    polls: valuesOf("watchFile", "watchDirectory").some(({ value }) => /polling/i.test(value)),
    isExcluded: (file) => patterns.some((pattern) => pattern.test(forwardSlashes(file))),
  };
}

const WILDCARDS: Readonly<Record<string, string>> = { "/**": "(?:/.*)?", "*": "[^/]*", "?": "[^/]" };

/** Matches what a tsconfig's glob does, and all that is inside it. */
function patternOf(glob: string): RegExp {
  const source = glob.replace(/\/\*\*|[^\w/]/g, (token) => WILDCARDS[token] ?? `\\${token}`);
  return new RegExp(`^${source}(?:/|$)`);
}
