// Brings our diagnostics to the compiler's channels, and prints those that cannot travel there.
import type * as ts from "typescript";
import type { Diagnostic } from "../../model/diagnostics.js";
import type { Location } from "../../model/location.js";
import { formatDiagnostics } from "../diagnostics/print.js";
import { type CompilerError, canExplain, explains, followsFrom } from "../diagnostics/same-mistake.js";
import type { Compilation } from "./compilation.js";
import { builderQueries, isFromLanguageService, textFile } from "./internals.js";

/** The `source` of our diagnostics, which editors show beside the code. */
export const SOURCE = "inlaid";

export interface Placed {
  /** By the source file that holds them. */
  readonly bySource: ReadonlyMap<ts.SourceFile, readonly Diagnostic[]>;
  /** Those in a mapping file, a tsconfig or a .d.ts, about which no host asks. */
  readonly elsewhere: readonly Diagnostic[];
}

export function placeDiagnostics({ program }: Compilation, diagnostics: readonly Diagnostic[]): Placed {
  const bySource = new Map<ts.SourceFile, Diagnostic[]>();
  const elsewhere: Diagnostic[] = [];
  for (const found of diagnostics) {
    const file = found.at.file ? program.getSourceFile(found.at.file) : undefined;
    if (!file || file.isDeclarationFile) elsewhere.push(found);
    else if (!bySource.get(file)?.push(found)) bySource.set(file, [found]);
  }
  return { bySource, elsewhere };
}

export function toCompilerDiagnostics(compilation: Compilation, diagnostics: readonly Diagnostic[]): ts.Diagnostic[] {
  const { ts, program } = compilation;
  const files = new Map<string, ts.SourceFile>();
  function place({ file: name, start, end }: Location): Pick<ts.Diagnostic, "file" | "start" | "length"> {
    if (!name) return { file: undefined, start: undefined, length: undefined };
    const file = files.get(name) ?? program.getSourceFile(name) ?? textFile(ts, name, compilation.textOf(name));
    files.set(name, file);
    return { file, start, length: end - start };
  }
  return diagnostics.map(({ at, code, severity, message, related }) => ({
    ...place(at),
    code,
    category: severity === "error" ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
    messageText: message,
    source: SOURCE,
    ...(related.length > 0 && {
      relatedInformation: related.map((other) => ({
        ...place(other.at),
        code,
        category: ts.DiagnosticCategory.Message,
        messageText: other.message,
      })),
    }),
  }));
}

/** The compiler's diagnostics of a file, without those that one of ours there explains better. */
export function unexplained(
  compilation: Compilation,
  found: readonly ts.Diagnostic[],
  { bySource }: Placed,
): readonly ts.Diagnostic[] {
  return found.filter((error) => {
    const own = error.file && bySource.get(error.file);
    const decorators = (error.file && own && compilation.planOf(error.file)?.decorators) ?? [];
    return !own?.some((other) => explains(other, asCompilerError(error), decorators));
  });
}

/** Our diagnostics of a file, without those that only follow from one of the compiler's. */
export function withoutConsequences(own: readonly Diagnostic[], found: readonly ts.Diagnostic[]): Diagnostic[] {
  return own.filter((other) => !found.some((error) => followsFrom(other, asCompilerError(error), error.file?.text)));
}

/** The diagnostics that are news to a host which has already collected the compiler's. */
export function withoutRepeats(compilation: Compilation, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const { ts, program } = compilation;
  const { bySource, elsewhere } = placeDiagnostics(compilation, diagnostics);
  const inSources = [...bySource].flatMap(([file, own]) => {
    const found = builderQueries(ts, program).getBindAndCheckDiagnostics(file);
    const decorators = compilation.planOf(file)?.decorators ?? [];
    const isRepeat = (other: Diagnostic): boolean =>
      canExplain(other) && found.some((error) => explains(other, asCompilerError(error), decorators));
    return withoutConsequences(own, found).filter((other) => !isRepeat(other));
  });
  return [...elsewhere, ...inSources];
}

const printedByTools = new Set<string>();

export function print(compilation: Compilation, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const { ts, program } = compilation;
  const textOf = (file: string): string => compilation.textOf(file);
  if (isFromLanguageService(program) || compilation.isTranspileOnly) {
    // A loader or test runner makes many programs in one run, and its standard output is not ours.
    for (const text of diagnostics.map((found) => formatDiagnostics([found], textOf))) {
      if (!printedByTools.has(text)) process.stderr.write(text);
      printedByTools.add(text);
    }
    return;
  }
  const isForced = process.env.FORCE_COLOR && Number.parseInt(ts.version, 10) >= 6;
  const hasColours = !process.env.NO_COLOR && (isForced || ts.sys.writeOutputIsTTY?.());
  const pretty = program.getCompilerOptions().pretty ?? hasColours;
  ts.sys.write(formatDiagnostics(diagnostics, textOf, { pretty: Boolean(pretty) }));
}

const failing = new Set<string | undefined>();

/** Fails the process, whatever exit code its host asks for, unless a later build of the project succeeds. */
export function setFailing({ configFile }: Compilation, fails: boolean): void {
  if (fails) failing.add(configFile);
  else failing.delete(configFile);
  process.off("exit", exitWithErrors);
  if (failing.size > 0) process.on("exit", exitWithErrors);
}

function exitWithErrors(): void {
  process.exitCode ||= 2;
}

function asCompilerError({ code, start = 0, length = 0 }: ts.Diagnostic): CompilerError {
  return { code, start, end: start + length };
}
