// The ways in which one file's classes bear on another's.
import type { Analysis } from "../../model/analysis.js";

export type Neighbours = (file: string) => Iterable<string>;

export function closure(start: readonly string[], ...relations: Neighbours[]): Set<string> {
  const reached = new Set(start);
  for (const file of reached) for (const relation of relations) for (const other of relation(file)) reached.add(other);
  return reached;
}

export function importersIn(files: ReadonlyMap<string, { readonly imports: readonly string[] }>): Neighbours {
  const importers = new Map<string, string[]>();
  for (const [name, { imports }] of files) for (const imported of imports) append(importers, imported, name);
  return (file) => importers.get(file) ?? [];
}

/**
 * Joins the files that must be analysed together or not at all: those of an entity and its parent, which share tables,
 * and those of a class and of a generator that it names, which needs no import.
 */
export function relativesIn({ classes }: Analysis): Neighbours {
  const generators = new Map<string, string[]>();
  for (const { declaration, mapping } of classes.values()) {
    for (const { annotations } of [declaration, ...declaration.members]) {
      for (const { name } of [...(annotations.SequenceGenerator ?? []), ...(annotations.TableGenerator ?? [])]) {
        append(generators, name?.value ?? mapping.name, declaration.at.file);
      }
    }
  }
  const relatives = new Map<string, string[]>();
  for (const { declaration, mapping } of classes.values()) {
    const ancestors = declaration.ancestors.map((id) => classes.get(id));
    const parent = ancestors.find((ancestor) => ancestor?.mapping.kind === "entity")?.declaration.at.file;
    const named = declaration.members.flatMap(({ annotations }) => annotations.GeneratedValue?.generator?.value ?? []);
    const owners = [mapping.name, ...named].flatMap((name) => generators.get(name) ?? []);
    for (const other of parent ? [parent, ...owners] : owners) {
      append(relatives, declaration.at.file, other);
      append(relatives, other, declaration.at.file);
    }
  }
  return (file) => relatives.get(file) ?? [];
}

/** The files that name an id class. That makes its fields part of every .d.ts that mentions the class. */
export function idClassUsersIn({ classes }: Analysis): string[] {
  const users = [...classes.values()].filter(({ declaration }) => declaration.annotations.IdClass);
  return users.map(({ declaration }) => declaration.at.file);
}

function append(lists: Map<string, string[]>, key: string, value: string): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}
