import type { Analysis } from "../../model/analysis.js";
import type { ClassDeclaration } from "../../model/declarations.js";
import type { Location } from "../../model/location.js";

/** `before`, with what `after` has for some files. `replaced` are the classes that those files had. */
export function merge(
  before: Analysis,
  after: Analysis,
  files: ReadonlySet<string>,
  replaced: readonly ClassDeclaration[],
): Analysis {
  function pick<T>(old: readonly T[], now: readonly T[], placeOf: (item: T) => Location): T[] {
    const kept = old.filter((item) => !files.has(placeOf(item).file));
    return kept.concat(now.filter((item) => files.has(placeOf(item).file)));
  }
  const classes = new Map(before.classes);
  for (const { id } of replaced) classes.delete(id);
  for (const [id, resolved] of after.classes) if (files.has(resolved.declaration.at.file)) classes.set(id, resolved);
  const plans = new Map(before.plans);
  for (const file of files) plans.delete(file);
  for (const [file, plan] of after.plans) if (files.has(file)) plans.set(file, plan);
  const diagnostics = pick(before.diagnostics, after.diagnostics, ({ at }) => at);
  return {
    declarations: {
      ...before.declarations,
      classes: pick(before.declarations.classes, after.declarations.classes, ({ at }) => at),
      lookups: pick(before.declarations.lookups, after.declarations.lookups, ({ target }) => target.at),
    },
    classes,
    plans,
    diagnostics: diagnostics.sort(({ at: a }, { at: b }) => (a.file === b.file ? 0 : a.file < b.file ? -1 : 1)),
    mappingFiles: before.mappingFiles,
  };
}
