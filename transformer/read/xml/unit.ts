// Puts the files together into one persistence unit.
import type { ClassId } from "../../model/annotations.js";
import type { Conventions, GlobalGenerators, ListenerUse } from "../../model/declarations.js";
import { type Diagnostic, diagnostic } from "../../model/diagnostics.js";
import type { Location, Written } from "../../model/location.js";
import type { ClassEntry } from "./class-entries.js";
import type { MappingFile, Placement } from "./mapping-file.js";

export interface UnitEntry extends ClassEntry {
  readonly conventions: Conventions;
  /** The errors inside its element. */
  readonly errors: readonly Diagnostic[];
}

export interface Unit {
  readonly entries: ReadonlyMap<ClassId, UnitEntry>;
  readonly generators: readonly GlobalGenerators[];
  /** For the classes that no file lists. */
  readonly conventions: Conventions;
  readonly defaultListeners: readonly ListenerUse[];
  /** Whether all decorators are to be ignored. */
  readonly complete: boolean;
  /** The classes that are mapped twice, or that an entry without a match may have meant. */
  readonly doubtful: ReadonlySet<ClassId>;
  /** Set after an error that could concern any class, as when a file cannot be parsed. */
  readonly unreadable: boolean;
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
}

export function isWithin(inner: Location, outer: Location): boolean {
  return inner.file === outer.file && inner.start >= outer.start && inner.end <= outer.end;
}

export function assembleUnit(files: readonly MappingFile[]): Unit {
  const errors: Diagnostic[] = [];
  const defaults: Conventions = {
    ...conventionsOf({ schema: agreed(files, "schema", errors), catalog: agreed(files, "catalog", errors) }),
    ...(files.some(({ unit }) => unit.delimitedIdentifiers) && { delimitedIdentifiers: true }),
    ...(files.some(({ unit }) => unit.cascadePersist) && { cascadePersist: true }),
  };
  const warnings = files.flatMap((file) => file.warnings);
  const defaultListeners = agreedListeners(files, warnings);
  let unreadable = errors.length > 0;
  const entries = new Map<ClassId, UnitEntry>();
  const generators: GlobalGenerators[] = [];
  const suspects: ClassId[] = [];
  const repeated: ClassId[] = [];

  for (const file of files) {
    const conventions = { ...defaults, ...conventionsOf(file.placement) };
    const { SequenceGenerator: sequences = [], TableGenerator: tables = [] } = file.generators;
    if (sequences.length || tables.length) generators.push({ sequences, tables, conventions });
    unreadable ||= file.errors.some(({ at }) => !file.classes.some(({ extent }) => isWithin(at, extent)));

    for (const entry of file.classes) {
      const { found } = entry;
      const first = found && entries.get(found.id);
      if (!found) {
        unreadable ||= entry.suspects.length === 0;
        suspects.push(...entry.suspects.map(({ id }) => id));
      } else if (first) {
        repeated.push(found.id);
        const message = `${found.name} is mapped twice. Merge the two elements into one.`;
        errors.push(diagnostic("repeated-xml", entry.at, message, { at: first.at, message: "The first is here." }));
      } else {
        const inside = file.errors.filter(({ at }) => isWithin(at, entry.extent));
        entries.set(found.id, { ...entry, conventions, errors: inside });
      }
    }
  }
  return {
    entries,
    generators,
    conventions: defaults,
    defaultListeners,
    complete: files.some(({ unit }) => unit.complete),
    doubtful: new Set([...repeated, ...suspects.filter((id) => !entries.has(id))]),
    unreadable,
    errors: [...files.flatMap((file) => file.errors), ...errors],
    warnings,
  };
}

function conventionsOf({ schema, catalog }: Placement): Conventions {
  return { ...(schema && { schema: schema.value }), ...(catalog && { catalog: catalog.value }) };
}

/** JPA leaves it open what happens when several files have defaults. They may, as long as they do not differ. */
function agreed(
  files: readonly MappingFile[],
  part: keyof Placement,
  errors: Diagnostic[],
): Written<string> | undefined {
  const [first, ...others] = files.flatMap(({ unit }) => unit[part] ?? []);
  for (const { value, at } of others) {
    if (!first || value === first.value) continue;
    const message = `The persistence unit's default ${part} is both "${first.value}" and "${value}". Keep one, or move this one out of <persistence-unit-metadata> to make it this file's.`;
    errors.push(diagnostic("repeated-xml", at, message, { at: first.at, message: "The first is here." }));
  }
  return first;
}

/** Listeners run in the order written, and files have no order, so only one list can hold. */
function agreedListeners(files: readonly MappingFile[], warnings: Diagnostic[]): readonly ListenerUse[] {
  const [first, ...others] = files.flatMap(({ unit }) => (unit.listeners?.uses.length ? unit.listeners : []));
  if (!first) return [];
  const spelling = (uses: readonly ListenerUse[]): string =>
    JSON.stringify(uses, (name, value) => (name === "at" ? undefined : value));
  const rival = others.find(({ uses }) => spelling(uses) !== spelling(first.uses));
  if (!rival) return first.uses;
  const message =
    "Two files give the persistence unit different default listeners, so they are skipped. List them all in one.";
  warnings.push(diagnostic("skipped-xml", rival.at, message, { at: first.at, message: "The first is here." }));
  return [];
}
