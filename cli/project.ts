// The project that a command is about. It is analysed from its sources, and none of its code is run.
import type { EntityMapping } from "../runtime/mapping.js";
import type { DialectName } from "../schema/dialects/index.js";
import { compareText } from "../schema/tables/names.js";
import { formatDiagnostics, isError, wantsColour } from "../transformer/hosts/diagnostics/print.js";
import { analyseProject, type ProjectAnalysis } from "../transformer/hosts/workspace/index.js";
import type { ResolvedClass } from "../transformer/model/analysis.js";
import { EXIT, Failure } from "./failure.js";

export interface ProjectOptions {
  readonly project: string;
  readonly dialect?: DialectName;
}

export interface ResolvedEntity extends ResolvedClass {
  readonly mapping: EntityMapping;
}

interface SoundProject extends ProjectAnalysis {
  readonly entities: readonly ResolvedEntity[];
  readonly mappings: readonly EntityMapping[];
}

/** Sorted by name. */
export function entitiesOf({ analysis }: ProjectAnalysis): ResolvedEntity[] {
  return [...analysis.classes.values()]
    .filter((resolved): resolved is ResolvedEntity => resolved.mapping.kind === "entity")
    .sort((a, b) => compareText(a.mapping.name, b.mapping.name));
}

export function printDiagnostics({ analysis, textOf }: ProjectAnalysis, stream: NodeJS.WriteStream): void {
  stream.write(formatDiagnostics(analysis.diagnostics, textOf, { pretty: wantsColour(stream) }));
}

/** Prints the diagnostics on standard error, and ends the command if any is an error. */
export function soundProject({ project, dialect }: ProjectOptions): SoundProject {
  const analysed = analyseProject(project, { dialect });
  printDiagnostics(analysed, process.stderr);
  if (analysed.analysis.diagnostics.some(isError)) throw new Failure("", EXIT.found);
  const entities = entitiesOf(analysed);
  if (entities.length === 0) process.stderr.write(`warning: ${project} has no entities.\n`);
  return { ...analysed, entities, mappings: entities.map(({ mapping }) => mapping) };
}
