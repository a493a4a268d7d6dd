// One project on disk, read once with its own compiler.
import type { Analysis } from "../../model/analysis.js";
import type { PluginOptions } from "../../model/options.js";
import type { CompilerView } from "../../read/compiler/view.js";
import { readPluginOptions } from "../../read/plugin-options.js";
import { readConfigText } from "../../read/tsconfig.js";
import type { Compilation, Compiler, Overlay } from "../compilers/compiler.js";
import { analyseWith } from "../options/analyse-with.js";
import { strayEntries } from "../options/stray-entries.js";

export interface ProjectAnalysis {
  readonly tsconfig: string;
  /** It can be used only while the project is open, and until the project is read again. */
  readonly view: CompilerView;
  readonly options: PluginOptions;
  readonly analysis: Analysis;
  /** The text that the locations in a source file, mapping file or tsconfig count in. */
  textOf(file: string): string;
}

export interface ProjectReading extends ProjectAnalysis {
  readonly compilation: Compilation;
  readonly compilerVersion: string;
}

/** Options that take the place of the tsconfig's. */
export type Overrides = Pick<PluginOptions, "dialect">;

/** Compiles and analyses a project as it is now. The diagnostics are inlaid's own, those of its options included. */
export function readProject(
  tsconfig: string,
  compiler: Compiler,
  overlay: Overlay,
  overrides: Overrides,
): ProjectReading {
  const settings = readPluginOptions(tsconfig);
  const options = { ...settings.options, dialect: overrides.dialect ?? settings.options.dialect };
  const compilation = compiler.compile(overlay);
  const diagnostics = [...settings.diagnostics, ...strayEntries(tsconfig, compilation.config, settings)];
  const analysis = analyseWith(compilation.view, { ...settings, options, diagnostics });
  return {
    tsconfig,
    view: compilation.view,
    options,
    analysis,
    compilation,
    compilerVersion: compiler.version,
    textOf: (file) => analysis.mappingFiles.get(file) ?? compilation.view.file(file)?.text ?? readConfigText(file),
  };
}
