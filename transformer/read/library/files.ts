// The files of a package that are not part of the program.
import fs from "node:fs";
import path from "node:path";
import { MAPPING_KEY } from "../../../runtime/format.js";
import { forwardSlashes, isFile } from "../tsconfig.js";
import type { PackageRoot } from "./package-root.js";

export const DECLARATION_FILE = /\.d\.([^/]+\.)?[cm]?ts$/;

const GETTER = `get ${MAPPING_KEY}(`;

/** A class's name in an emitted mapping of either format, whichever quotes and spaces a bundler has given it. */
const MAPPED_NAME =
  /(?:"className|(?:embeddable|mapped-superclass)\\?",\\?"name|kind:\s*["'`][a-z-]+["'`],\s*name)(?:\\?")?:\s*\\?["'`]([^"'`\\]+)/g;

/** The real path of the .d.ts that an entry in `from` imports. `root` is the package of `from`. */
export function importedFile(specifier: string, from: string, root: PackageRoot | undefined): string | undefined {
  if (!DECLARATION_FILE.test(specifier)) return undefined;
  const candidates: string[] = [];
  if (specifier.startsWith(".")) candidates.push(path.join(path.dirname(from), specifier));
  else if (root && specifier.startsWith(`${root.name}/`)) {
    candidates.push(path.join(root.directory, specifier.slice(root.name.length)));
  } else {
    for (let folder = from; folder !== path.dirname(folder); folder = path.dirname(folder)) {
      candidates.push(path.join(path.dirname(folder), "node_modules", specifier));
    }
  }
  const found = candidates.find(isFile);
  return found && forwardSlashes(fs.realpathSync(found));
}

/** Whether the JavaScript beside a .d.ts has a mapped class. */
export function hasMappedScript(declarationFile: string): boolean {
  const script = declarationFile.replace(/\.d\.([cm]?)ts$/, ".$1js");
  return isFile(script) && fs.readFileSync(script, "utf8").includes(GETTER);
}

/** The names of the mapped classes in all of a package's JavaScript, wherever its .d.ts files are. */
export function mappedNamesIn(directory: string): string[] {
  return fs.readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(directory, entry.name);
    if (entry.isDirectory()) {
      const isOther = entry.name === "node_modules" || entry.name.startsWith(".");
      return isOther ? [] : mappedNamesIn(file);
    }
    if (!entry.isFile() || !/\.[cm]?js$/.test(entry.name)) return [];
    const text = fs.readFileSync(file, "utf8");
    return text.includes(GETTER) ? Array.from(text.matchAll(MAPPED_NAME), ([, name = ""]) => name) : [];
  });
}
