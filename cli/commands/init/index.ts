// `inlaid init`: adds the plugin's entry to the tsconfig, and says what else the project's tools need.
import fs from "node:fs";
import path from "node:path";
import { relativePath } from "../../../transformer/hosts/diagnostics/print.js";
import { findTsconfig, readPaths, withTheirReferences } from "../../../transformer/hosts/workspace/find-tsconfig.js";
import { EXIT, Failure } from "../../failure.js";
import { addEntry, createTsconfig } from "./entry.js";
import { readPackage } from "./package.js";
import { stepsFor } from "./stacks.js";

export function init({ project }: { readonly project: string }): number {
  const isFolder = fs.existsSync(project) && fs.statSync(project).isDirectory();
  const file = path.resolve(project, isFolder ? "tsconfig.json" : "");
  // Under any other name, a missing file is more likely a slip of the keyboard.
  const isNew = !fs.existsSync(file) && path.basename(file) === "tsconfig.json" && fs.existsSync(path.dirname(file));
  const found = readPackage(path.dirname(file));
  const tsconfigs = isNew ? [file] : withSources(findTsconfig(file));
  for (const tsconfig of tsconfigs) {
    process.stdout.write(`${isNew ? createTsconfig(tsconfig, found.has("@types/node")) : addEntry(tsconfig)}\n`);
  }
  const steps = stepsFor(found, tsconfigs[0] ?? file);
  process.stdout.write(
    steps.length > 0 ? steps.map((step) => `\n${step}\n`).join("") : "There is nothing else to do.\n",
  );
  return EXIT.ok;
}

/** The tsconfig itself. One that only lists others, as in Vite's templates, stands for the application's among those. */
function withSources(tsconfig: string): string[] {
  const [, ...referenced] = withTheirReferences([tsconfig]);
  const listed = (file: string): string[] | undefined => {
    const [files, include] = [readPaths(file, ["files"]), readPaths(file, ["include"])];
    return (files ?? include) && [...(files ?? []), ...(include ?? [])];
  };
  if (referenced.length === 0 || listed(tsconfig)?.length !== 0) return [tsconfig];
  const beside = referenced.filter((other) => path.relative(path.dirname(other), path.dirname(tsconfig)) === "");
  const chosen = beside.filter((other) => listed(other)?.some((source) => !/\.config\.[^/]*$/.test(source)) ?? true);
  if (chosen.length > 0) return chosen.map(findTsconfig);
  throw new Failure(
    `${relativePath(tsconfig)} only lists other projects. Name the one that has the entities, as in "inlaid init -p ${relativePath(referenced[0] ?? "")}".`,
  );
}
