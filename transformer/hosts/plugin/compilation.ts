import path from "node:path";
import type * as ts from "typescript";
import { analyse } from "../../analyse.js";
import type { Analysis, FilePlan } from "../../model/analysis.js";
import { type Diagnostic, diagnostic, withSeverity } from "../../model/diagnostics.js";
import { DEFAULT_OPTIONS } from "../../model/options.js";
import { classicView } from "../../read/compiler/classic.js";
import { type OptionsReading, readPluginOptions } from "../../read/plugin-options.js";
import { forwardSlashes, readConfigText } from "../../read/tsconfig.js";
import { isError } from "../diagnostics/print.js";
import { analyseWith } from "../options/analyse-with.js";
import { type Compiler, configFileOf } from "./internals.js";

/** What a watch or an editor puts in the place of an analysis from scratch. */
export interface Analyser {
  analyse(compilation: Compilation): Analysis;
}

/** One program under the plugin. It is analysed at the first need, and once. */
export class Compilation {
  readonly configFile: string | undefined;
  readonly settings: OptionsReading;
  #analysis: Analysis | undefined;

  /** `entry` is the plugin's entry as the host passed it. */
  constructor(
    readonly ts: Compiler,
    readonly program: ts.Program,
    entry: object | undefined,
    private readonly session?: Analyser,
  ) {
    // Some tools drop the tsconfig's path from the options. ts-patch then looks where this does.
    const [firstRoot = "."] = program.getRootFileNames();
    const named = configFileOf(program.getCompilerOptions());
    const found = named ?? ts.findConfigFile(path.posix.dirname(this.#absolute(firstRoot)), ts.sys.fileExists);
    this.configFile = found && this.#absolute(found);
    this.settings = readPluginOptions(this.configFile, entry);
  }

  /** Its diagnostics include those of the options. */
  get analysis(): Analysis {
    this.#analysis ??= this.#analyse();
    return this.#analysis;
  }

  get hasErrors(): boolean {
    return this.analysis.diagnostics.some(isError);
  }

  get emitsDeclarations(): boolean {
    const { declaration, composite } = this.program.getCompilerOptions();
    return Boolean(declaration || composite);
  }

  /** Whether the program is one file on its own, as `transpileModule` makes it. */
  get isTranspileOnly(): boolean {
    return this.program.getCompilerOptions().noResolve === true && this.program.getRootFileNames().length === 1;
  }

  planOf(file: ts.SourceFile): FilePlan | undefined {
    return this.analysis.plans.get(file.fileName);
  }

  /** The text of any file that a diagnostic can point into. */
  textOf(file: string): string {
    return this.program.getSourceFile(file)?.text ?? this.analysis.mappingFiles.get(file) ?? readConfigText(file);
  }

  /** The warning that this way of building may leave stale output, as the `severity` option has it. */
  staleOutputWarning(message: string): Diagnostic[] {
    const { entry, options } = this.settings;
    const found = withSeverity(diagnostic("stale-output-risk", entry, message), options.severity);
    return found ? [found] : [];
  }

  /** Adds that warning to the analysis. */
  warnOfStaleOutput(message: string): void {
    const diagnostics = [...this.staleOutputWarning(message), ...this.analysis.diagnostics];
    this.#analysis = { ...this.analysis, diagnostics };
  }

  #absolute(fileName: string): string {
    return forwardSlashes(path.resolve(this.program.getCurrentDirectory(), fileName));
  }

  #analyse(): Analysis {
    if (this.isTranspileOnly) {
      const ofNothing = analyse({ ...classicView(this.ts, this.program), fileNames: [] }, DEFAULT_OPTIONS);
      return { ...ofNothing, diagnostics: this.#refusals() };
    }
    return this.session?.analyse(this) ?? analyseWith(classicView(this.ts, this.program), this.settings);
  }

  /** A file without a class that might be mapped needs nothing from the plugin, and passes. */
  #refusals(): Diagnostic[] {
    const { ts } = this;
    const mapsPlainClasses = this.settings.options.mappingFiles.length > 0;
    const find = (node: ts.Node): ts.Node | undefined =>
      ts.isDecorator(node) || (mapsPlainClasses && ts.isClassLike(node)) ? node : ts.forEachChild(node, find);
    return this.program.getSourceFiles().flatMap((file) => {
      const node = file.isDeclarationFile ? undefined : find(file);
      const at = node && { file: file.fileName, start: node.getStart(file), end: node.end };
      return at ? diagnostic("unsupported-host", at, TRANSPILE_ONLY) : [];
    });
  }
}

const TRANSPILE_ONLY =
  "inlaid needs the whole program to resolve a mapping, but this file is being compiled on its own. " +
  'Turn off "transpileOnly" (ts-loader, ts-node) or "isolatedModules" (ts-jest), or use "inlaid/webpack", ' +
  '"inlaid/register" or "inlaid/jest" in that tool\'s place.';
