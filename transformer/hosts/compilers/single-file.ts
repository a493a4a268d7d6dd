// What compiling one file on its own, to be run at once, comes to under either compiler.
import type { Diagnostic } from "../../model/diagnostics.js";
import { MODULE_OPTIONS } from "./compiler.js";

interface Enums {
  readonly ScriptTarget: { readonly ES2022: number };
  readonly JsxEmit: { readonly Preserve: number; readonly ReactJSX: number };
}

interface Options {
  readonly target?: number;
  readonly jsx?: number;
}

/** A name that tells a file's language, and leaves its module system to the options. */
export function neutralName(file: string): string {
  return `module${file.slice(file.lastIndexOf(".")).replace(/^\.[cm]/, ".")}`;
}

/** A project's options, without those that leave syntax which Node cannot run, or that concern files on disk. */
export function runnable<Given extends Options>({ ScriptTarget, JsxEmit }: Enums, options: Given): Given {
  const { target = ScriptTarget.ES2022, jsx = JsxEmit.Preserve } = options;
  return {
    ...options,
    ...MODULE_OPTIONS,
    target: Math.min(target, ScriptTarget.ES2022),
    jsx: jsx === JsxEmit.Preserve ? JsxEmit.ReactJSX : jsx,
    // Coverage tools read their hints from comments.
    removeComments: false,
    outDir: undefined,
    outFile: undefined,
    rootDir: undefined,
    configFilePath: undefined,
    mapRoot: undefined,
    sourceRoot: undefined,
  };
}

/** Those with no place are about options, which suit the project and were only changed here. */
export function syntaxErrorsIn(file: string, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const placed = diagnostics.filter(({ at }) => /(?:^|\/)module\.\w+$/.test(at.file));
  return placed.map((found) => ({ ...found, at: { ...found.at, file }, related: [] }));
}
