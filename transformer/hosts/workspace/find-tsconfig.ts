import fs from "node:fs";
import path from "node:path";
import { forwardSlashes, propertyOf, readSetting } from "../../read/tsconfig.js";
import { ProjectError, referencedConfig } from "../compilers/compiler.js";

/** The real path of a tsconfig, given as a file or as its folder. Bundlers name every file by its real path. */
export function findTsconfig(given: string): string {
  const isFolder = fs.existsSync(given) && fs.statSync(given).isDirectory();
  const file = path.resolve(given, isFolder ? "tsconfig.json" : "");
  if (!fs.existsSync(file)) throw new ProjectError(`There is no tsconfig at ${file}.`);
  return forwardSlashes(path.join(fs.realpathSync(path.dirname(file)), path.basename(file)));
}

/** The tsconfig that is `named` from a folder, or else the nearest. `setting` is how a user of this host names one. */
export function chooseTsconfig(root: string, named: string | undefined, setting: string): string {
  if (named !== undefined) return path.resolve(root, named);
  const nearest = findAbove(root, "tsconfig.json");
  if (nearest) return nearest;
  throw new ProjectError(`There is no tsconfig.json in ${path.resolve(root)} or above it. Name one with ${setting}.`);
}

/** The path of the nearest file or folder of that name, in a folder or above it. */
export function findAbove(start: string, name: string): string | undefined {
  const folders = new Set([path.resolve(start)]);
  for (const folder of folders) {
    if (fs.existsSync(path.join(folder, name))) return path.join(folder, name);
    folders.add(path.dirname(folder));
  }
  return undefined;
}

/** Some tsconfigs and all that they reference, found without a compiler. */
export function withTheirReferences(tsconfigs: readonly string[]): string[] {
  const all = new Set(tsconfigs);
  for (const tsconfig of all) {
    for (const reference of readSetting(tsconfig, ["references"])?.node.children ?? []) {
      const written = String(propertyOf(reference, "path")?.value);
      all.add(referencedConfig({ path: path.resolve(path.dirname(tsconfig), written) }));
    }
  }
  return [...all];
}

/** The paths of a setting, which are relative to the tsconfig that holds it. Nothing when none does. */
export function readPaths(tsconfig: string, keys: readonly string[]): string[] | undefined {
  const setting = readSetting(tsconfig, keys);
  return (
    setting &&
    (setting.node.children ?? [setting.node]).map(({ value }) =>
      resolvePath(String(value), path.dirname(setting.file), tsconfig),
    )
  );
}

/** A path as a tsconfig has it, where `${configDir}` stands for the folder of the one that is being built. */
export function resolvePath(written: string, folder: string, tsconfig: string): string {
  const expanded = written.replaceAll("\\", "/").replace(/^\$\{configDir\}/, () => path.dirname(tsconfig));
  return forwardSlashes(path.resolve(folder, expanded));
}
