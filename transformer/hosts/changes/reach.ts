// The ways in which one file's classes bear on another's.
import type { Analysis } from "../../model/analysis.js";
import type { ClassDeclaration } from "../../model/declarations.js";
import { isFarReaching } from "./vocabulary.js";

type Neighbours = (file: string) => Iterable<string>;

export function closure(start: readonly string[], ...relations: Neighbours[]): Set<string> {
  const reached = new Set(start);
  for (const file of reached) for (const relation of relations) for (const other of relation(file)) reached.add(other);
  return reached;
}

export interface Linked {
  readonly imports: readonly string[];
  /** Whether other files can use its declarations without importing it. */
  readonly isGlobal: boolean;
}

/** Which files can see which. */
export interface Graph {
  readonly importers: Neighbours;
  readonly globals: readonly string[];
}

export function graphOf(files: ReadonlyMap<string, Linked>): Graph {
  const importers = new Map<string, string[]>();
  const globals: string[] = [];
  for (const [name, { imports, isGlobal }] of files) {
    for (const imported of imports) append(importers, imported, name);
    if (isGlobal) globals.push(name);
  }
  return { importers: (file) => importers.get(file) ?? [], globals };
}

/** The ways other than imports. None of them changes with an edit of plain columns. */
export interface Reach {
  /**
   * Joins the files that must be analysed together or not at all: those of an entity and its parent, of the classes
   * with columns in one table, and of a class and a generator that it names.
   */
  readonly relatives: Neighbours;
  /** The classes that may bear on any other. */
  readonly farReaching: readonly ClassDeclaration[];
  /** The files that name an id class. That makes its fields part of every .d.ts that mentions the class. */
  readonly idClassUsers: readonly string[];
}

export function reachIn({ classes, declarations }: Analysis): Reach {
  const generators = new Map<string, string[]>();
  const tables = new Map<string, string[]>();
  for (const { declaration, mapping } of classes.values()) {
    for (const { annotations } of [declaration, ...declaration.members]) {
      for (const { name } of [...(annotations.SequenceGenerator ?? []), ...(annotations.TableGenerator ?? [])]) {
        append(generators, name?.value ?? mapping.name, declaration.at.file);
      }
    }
    for (const table of tablesIn(mapping)) append(tables, table, declaration.at.file);
  }
  const relatives = new Map<string, string[]>();
  function join([first = "", ...others]: readonly string[]): void {
    for (const other of others) {
      append(relatives, first, other);
      append(relatives, other, first);
    }
  }
  for (const files of tables.values()) join(files);
  for (const { declaration, mapping } of classes.values()) {
    const ancestors = declaration.ancestors.map((id) => classes.get(id));
    const parent = ancestors.find((ancestor) => ancestor?.mapping.kind === "entity")?.declaration.at.file ?? [];
    const named = declaration.members.flatMap(({ annotations }) => annotations.GeneratedValue?.generator?.value ?? []);
    join([declaration.at.file, parent, [mapping.name, ...named].flatMap((name) => generators.get(name) ?? [])].flat());
  }
  return {
    relatives: (file) => relatives.get(file) ?? [],
    farReaching: declarations.classes.filter(isFarReaching),
    idClassUsers: declarations.classes.flatMap(({ annotations, at }) => (annotations.IdClass ? at.file : [])),
  };
}

/** The table of every column that is anywhere in a mapping, spelt so that names which a database may equate are equal. */
function tablesIn(mapping: object): Set<string> {
  const tables = new Set<string>();
  const queue = [mapping];
  for (const part of queue) {
    if ("table" in part && typeof part.table === "string" && part.table) {
      tables.add(part.table.replace(/["`]/g, "").toLowerCase());
    } else for (const value of Object.values(part)) if (value && typeof value === "object") queue.push(value);
  }
  return tables;
}

function append(lists: Map<string, string[]>, key: string, value: string): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}
