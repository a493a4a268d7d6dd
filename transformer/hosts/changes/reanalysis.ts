// After an edit, analyses only the files that the edit can reach, so that a watch or an editor does not pay for the
// whole model at each keystroke.
//
// A part of a program does not show every mistake: names of tables, entities, constraints and generators are shared
// by all of it. So the part's result is taken only if it repeats the last analysis in everything but the plain columns
// that were edited. That is a comparison of all that was read and resolved, and no list of what matters, so it holds
// for rules that are yet to be written. In any other case, and at any error, the caller analyses the whole.
import type { ClassMapping } from "../../../runtime/format.js";
import type { Analysis } from "../../model/analysis.js";
import type { ClassDeclaration } from "../../model/declarations.js";
import type { Diagnostic } from "../../model/diagnostics.js";
import { compareLocations } from "../../model/location.js";
import { isError } from "../diagnostics/print.js";
import { merge } from "./merge.js";
import { closure, type Graph, graphOf, type Linked, type Reach, reachIn } from "./reach.js";
import { isSameData } from "./same-data.js";
import { isPlainAttribute, isPlainMember } from "./vocabulary.js";

export interface FileState extends Linked {
  readonly text: string;
  readonly isDeclarationFile: boolean;
}

export type FileStates = ReadonlyMap<string, FileState>;

export interface Snapshot {
  readonly files: FileStates;
  readonly analysis: Analysis;
}

type Files = ReadonlySet<string>;

// What takes a pass over the whole project is handed on from one rebuild to the next, for as long as it holds.
const graphs = new WeakMap<FileStates, Graph>();
const reaches = new WeakMap<Analysis, Reach>();

/** What an analysis of all `files` would give, if that follows from the last one and from `analyse` on a few of them. */
export function reanalyse(
  last: Snapshot,
  files: FileStates,
  analyse: (part: Files) => Analysis,
  emitsDeclarations: boolean,
): Analysis | undefined {
  const before = last.analysis;
  if (files.size !== last.files.size || before.diagnostics.some(isError)) return undefined;
  const edited = [...files.keys()].filter((name) => !isSameData(last.files.get(name), files.get(name)));
  const onlyTextsDiffer = edited.every((name) =>
    isSameData({ ...last.files.get(name), text: "" }, { ...files.get(name), text: "" }),
  );
  const graph = (onlyTextsDiffer && graphs.get(last.files)) || graphOf(files);
  graphs.set(files, graph);
  if (edited.length === 0) return before;

  const reach = reaches.get(before) ?? reachIn(before);
  reaches.set(before, reach);
  const affected = closure(edited, graph.importers, reach.relatives);
  const isOrdinary = (file: FileState | undefined): boolean => !!file && !file.isGlobal && !file.isDeclarationFile;
  if (![...affected].every((name) => isOrdinary(files.get(name)) && isOrdinary(last.files.get(name)))) return undefined;

  // Most files only use the model. Unless they look a class up, which here is an error, they need none of it.
  if (!emitsDeclarations && !hasTraceIn(before, affected) && !hasTraceIn(analyse(affected), affected)) return before;

  const farReaching = reach.farReaching.map(({ at }) => at.file);
  const idClassUsers = emitsDeclarations ? reach.idClassUsers : [];
  if ([...farReaching, ...idClassUsers].some((name) => affected.has(name))) return undefined;
  const seeds = [...affected, ...graph.globals, ...farReaching, ...idClassUsers];
  const part = closure(seeds, (name) => files.get(name)?.imports ?? [], reach.relatives);
  if (part.size > files.size / 2) return undefined;

  const after = analyse(part);
  const inPart = before.declarations.classes.filter(({ at }) => part.has(at.file));
  const earlier = { ...before, declarations: { ...before.declarations, classes: inPart } };
  const context = new Set([...part].filter((name) => !affected.has(name) && !files.get(name)?.isDeclarationFile));
  const columns = editedColumns(earlier, after, affected);
  const aspects = (analysis: Analysis): unknown => {
    const { classes, lookups: _, ...others } = analysis.declarations;
    return [
      others,
      outlineOf(analysis, affected, columns),
      declarationsIn(analysis, context).map((one) => [one, analysis.classes.get(one.id)?.mapping]),
      reach.farReaching.map(({ id }) => classes.find((other) => other.id === id)),
      analysis.diagnostics.filter((found) => concerns(found, context, affected)),
    ];
  };
  if (after.diagnostics.some(isError) || !isSameData(aspects(earlier), aspects(after))) return undefined;
  const merged = merge(before, after, affected, declarationsIn(earlier, affected));
  reaches.set(merged, reach);
  return merged;
}

function hasTraceIn({ plans, diagnostics, declarations }: Analysis, files: Files): boolean {
  return (
    [...files].some((file) => plans.has(file)) ||
    declarations.classes.some(({ at }) => files.has(at.file)) ||
    diagnostics.some((found) => concerns(found, files, files))
  );
}

/** Whether a diagnostic is in one of some files, or points to one of others. */
function concerns({ at, related }: Diagnostic, within: Files, pointedTo: Files): boolean {
  return within.has(at.file) || related.some((other) => pointedTo.has(other.at.file) && !pointedTo.has(at.file));
}

/** In an order that does not depend on which other files were read. */
function declarationsIn({ declarations }: Analysis, files: Files): ClassDeclaration[] {
  return declarations.classes.filter(({ at }) => files.has(at.file)).sort((a, b) => compareLocations(a.at, b.at));
}

/** The names of the plain members that only one of two analyses has, or that they have in different forms. */
function editedColumns(before: Analysis, after: Analysis, files: Files): Set<string> {
  const [old, now] = [before, after].map((analysis) => {
    const members = declarationsIn(analysis, files).flatMap(({ members }, index) =>
      members.filter(isPlainMember).map((member) => [withoutPlaces([index, member]), member.name] as const),
    );
    return new Map(members);
  }) as [Map<string, string>, Map<string, string>];
  return new Set([...old, ...now].flatMap(([form, name]) => (old.has(form) && now.has(form) ? [] : name)));
}

/** All that was read and resolved of the classes in some files, but for those of `columns` that are plain. */
function outlineOf(analysis: Analysis, files: Files, columns: ReadonlySet<string>): unknown {
  const declarations = declarationsIn(analysis, files);
  // A class's id has its position in it, which any edit above the class moves.
  const numbers = new Map(declarations.map(({ id }, index) => [id, index]));
  return declarations.map((declaration) => {
    const members = declaration.members.filter((member) => !(columns.has(member.name) && isPlainMember(member)));
    const mapping = analysis.classes.get(declaration.id)?.mapping;
    const read = withoutPlaces({ ...declaration, members }, numbers);
    return [declaration.at.file, read, mapping && withoutColumns(mapping, columns)];
  });
}

function withoutColumns(mapping: ClassMapping, columns: ReadonlySet<string>): unknown {
  if (!("attributes" in mapping)) return mapping;
  const attributes =
    mapping.kind === "entity"
      ? mapping.attributes.filter((one) => !(columns.has(one.name) && isPlainAttribute(one, mapping)))
      : mapping.attributes.filter((name) => !columns.has(name));
  return { ...mapping, attributes };
}

function withoutPlaces(data: unknown, aliases?: ReadonlyMap<unknown, unknown>): string {
  return JSON.stringify(data, (_, value) =>
    value?.file && "end" in value ? undefined : (aliases?.get(value) ?? value),
  );
}
