// The entry without `transformProgram`, and any entry under ttypescript: the plugin is first called from within
// `program.emit`, when the host has collected its diagnostics and a builder has chosen its files.
import type * as ts from "typescript";
import type { Diagnostic } from "../../model/diagnostics.js";
import { isError } from "../diagnostics/print.js";
import type { Compilation } from "./compilation.js";
import { print, setFailing, toCompilerDiagnostics, withoutRepeats } from "./diagnostics.js";
import { amendBuildInfo, isFromBuilder, isFromLanguageService, patchedEmit, writesBuildInfo } from "./internals.js";
import { warnOfJestCache } from "./loader-caches.js";
import { transformerOf, withTransformers } from "./transformers.js";

/** ts-patch would take only one kind of transformer from us, so ours go in behind its back. */
export function attachUnderTsPatch(compilation: Compilation): void {
  const { ts, program } = compilation;
  // A builder would keep a result's errors past their fix, and the tools that use a language service drop them.
  const readsResult = !isFromBuilder(program) && !isFromLanguageService(program) && !compilation.isTranspileOnly;
  const fix = 'Add "transformProgram": true to the plugin\'s entry.';
  const errors = toCompilerDiagnostics(compilation, report(compilation, fix, readsResult));
  const patched = patchedEmit(ts, program);
  const emit = withTransformers(compilation, patched.originalEmit);
  patched.originalEmit = (...args) => {
    const result = emit(...args);
    return errors.length > 0 ? { ...result, diagnostics: [...result.diagnostics, ...errors] } : result;
  };
}

export function attachUnderTtypescript(compilation: Compilation): ts.CustomTransformers {
  report(compilation, 'ttypescript cannot do better: use "inlaid build", or ts-patch with TypeScript 5.', false);
  const transformer = transformerOf(compilation);
  return { before: [transformer], afterDeclarations: [transformer] };
}

/** Shows the diagnostics and fails the build, but for the errors that it returns to a host that `readsResult`. */
function report(compilation: Compilation, fixForStaleness: string, readsResult: boolean): Diagnostic[] {
  const { ts, program } = compilation;
  const options = program.getCompilerOptions();
  warnOfJestCache(compilation);
  if (isFromBuilder(program)) {
    const risk = "In a watch or incremental build, a class can keep its old mapping after an edit of another file.";
    compilation.warnOfStaleOutput(`${risk} ${fixForStaleness}`);
    // Otherwise the next build would find nothing to emit, never call the plugin, and succeed.
    if (compilation.hasErrors) amendBuildInfo(ts, program, "discard");
    // An older `--build` goes by the outputs alone, so a failed build must not leave any.
    if (compilation.hasErrors && !options.watch && !writesBuildInfo(options)) options.noEmitOnError = true;
  }
  const diagnostics = withoutRepeats(compilation, compilation.analysis.diagnostics);
  const errors = diagnostics.filter(isError);
  const warnings = diagnostics.filter((found) => !isError(found));

  if (errors.length > 0 && options.noEmitOnError && !options.noEmit && !options.watch) {
    // The compiler asks once more before it writes, and its result then holds the errors.
    const { getGlobalDiagnostics } = program;
    const blocking = toCompilerDiagnostics(compilation, errors);
    program.getGlobalDiagnostics = (token) => [...getGlobalDiagnostics(token), ...blocking];
    if (!isFromLanguageService(program) && !compilation.isTranspileOnly) {
      print(compilation, warnings);
      return [];
    }
  }
  print(compilation, readsResult ? warnings : diagnostics);
  if (!readsResult && (errors.length > 0 || !compilation.isTranspileOnly)) setFailing(compilation, errors.length > 0);
  return readsResult ? errors : [];
}
