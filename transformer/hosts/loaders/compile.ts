// One file to JavaScript, for the hosts that have no TypeScript compiler of their own.
import { type ModuleSystem, ProjectError, type Transpiler } from "../compilers/compiler.js";
import { chain, withInlineMap, withoutMapComment } from "../compilers/source-maps.js";
import { formatDiagnostics } from "../diagnostics/print.js";
import type { Input } from "./project.js";

/** Text that was made from an input, with the map that leads back to it. */
export interface Step {
  readonly code: string;
  readonly map: object;
}

/**
 * The JavaScript of an input, or of a `step` on from it, which ends in a source map that leads to the user's file.
 * Throws a `ProjectError` with its syntax errors.
 */
export function compile(transpiler: Transpiler, input: Input, system: ModuleSystem, step?: Step): string {
  const { file } = input;
  const text = step?.code ?? input.code;
  const { code, map, diagnostics } = transpiler.transpile(file, text, system);
  if (diagnostics.length > 0) {
    // The places of errors count in the text that was compiled.
    if (step) compile(transpiler, input, system);
    throw new ProjectError(formatDiagnostics(diagnostics, () => text).trimEnd());
  }
  const { names, mappings } = chain([JSON.parse(map), step?.map, input.map].filter((one) => one !== undefined));
  const sourcesContent = input.map?.sourcesContent ?? [input.code];
  return withInlineMap(withoutMapComment(code), { version: 3, sources: [file], sourcesContent, names, mappings });
}
