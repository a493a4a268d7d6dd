// Every use of something that the compiler or its patchers do not declare. Each has been there since TypeScript 4.9,
// unless it says otherwise.
import type * as ts from "typescript";
import type { ImportBinding } from "../../emit/tree-emitter.js";

export type Compiler = typeof ts;

/** `Program.emit` with the further arguments that builders pass. */
export type Emit = (
  file?: ts.SourceFile,
  write?: ts.WriteFileCallback,
  token?: ts.CancellationToken,
  only?: boolean,
  transformers?: ts.CustomTransformers,
  forceDeclarations?: boolean,
  ...rest: unknown[]
) => ts.EmitResult;

type FileDiagnostics = (file: ts.SourceFile, token?: ts.CancellationToken) => readonly ts.Diagnostic[];

/** The two halves of a file's semantic diagnostics, for which builders ask in place of `getSemanticDiagnostics`. */
interface BuilderQueries {
  /** A builder keeps the answer until the file's version changes. */
  getBindAndCheckDiagnostics: FileDiagnostics;
  /** A builder asks again in every build. */
  getProgramDiagnostics: FileDiagnostics;
}

/** The builder's part of a .tsbuildinfo. Files are numbered from 1. */
interface BuilderInfo {
  fileNames?: string[];
  changeFileSet?: number[];
  affectedFilesPendingEmit?: unknown[];
}

interface BuildInfo {
  version: string;
  /** Since 5.6. */
  checkPending?: boolean;
  /** Until 5.5. */
  program?: BuilderInfo;
}

interface AliasResolver {
  isReferencedAliasDeclaration(node: ts.Node): boolean;
  isValueAliasDeclaration(node: ts.Node): boolean;
}

interface WatchHost extends ts.CompilerHost {
  onInvalidatedResolution(): void;
  getCurrentProgram?(): unknown;
}

type Versioned = ts.SourceFile & { version?: string };

const STAMP = "+inlaid";

function expectMethods<T>(ts: Compiler, object: object, ...names: (keyof T & string)[]): T {
  const missing = names.find((name) => typeof Reflect.get(object, name) !== "function");
  if (!missing) return object as T;
  throw new Error(
    `inlaid: this host's TypeScript ${ts.version} lacks ${missing}, which the plugin needs. ` +
      'Compile with "inlaid build", or use TypeScript 4.9 to 6.',
  );
}

export function builderQueries(ts: Compiler, program: ts.Program): BuilderQueries {
  return expectMethods<BuilderQueries>(ts, program, "getBindAndCheckDiagnostics", "getProgramDiagnostics");
}

/** Where ts-patch keeps the compiler's `emit`. It reads this after it has called the plugins. */
export function patchedEmit(ts: Compiler, program: ts.Program): { originalEmit: Emit } {
  return expectMethods<{ originalEmit: Emit }>(ts, program, "originalEmit");
}

/** The compiler's own rule for eliding imports. */
export function isEmittedImport(ts: Compiler, context: ts.TransformationContext, binding: ImportBinding): boolean {
  const options = context.getCompilerOptions();
  const node = ts.getParseTreeNode(binding);
  if (!node || options.verbatimModuleSyntax || node.flags & ts.NodeFlags.JavaScriptFile) return true;
  const resolver = expectMethods<{ getEmitResolver(): AliasResolver }>(
    ts,
    context,
    "getEmitResolver",
  ).getEmitResolver();
  return options.preserveValueImports
    ? resolver.isValueAliasDeclaration(node)
    : resolver.isReferencedAliasDeclaration(node);
}

/** The specifiers of all of a file's imports, and the names of its `declare module` and `declare global` blocks. */
export function moduleReferences(file: ts.SourceFile): Record<"imports" | "augmentations", readonly ts.Node[]> {
  return { imports: Reflect.get(file, "imports"), augmentations: Reflect.get(file, "moduleAugmentations") };
}

/** Whether every import leads where it did in the program from which this one was made. */
export function keepsResolutions(program: ts.Program): boolean {
  const COMPLETELY = 2;
  return Reflect.get(program, "structureIsReused") === COMPLETELY;
}

/** Lets a diagnostic point into a file that is no part of the program. */
export function textFile(ts: Compiler, fileName: string, text: string): ts.SourceFile {
  const empty = ts.createSourceFile(fileName, "", ts.ScriptTarget.Latest);
  return Object.assign(empty, { text, end: text.length, path: fileName, resolvedPath: fileName });
}

export function isFromLanguageService(program: ts.Program): boolean {
  const file = program.getSourceFiles().at(-1);
  return file !== undefined && Reflect.get(file, "scriptSnapshot") !== undefined;
}

/** Whether a builder decides by versions which files to emit: with `--incremental`, `--watch` or `--build`. */
export function isFromBuilder(program: ts.Program): boolean {
  // A language service has versions too, but would parse a file again whenever it finds the version changed.
  return program.getSourceFiles().some((file: Versioned) => file.version) && !isFromLanguageService(program);
}

/** Makes a builder take a file for changed whenever the stamp differs from that of its last build. */
export function stampVersion(file: Versioned, stamp: string | undefined): void {
  // A watch stamps every file at each rebuild, and nearly all as before.
  if (file.version === undefined || (stamp !== undefined && file.version.endsWith(stamp))) return;
  const [ownVersion = ""] = file.version.split(STAMP);
  file.version = stamp === undefined ? ownVersion : ownVersion + STAMP + stamp;
}

/** Whether a host is that of `--watch`. That of `--build --watch` is not. */
export function isWatchHost(host: ts.CompilerHost): host is WatchHost {
  return "onInvalidatedResolution" in host;
}

/** Has `--watch` build again although no source changed. False for any other host, `--build --watch` included. */
export function scheduleRebuild(host: ts.CompilerHost | undefined, program: ts.Program): boolean {
  if (!host || !isWatchHost(host)) return false;
  const isClosed = !host.getCurrentProgram?.();
  if (isClosed) return true;
  // The watch keeps a program whose every version is that of the file on disk.
  const file = program.getSourceFiles().at(-1);
  if (file) stampVersion(file, "outdated");
  host.onInvalidatedResolution();
  return true;
}

/**
 * Adds a note for the next build to the .tsbuildinfo. `--build` goes by time stamps and never loads a plugin for a
 * project that looks up to date: `"check"` has it look at the program, and `"discard"` has any builder start afresh.
 */
export function amendBuildInfo(ts: Compiler, program: ts.Program, next: "check" | "discard"): void {
  const options = program.getCompilerOptions();
  function amend(info: BuildInfo): BuildInfo {
    if (next === "discard" || options.noCheck) return { ...info, version: ts.version + STAMP };
    if (!info.program) return { ...info, checkPending: true };
    // File 1 is a library, for which a pending emit writes nothing.
    const { affectedFilesPendingEmit = [1] } = info.program;
    return { ...info, program: { ...info.program, affectedFilesPendingEmit } };
  }
  mapResult(program, "getBuildInfo", amend);
  // This is its name in 4.9, where the version is out of reach.
  mapResult<BuilderInfo>(program, "getProgramBuildInfo", (info) =>
    next === "discard" ? { ...info, changeFileSet: info.fileNames?.map((_, index) => index + 1) } : info,
  );

  // A build that finds nothing to do leaves the last one's file as it is.
  const file = ts.getTsBuildInfoEmitOutputFilePath(options);
  try {
    const saved = file && ts.sys.readFile(file);
    const amended = saved && JSON.stringify(amend(JSON.parse(saved)));
    if (amended && amended !== saved) ts.sys.writeFile(file, amended);
  } catch {
    // The compiler replaces a file that it cannot read, and reports one that it cannot write.
  }
}

/** A builder assigns its methods to a program once it has it, which may be before or after now. */
function mapResult<T>(program: ts.Program, method: string, change: (result: T) => T): void {
  let original: ((...args: unknown[]) => T | undefined) | undefined = Reflect.get(program, method);
  function changed(...args: unknown[]): T | undefined {
    const result = original?.(...args);
    return result && change(result);
  }
  Object.defineProperty(program, method, {
    configurable: true,
    get: () => original && changed,
    set: (value) => (original = value),
  });
}

/** Whether a build leaves a .tsbuildinfo, as `--build` does for every project since 5.6. */
export function writesBuildInfo(options: ts.CompilerOptions): boolean {
  return Boolean(options.incremental || options.composite || options.tscBuild);
}

/** The path of the tsconfig that a program was made from. */
export function configFileOf(options: ts.CompilerOptions): string | undefined {
  return typeof options.configFilePath === "string" ? options.configFilePath : undefined;
}
