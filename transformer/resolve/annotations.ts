// Looking at annotations, whatever they mean.
import type { AnnotationName, Annotations } from "../model/annotations.js";
import type { Location } from "../model/location.js";

/** The annotations that are present, with where each is first written, in that order. */
export function listAnnotations(annotations: Annotations): { name: AnnotationName; at: Location }[] {
  const found: { name: AnnotationName; at: Location }[] = [];
  for (const name of Object.keys(annotations) as AnnotationName[]) {
    const [first] = [annotations[name]].flat();
    if (first) found.push({ name, at: first.at });
  }
  return found.sort((a, b) => a.at.start - b.at.start);
}

/** Whether two annotations say the same, wherever they are written. */
export function sameOptions(a: object, b: object | undefined): boolean {
  const said = (_: string, value: unknown): unknown => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    const entries = Object.entries(value).filter(([name]) => name !== "at");
    return Object.fromEntries(entries.sort(([x], [y]) => (x < y ? -1 : 1)));
  };
  return JSON.stringify(a, said) === JSON.stringify(b, said);
}
