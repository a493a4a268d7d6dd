import type { Diagnostic } from "../../model/diagnostics.js";
import type { Output } from "../compilers/compiler.js";
import { formatDiagnostics, inOrder, isError, wantsColour } from "../diagnostics/print.js";
import { type CompilerError, explains, followsFrom } from "../diagnostics/same-mistake.js";
import type { Project, ProjectState, Workspace } from "../workspace/workspace.js";
import { type BuildRecord, digestOf, isUpToDate, readRecord, saveRecord, writeOutputs } from "./record.js";
import { refusals } from "./refusals.js";
import { summaryOf } from "./summary.js";

export interface BuildResult {
  /** The diagnostics, as tsc prints them. */
  readonly report: string;
  /** A line on each project that this build has finished without errors. */
  readonly summary: string;
  readonly errors: number;
  /** As tsc's: 1 for errors that kept output from being written, 2 for others. */
  readonly exitCode: 0 | 1 | 2;
  /** Unset when no project had changed since the builder's previous build. */
  readonly changed: boolean;
}

interface ProjectResult extends Omit<BuildResult, "changed"> {
  readonly state: ProjectState;
  readonly record: BuildRecord | undefined;
}

export class Builder {
  readonly #results = new Map<Project, ProjectResult>();

  constructor(readonly workspace: Workspace) {}

  /** Stops at the first project with errors, as those after it may rest on what it should have emitted. */
  build({ retry = false } = {}): BuildResult {
    let [report, summary, changed] = ["", "", false];
    for (const project of this.workspace.projects()) {
      const earlier = this.#results.get(project);
      const state = retry && earlier?.errors ? project.reread() : project.current();
      const result = state === earlier?.state ? earlier : buildProject(project, state, earlier?.record);
      this.#results.set(project, result);
      report += result.report;
      if (result !== earlier) summary += result.summary;
      changed ||= result !== earlier;
      if (result.errors > 0) return { report, summary, changed, errors: result.errors, exitCode: result.exitCode };
    }
    return { report, summary, changed, errors: 0, exitCode: 0 };
  }

  /** Whether a file is one that a build wrote. */
  wrote(file: string): boolean {
    return [...this.#results.values()].some(({ record }) => record && Object.hasOwn(record.outputs, file));
  }
}

function buildProject(project: Project, state: ProjectState, inMemory: BuildRecord | undefined): ProjectResult {
  const { options, buildInfoFile } = state.compilation.config;
  const earlier = inMemory ?? readRecord(buildInfoFile, project.tsconfig);
  function finish(
    found: readonly Diagnostic[],
    skipped: boolean,
    record: BuildRecord | undefined,
    changed = 0,
  ): ProjectResult {
    const diagnostics = inOrder(found);
    const errors = diagnostics.filter(isError).length;
    const report = formatDiagnostics(diagnostics, state.textOf, {
      pretty: options.pretty ?? wantsColour(process.stdout),
    });
    const summary =
      errors > 0 ? "" : summaryOf(state, options.noEmit ? [] : Object.keys(record?.outputs ?? {}), changed);
    return { state, record, report, summary, errors, exitCode: errors === 0 ? 0 : skipped ? 1 : 2 };
  }

  const refused = refusals(project.tsconfig, options);
  if (refused.length > 0) return finish(refused, true, earlier);
  const digest = digestOf(state);
  if (isUpToDate(earlier, digest)) return finish(state.analysis.diagnostics, false, earlier);

  const { diagnostics, outputs, skipped } = compile(state);
  const written = outputs && writeOutputs(outputs, earlier?.outputs ?? {});
  diagnostics.push(...(written?.diagnostics ?? []));
  const record: BuildRecord = {
    tsconfig: project.tsconfig,
    digest: diagnostics.some(isError) ? "" : digest,
    outputs: written?.files ?? earlier?.outputs ?? {},
  };
  if (buildInfoFile) diagnostics.push(...saveRecord(buildInfoFile, record));
  return finish(diagnostics, skipped, record, written?.changed);
}

/** Checks and emits in memory, by tsc's rules for what is reported and whether anything may be written. */
function compile(state: ProjectState): { diagnostics: Diagnostic[]; outputs?: readonly Output[]; skipped: boolean } {
  const { compilation, analysis } = state;
  const { noEmit, noEmitOnError, declaration, composite } = compilation.config.options;
  let found = compilation.diagnose("syntax");
  if (found.length === 0) found = compilation.diagnose("options");
  if (found.length === 0) found = withOwn(compilation.diagnose("types"), state);
  if (noEmit && (declaration || composite) && !found.some(isError)) found.push(...compilation.diagnose("declarations"));

  const diagnostics = [...compilation.diagnose("config"), ...found];
  if (noEmit) return { diagnostics, skipped: false };
  if (noEmitOnError && diagnostics.some(isError)) return { diagnostics, skipped: true };
  const emitted = compilation.emit(analysis);
  diagnostics.push(...emitted.diagnostics);
  if (noEmitOnError && diagnostics.some(isError)) return { diagnostics, skipped: true };
  // The compiler reports an output that would overwrite an input, but the native one hands it over all the same.
  const outputs = emitted.outputs.filter((output) => !state.inputs.has(output.path));
  return { diagnostics, outputs, skipped: emitted.skipped || outputs.length < emitted.outputs.length };
}

/** The compiler's type errors and our diagnostics, with one error for a mistake that both have found. */
function withOwn(typeErrors: readonly Diagnostic[], { analysis, textOf }: ProjectState): Diagnostic[] {
  const { diagnostics, plans } = analysis;
  const errors = diagnostics.filter(isError);
  const spanOf = ({ at, code }: Diagnostic): CompilerError => ({ ...at, code });
  const isExplained = (error: Diagnostic): boolean => {
    const decorators = plans.get(error.at.file)?.decorators ?? [];
    return errors.some((own) => own.at.file === error.at.file && explains(own, spanOf(error), decorators));
  };
  const isConsequence = (own: Diagnostic): boolean =>
    typeErrors.some((error) => error.at.file === own.at.file && followsFrom(own, spanOf(error), textOf(own.at.file)));
  return [...typeErrors.filter((error) => !isExplained(error)), ...diagnostics.filter((own) => !isConsequence(own))];
}
