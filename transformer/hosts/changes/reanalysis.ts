// After an edit, analyses only the files that the edit can reach, so that a watch or an editor does not pay for the
// whole model at each keystroke.
//
// A part of a program does not show every mistake: names of tables, entities, constraints and generators are shared
// by all of it. So the part's result is taken only if nothing but plain columns has changed, whose effects end at a
// hierarchy and the files that import it. In any other case, and at any error, the caller analyses the whole.
import { isDeepStrictEqual } from "node:util";
import type { AttributeMapping } from "../../../runtime/mapping.js";
import type { Analysis, ResolvedClass } from "../../model/analysis.js";
import type { Diagnostic } from "../../model/diagnostics.js";
import { isError } from "../diagnostics/print.js";
import { closure, idClassUsersIn, importersIn, relativesIn } from "./reach.js";

export interface FileState {
  readonly text: string;
  readonly imports: readonly string[];
  /** Whether other files can use its declarations without importing it. */
  readonly isGlobal: boolean;
  readonly isDeclarationFile: boolean;
}

export type FileStates = ReadonlyMap<string, FileState>;

export interface Snapshot {
  readonly files: FileStates;
  readonly analysis: Analysis;
}

type Files = ReadonlySet<string>;

/** What an analysis of all `files` would give, if that follows from the last one and from `analyse` on a few of them. */
export function reanalyse(
  last: Snapshot,
  files: FileStates,
  analyse: (part: Files) => Analysis,
  emitsDeclarations: boolean,
): Analysis | undefined {
  const before = last.analysis;
  if (files.size !== last.files.size || before.diagnostics.some(isError)) return undefined;
  const edited = [...files].flatMap(([name, now]) => (isDeepStrictEqual(last.files.get(name), now) ? [] : name));
  if (edited.length === 0) return before;

  const relatives = relativesIn(before);
  const affected = closure(edited, importersIn(files), relatives);
  const isOrdinary = (file: FileState | undefined): boolean => !!file && !file.isGlobal && !file.isDeclarationFile;
  if (![...affected].every((name) => isOrdinary(files.get(name)) && isOrdinary(last.files.get(name)))) return undefined;

  // Most files only use the model. Unless they look a class up, which here is an error, they need none of it.
  if (!emitsDeclarations && !hasTraceIn(before, affected) && !hasTraceIn(analyse(affected), affected)) return before;

  const idClassUsers = emitsDeclarations ? idClassUsersIn(before) : [];
  if (idClassUsers.some((name) => affected.has(name))) return undefined;
  const globals = [...files].flatMap(([name, { isGlobal }]) => (isGlobal ? name : []));
  const part = closure([...affected, ...globals, ...idClassUsers], (name) => files.get(name)?.imports ?? [], relatives);
  if (part.size > files.size / 2) return undefined;
  const after = analyse(part);
  const context = new Set([...part].filter((name) => !affected.has(name) && !files.get(name)?.isDeclarationFile));
  const holds =
    !after.diagnostics.some(isError) &&
    agree((analysis) => classesIn(analysis, affected).map(sharedFacts), before, after) &&
    agree((analysis) => classesIn(analysis, context).map(({ mapping }) => mapping), before, after) &&
    agree((analysis) => analysis.diagnostics.filter((found) => concerns(found, context, affected)), before, after);
  return holds ? merge(before, after, affected) : undefined;
}

function agree(aspect: (analysis: Analysis) => unknown, a: Analysis, b: Analysis): boolean {
  return isDeepStrictEqual(aspect(a), aspect(b));
}

function hasTraceIn({ plans, diagnostics }: Analysis, files: Files): boolean {
  return [...files].some((file) => plans.has(file)) || diagnostics.some((found) => concerns(found, files, files));
}

/** Whether a diagnostic is in one of some files, or points to one of others. */
function concerns({ at, related }: Diagnostic, within: Files, pointedTo: Files): boolean {
  return within.has(at.file) || related.some((other) => pointedTo.has(other.at.file) && !pointedTo.has(at.file));
}

function classesIn({ classes }: Analysis, files: Files): ResolvedClass[] {
  return [...classes.values()].filter(({ declaration }) => files.has(declaration.at.file));
}

/** All that a class can mean to one that is no relative and does not import it, and more. */
function sharedFacts({ declaration, mapping }: ResolvedClass): unknown {
  const shared = [declaration, ...declaration.members]
    .flatMap(({ annotations }) => Object.entries(annotations))
    .filter(([name]) => name.includes("Generat") || name === "IdClass");
  const withoutPlaces = JSON.stringify(shared, (_, value) => (value?.file && "end" in value ? undefined : value));
  const facts = [declaration.at.file, declaration.ancestors, withoutPlaces];
  if (mapping.kind !== "entity") return [facts, mapping.kind, mapping.name];
  const isPlain = (attribute: AttributeMapping): boolean =>
    attribute.kind === "basic" && !attribute.column.unique && !mapping.id.includes(attribute.name);
  return [facts, { ...mapping, attributes: mapping.attributes.filter((attribute) => !isPlain(attribute)) }];
}

function merge(before: Analysis, after: Analysis, affected: Files): Analysis {
  function pick<T>(list: (analysis: Analysis) => Iterable<T>, fileOf: (item: T) => string): T[] {
    const kept = [...list(before)].filter((item) => !affected.has(fileOf(item)));
    return kept.concat([...list(after)].filter((item) => affected.has(fileOf(item))));
  }
  const diagnostics = pick(
    (analysis) => analysis.diagnostics,
    ({ at }) => at.file,
  );
  return {
    ...before,
    classes: new Map(
      pick(
        (analysis) => analysis.classes,
        ([, { declaration }]) => declaration.at.file,
      ),
    ),
    plans: new Map(
      pick(
        (analysis) => analysis.plans,
        ([file]) => file,
      ),
    ),
    diagnostics: diagnostics.sort(({ at: a }, { at: b }) => (a.file === b.file ? 0 : a.file < b.file ? -1 : 1)),
  };
}
