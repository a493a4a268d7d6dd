import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { PackageRoots } from "../../read/library/package-root.js";
import { forwardSlashes } from "../../read/tsconfig.js";
import type { Output, Overlay } from "../compilers/compiler.js";

export const NO_OVERLAY: Overlay = { files: new Map(), links: new Map() };

/** Shows a compiler the unwritten `outputs` of some projects, also where they import each other by package name. */
export function overlayOf(outputs: readonly Output[], tsconfigs: readonly string[]): Overlay {
  const roots = new PackageRoots();
  const links = new Map<string, string>();
  for (const { name, directory } of tsconfigs.flatMap((tsconfig) => roots.of(tsconfig) ?? [])) {
    for (const modules of new Set(tsconfigs.flatMap((tsconfig) => createRequire(tsconfig).resolve.paths(name) ?? []))) {
      const link = path.join(modules, name);
      const leadsThere = fs.existsSync(link) && path.relative(fs.realpathSync(link), directory) === "";
      if (leadsThere) links.set(forwardSlashes(link), forwardSlashes(directory));
    }
  }
  return { files: new Map(outputs.map((output) => [output.path, output.text])), links };
}
