// Watches folders rather than files, so that it sees new files and editors that save by renaming. An event only
// prompts the caller to look at the disk.
import fs from "node:fs";
import path from "node:path";
import { forwardSlashes } from "../../read/tsconfig.js";
import { ProjectError } from "../compilers/compiler.js";
import { readWatchOptions } from "./watch-options.js";
import { type Watched, watchedFolders } from "./watched-folders.js";

/** How long to wait for the rest of a burst of events, in milliseconds. */
const SETTLE = 50;
/** How long to wait between two looks at a disk that sends no events. */
const POLL = 500;
const MODULE = /\.(?:[cm]?[jt]sx?|json)$/;

/**
 * Calls `look` at once and whenever something may have changed, until it throws. It is given the modules that events
 * have named since its last call. `tsconfig` is the one whose `watchOptions` apply.
 */
export function watchFolders(
  watched: Watched,
  tsconfig: string,
  look: (touched: readonly string[]) => void,
): Promise<never> {
  return new Promise((_resolve, reject) => {
    const watchers = new Map<string, fs.FSWatcher>();
    const touched: string[] = [];
    let timer: NodeJS.Timeout | undefined;
    let options = readWatchOptions(tsconfig);

    function schedule(delay = SETTLE): void {
      if (timer) return;
      timer = setTimeout(() => {
        timer = undefined;
        try {
          look(touched.splice(0));
          options = readWatchOptions(tsconfig);
          // Something may have happened in a new folder before its watcher started.
          if (followFolders()) schedule();
          else if (options.polls) schedule(POLL);
        } catch (error) {
          for (const watcher of watchers.values()) watcher.close();
          reject(error);
        }
      }, delay);
    }

    function followFolders(): boolean {
      const folders = options.polls ? [] : watchedFolders(watched, options.isExcluded);
      // A folder that was removed and made again has the same path and needs a new watcher.
      const wanted = new Map(folders.map((folder) => [`${identityOf(folder)}:${folder}`, folder]));
      for (const key of watchers.keys()) if (!wanted.has(key)) forget(key);
      const added = [...wanted].filter(([key]) => !watchers.has(key));
      for (const [key, folder] of added) {
        try {
          const watcher = fs.watch(folder, (_event, name) => {
            const file = forwardSlashes(path.join(folder, name ?? ""));
            if (options.isExcluded(file)) return;
            if (MODULE.test(file)) touched.push(file);
            schedule();
          });
          watchers.set(
            key,
            watcher.on("error", () => forget(key)),
          );
        } catch (cause) {
          if (fs.existsSync(folder)) throw new ProjectError(`${folder} cannot be watched: ${(cause as Error).message}`);
        }
      }
      return added.length > 0;
    }

    function forget(key: string): void {
      watchers.get(key)?.close();
      watchers.delete(key);
    }

    schedule();
  });
}

function identityOf(folder: string): string {
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  return `${stats?.ino}:${stats?.birthtimeMs}`;
}
