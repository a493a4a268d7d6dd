import type { AnnotationName, Annotations } from "../model/annotations.js";
import type { Problem } from "../model/codes.js";
import type { TypeDescription } from "../model/declarations.js";
import { diagnostic, type Related } from "../model/diagnostics.js";
import type { Location } from "../model/location.js";
import type { Attribute, Entity, Scope } from "./model.js";

/** What a mistake is blamed on. An error breaks the entity, whose mapping is then not emitted. */
export type Culprit = Scope | Entity | Attribute;

/** Reports a problem. It returns nothing, so that a step which cannot go on can `return report(…)`. */
export function report(
  culprit: Culprit,
  problem: Problem,
  at: Location,
  message: string,
  ...related: Related[]
): undefined {
  const found = diagnostic(problem, at, message, ...related);
  const entity = "entity" in culprit ? culprit.entity : "scope" in culprit ? culprit : undefined;
  if (entity && found.severity === "error") entity.broken = true;
  // Nobody can act on a warning about an installed package.
  if (entity?.declaration.compiled && found.severity === "warning") return undefined;
  const { diagnostics } = entity?.scope ?? (culprit as Scope);
  const key = `${found.code}:${at.start}:${at.file}`;
  if (!diagnostics.has(key)) diagnostics.set(key, found);
  return undefined;
}

/**
 * Reports an option that cannot take effect, and says whether the mapping can go on without it. Java's tools write
 * such options and its providers pass over them, so one in a mapping file is only a warning.
 */
export function reportIdleOption(
  culprit: Entity | Attribute,
  problem: Problem,
  at: Location,
  message: string,
): boolean {
  const lenient = ("entity" in culprit ? culprit.entity : culprit).scope.lenientFiles.has(at.file);
  report(culprit, lenient ? "without-effect" : problem, at, message);
  return lenient;
}

/** The annotations that are present, with where each is first written, in that order. */
export function listAnnotations(annotations: Annotations): { name: AnnotationName; at: Location }[] {
  const found: { name: AnnotationName; at: Location }[] = [];
  for (const name of Object.keys(annotations) as AnnotationName[]) {
    const [first] = [annotations[name]].flat();
    if (first) found.push({ name, at: first.at });
  }
  return found.sort((a, b) => a.at.start - b.at.start);
}

export function labelOf(attribute: Attribute): string {
  return `${attribute.entity.declaration.name}.${attribute.path}`;
}

/** A type as the user would write it. */
export function typeText(type: TypeDescription): string {
  if (type.text) return type.text;
  switch (type.kind) {
    case "class":
      return type.name;
    case "array":
      return `${typeText(type.element)}[]`;
    case "set":
      return `Set<${typeText(type.element)}>`;
    case "map":
      return `Map<${typeText(type.key)}, ${typeText(type.element)}>`;
    case "date":
      return "Date";
    case "bytes":
      return type.buffer ? "Buffer" : "Uint8Array";
    default:
      return type.kind;
  }
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
