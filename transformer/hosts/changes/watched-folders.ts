import fs from "node:fs";
import path from "node:path";

/** Both are asked anew after each look at the disk. */
export interface Watched {
  readonly tsconfigs: readonly string[];
  readonly inputs: readonly string[];
}

/** The folders in which a change can matter: those of the inputs, and those in which a new source file can appear. */
export function watchedFolders(watched: Watched, isExcluded: (folder: string) => boolean): string[] {
  const folders = new Set(watched.tsconfigs.map((tsconfig) => path.dirname(path.resolve(tsconfig))));
  for (const folder of folders) for (const child of subfoldersOf(folder)) if (!isExcluded(child)) folders.add(child);
  for (const input of watched.inputs) {
    // A missing input, such as a mapping file, may come with its folder.
    let folder = path.dirname(path.resolve(input));
    while (!folders.has(folder) && !fs.existsSync(folder)) folder = path.dirname(folder);
    folders.add(folder);
  }
  return [...folders].filter((folder) => !isExcluded(folder));
}

/** Without those that a tsconfig's wildcards never enter. */
function subfoldersOf(folder: string): string[] {
  try {
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."))
      .map((entry) => path.join(folder, entry.name));
  } catch {
    return [];
  }
}
