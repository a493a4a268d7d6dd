// Makes our errors a program's own, so that they count in exit codes, under `noEmitOnError`, in builders and in every
// tool that asks a program or a language service.
import type * as ts from "typescript";
import { isError } from "../diagnostics/print.js";
import type { Compilation } from "./compilation.js";
import {
  type Placed,
  placeDiagnostics,
  print,
  toCompilerDiagnostics,
  unexplained,
  withoutConsequences,
} from "./diagnostics.js";
import { builderQueries } from "./internals.js";

interface Reporting {
  /** Analyses the program and shows its warnings, unless that has happened. */
  start(): void;
  /** Whether the host has asked for the diagnostics that hold our errors. */
  wasAsked(): boolean;
}

export function reportThroughProgram(compilation: Compilation): Reporting {
  const { ts, program } = compilation;
  const builder = builderQueries(ts, program);
  const { getSemanticDiagnostics, getOptionsDiagnostics } = program;
  const { getBindAndCheckDiagnostics, getProgramDiagnostics } = builder;
  let placed: Placed | undefined;
  let firstAsked: ts.SourceFile | undefined;
  let wasAsked = false;

  // Every hook starts with this. The order in which types are first seen shows in a .d.ts, so the analysis has to
  // precede the compiler's check in every kind of build.
  function errors(): Placed {
    if (!placed) {
      const { diagnostics } = compilation.analysis;
      placed = placeDiagnostics(compilation, diagnostics.filter(isError));
      // The compiler would fail a build for any diagnostic, a warning included.
      const warnings = diagnostics.filter((found) => !isError(found));
      print(compilation, warnings);
    }
    return placed;
  }

  function errorsOf(file: ts.SourceFile | undefined, token?: ts.CancellationToken): ts.Diagnostic[] {
    const { bySource, elsewhere } = errors();
    wasAsked = true;
    // Whichever file a host asks about first answers for the files that it will never ask about.
    firstAsked ??= file;
    if (bySource.size === 0 && elsewhere.length === 0) return [];
    const inSources = (file ? [file] : [...bySource.keys()]).flatMap((source) => {
      const own = bySource.get(source);
      return own ? withoutConsequences(own, getBindAndCheckDiagnostics(source, token)) : [];
    });
    return toCompilerDiagnostics(compilation, !file || file === firstAsked ? [...elsewhere, ...inSources] : inSources);
  }

  if (program.getCompilerOptions().noCheck || compilation.isTranspileOnly) {
    // Neither kind of build asks for semantic diagnostics.
    program.getOptionsDiagnostics = (token) => [...getOptionsDiagnostics(token), ...errorsOf(undefined, token)];
  } else {
    program.getSemanticDiagnostics = (file, token) => {
      const own = errorsOf(file, token);
      return [...unexplained(compilation, getSemanticDiagnostics(file, token), errors()), ...own];
    };
    builder.getBindAndCheckDiagnostics = (file, token) => {
      const own = errors();
      return unexplained(compilation, getBindAndCheckDiagnostics(file, token), own);
    };
    builder.getProgramDiagnostics = (file) => [...getProgramDiagnostics(file), ...errorsOf(file)];
  }
  return { start: errors, wasAsked: () => wasAsked };
}
