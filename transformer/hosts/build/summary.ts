import path from "node:path";
import { DECLARATION_FILE } from "../../read/library/files.js";
import { relativePath } from "../diagnostics/print.js";
import type { ProjectState } from "../workspace/workspace.js";

/**
 * One line on a project that was built without errors, such as "tsconfig.json: mapped 2 entities and wrote 3 files to
 * dist." `changed` are those of the `outputs` that differed from what was on disk.
 */
export function summaryOf(state: ProjectState, outputs: readonly string[], changed: number): string {
  const { config } = state.compilation;
  // One that only lists others has done nothing itself.
  if (config.rootFiles.length === 0) return "";
  const entities = [...state.analysis.classes.values()].filter(
    ({ mapping, declaration }) => mapping.kind === "entity" && !DECLARATION_FILE.test(declaration.at.file),
  );
  const mapped = `mapped ${count(entities.length, "entity", "entities")}`;
  const folder = relativePath(commonFolder(outputs)) || ".";
  let rest = ` and wrote ${count(changed, "file", "files")} to ${folder}`;
  if (outputs.length === 0) rest = ` and wrote nothing${config.options.noEmit ? ', since "noEmit" is set' : ""}`;
  else if (changed === 0) rest = `, and ${folder} is up to date`;
  return `${relativePath(state.tsconfig)}: ${mapped}${rest}.\n`;
}

function count(number: number, one: string, many: string): string {
  return `${number} ${number === 1 ? one : many}`;
}

function commonFolder(files: readonly string[]): string {
  let folder = path.dirname(files[0] ?? ".");
  const isOutside = (file: string): boolean => path.relative(folder, file).startsWith(`..${path.sep}`);
  while (files.some(isOutside)) folder = path.dirname(folder);
  return folder;
}
