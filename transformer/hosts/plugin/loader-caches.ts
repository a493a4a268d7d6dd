// A tool that compiles through a language service decides by itself which files to compile again, and looks no
// further than a file's direct imports. The plugin cannot change that, so it says when it matters.
import path from "node:path";
import type * as ts from "typescript";
import { withoutDeclarations } from "../changes/plans.js";
import type { Compilation } from "./compilation.js";
import { print } from "./diagnostics.js";
import { isFromLanguageService } from "./internals.js";

/** By project and file, what the tool was last given. */
const given = new Map<string | undefined, Map<string, { readonly text: string; readonly mappings: string }>>();

/** Whether Jest's cache is on cannot be seen from here. */
export function warnOfJestCache(compilation: Compilation): void {
  if (!process.env.JEST_WORKER_ID || !isFromLanguageService(compilation.program)) return;
  compilation.warnOfStaleOutput(
    "Jest's cache can keep a class's old mapping after an edit of another file. " +
      'Use the transformer "inlaid/jest". Or set "cache": false in Jest\'s configuration, then turn this warning off with "severity": { "77003": "off" }.',
  );
}

/** Notes the emit of a file. Once the tool has had its turn, warns of the files that it should have asked for too. */
export function noteEmit(compilation: Compilation, file: ts.SourceFile | undefined): void {
  const { program, configFile } = compilation;
  if (!file || !isFromLanguageService(program)) return;
  const outputs = given.get(configFile) ?? new Map();
  given.set(configFile, outputs);
  outputs.set(file.fileName, { text: file.text, mappings: mappingsOf(compilation, file) });
  clearTimeout(checks.get(configFile));
  checks.set(configFile, setTimeout(() => warnOfOutdated(compilation), QUIET).unref());
}

/** How long a tool must have asked for nothing before its build counts as finished, in milliseconds. */
const QUIET = 1000;
const checks = new Map<string | undefined, NodeJS.Timeout>();

function warnOfOutdated(compilation: Compilation): void {
  const { program, configFile } = compilation;
  for (const [name, { text, mappings }] of given.get(configFile) ?? []) {
    const file = program.getSourceFile(name);
    if (file?.text !== text || mappingsOf(compilation, file) === mappings) continue;
    const message =
      `The mapping in ${path.relative("", name)} has changed through an edit of another file, but this tool has not ` +
      'compiled it again. Start the build again, or use one of inlaid\'s bundler plugins, such as "inlaid/webpack".';
    print(compilation, compilation.staleOutputWarning(message));
  }
}

function mappingsOf(compilation: Compilation, file: ts.SourceFile): string {
  const plan = compilation.planOf(file);
  return JSON.stringify(plan ? withoutDeclarations(plan).classes : []);
}
