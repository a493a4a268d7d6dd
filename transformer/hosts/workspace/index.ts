// What the commands that compile nothing start from.
import { readConfigText } from "../../read/tsconfig.js";
import { watchFolders } from "../changes/watch-folders.js";
import { ProjectError } from "../compilers/compiler.js";
import { inOrder } from "../diagnostics/print.js";
import { findTsconfig } from "./find-tsconfig.js";
import type { Overrides, ProjectAnalysis, ProjectReading } from "./read-project.js";
import { Workspace } from "./workspace.js";

export { findTsconfig, type ProjectAnalysis, ProjectError };

/**
 * Resolves a project's mappings without checking its types. The projects that it references need not have been built.
 * The diagnostics include theirs, and the errors in tsconfigs and syntax, since the mappings cannot be trusted with
 * those. Throws a `ProjectError` without a tsconfig or a compiler.
 */
export function analyseProject(tsconfigPath: string, overrides: Overrides = {}): ProjectAnalysis {
  return withProject(tsconfigPath, overrides, (analysed) => analysed);
}

/** `analyseProject` for a caller that has questions for the compiler, which runs until `use` returns. */
export function withProject<T>(tsconfigPath: string, overrides: Overrides, use: (analysed: ProjectAnalysis) => T): T {
  const workspace = new Workspace(tsconfigPath, overrides);
  try {
    return use(analysisOf(workspace.readSources()));
  } finally {
    workspace.close();
  }
}

/**
 * Calls back with what `analyseProject` gives, at once and after each change of the project, until the callback
 * throws. A project that cannot be read for a while, as when branches are switched, gives a `ProjectError` instead.
 */
export async function watchProject(
  tsconfigPath: string,
  onChange: (result: ProjectAnalysis | ProjectError) => void,
  overrides: Overrides = {},
): Promise<never> {
  const workspace = new Workspace(tsconfigPath, overrides);
  let last: readonly unknown[] = [];
  function announce(outcome: readonly unknown[], result: () => ProjectAnalysis | ProjectError): void {
    const before = last;
    last = outcome;
    if (outcome.length !== before.length || outcome.some((part) => !before.includes(part))) onChange(result());
  }
  try {
    // A project that cannot even be opened is a mistake in the command, not one to wait out.
    workspace.projects();
    return await watchFolders(workspace, findTsconfig(tsconfigPath), (touched) => {
      try {
        const readings = workspace.readSources({ retry: touched.length > 0 });
        announce(readings, () => analysisOf(readings));
      } catch (error) {
        if (!(error instanceof ProjectError)) throw error;
        announce([error.message], () => error);
      }
    });
  } finally {
    workspace.close();
  }
}

function analysisOf(readings: readonly ProjectReading[]): ProjectAnalysis {
  const diagnostics = readings.flatMap(({ compilation, analysis }) => {
    const syntax = compilation.diagnose("syntax");
    // What follows from a syntax error is noise.
    return [...compilation.diagnose("config"), ...(syntax.length > 0 ? syntax : analysis.diagnostics)];
  });
  const mappingFiles = new Map(readings.flatMap(({ analysis }) => [...analysis.mappingFiles]));
  const { tsconfig, view, options, analysis } = subjectOf(readings);
  return {
    tsconfig,
    view,
    options,
    analysis: { ...analysis, mappingFiles, diagnostics: inOrder(diagnostics) },
    textOf: (file) => mappingFiles.get(file) ?? readConfigText(file),
  };
}

/**
 * The project that was named, which is the last. One that only lists others, as in Vite's templates, stands for those
 * of them that have a mapping and that no other builds on.
 */
function subjectOf(readings: readonly ProjectReading[]): ProjectAnalysis {
  const named = readings.at(-1) as ProjectReading;
  if (named.compilation.config.rootFiles.length > 0) return named;
  const mapped = readings.filter(({ analysis }) => analysis.classes.size > 0);
  const builtOn = mapped.flatMap(({ compilation }) => compilation.config.references.map(findTsconfig));
  const topmost = mapped.filter(({ tsconfig }) => !builtOn.includes(tsconfig));
  const subject = topmost.at(-1) ?? named;
  const classes = new Map(topmost.flatMap(({ analysis }) => [...analysis.classes]));
  return { ...subject, analysis: { ...subject.analysis, classes } };
}
