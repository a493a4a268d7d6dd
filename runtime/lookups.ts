import { MAPPING_FORMAT, ownMapping } from "./format.js";
import type { AttributeMapping, ColumnMapping, EntityMapping, TableMapping } from "./mapping.js";

/** A class, abstract or not, whose instances are `T`. */
export type EntityClass<T extends object = object> = abstract new (...args: never[]) => T;

type Callable = (...args: never[]) => unknown;
type Collection = readonly unknown[] | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>;
type Instance<Target> = Target extends { prototype: infer T; apply: Callable } ? T : Target;
type Field<T> = { [K in keyof T & string]: [NonNullable<T[K]>] extends [Callable] ? never : K }[keyof T & string];

// Follows the path that was written instead of listing all paths, of which entities that refer to each other have no end.
type Path<T, Written> = Written extends `${infer Head}.${infer Rest}`
  ? Head extends keyof T & Field<T>
    ? NonNullable<T[Head]> extends string | number | bigint | boolean | Date | Uint8Array | Collection
      ? Field<T>
      : `${Head}.${Path<NonNullable<T[Head]>, Rest>}`
    : Field<T>
  : Field<T>;

function fail(message: string): never {
  throw new TypeError(`inlaid: ${message}`);
}

// Asking a class whether a member is its own takes longer than all the rest of a lookup, so an entity class keeps the
// answer. Its subclasses inherit that too, which is why the answer names the class that it is about.
const CHECKED: unique symbol = /* @__PURE__ */ Symbol();

interface Checked {
  readonly [CHECKED]?: { readonly type: object; readonly mapping: EntityMapping };
}

function check(target: object): EntityMapping {
  const mapping = ownMapping(target);
  if (!mapping) fail("not an entity. Add @Entity to the class itself, and compile with the inlaid plugin.");
  if (mapping.format > MAPPING_FORMAT) fail(`${mapping.name} was compiled with a newer inlaid. Upgrade inlaid.`);
  if (mapping.kind === "broken") fail(`${mapping.name} was compiled with mapping errors.`);
  if (mapping.kind !== "entity") fail(`${mapping.name} is not an entity.`);
  if (typeof target === "function" && Object.isExtensible(target)) {
    Object.defineProperty(target, CHECKED, { value: { type: target, mapping }, writable: true });
  }
  return mapping;
}

/**
 * The resolved mapping of an entity, given its class or an instance. The result is shared: do not change it.
 * Throws for a class that is not itself an entity, an undecorated subclass of one included.
 */
export function mappingOf(target: object): EntityMapping {
  const checked = (target as Checked | null)?.[CHECKED];
  return checked !== undefined && checked.type === target ? checked.mapping : check(target);
}

/**
 * The primary table of an entity, given its class or an instance.
 * Throws where `mappingOf` does, and for an abstract `TABLE_PER_CLASS` entity.
 *
 * @example
 * tableOf(TrialSubscription); // { name: "SUB", schema: "CNTRCT", uniqueConstraints: [] }
 */
export function tableOf(target: object): TableMapping {
  const mapping = mappingOf(target);
  return mapping.table ?? fail(`${mapping.name} is abstract and has no table.`);
}

/**
 * The column of a property, given an entity's class or an instance. The path is dotted for embedded values.
 * A relation with one join column in the entity's own tables gives that column. Any other path throws.
 *
 * @example
 * columnOf(Company, "address.city"); // { name: "ACITY", table: "COMP", type: "varchar", ... }
 */
export function columnOf<Target extends object, Written extends string>(
  target: Target,
  path: Written extends Path<Instance<Target>, Written> ? Written : Path<Instance<Target>, Written>,
): ColumnMapping {
  const mapping = mappingOf(target);
  const column = mapping.table && columnAt(mapping.attributes, path);
  return column ?? fail(`${mapping.name}.${path} has no column of its own.`);
}

/** The one column that a property path stands for. */
export function columnAt(attributes: readonly AttributeMapping[], path: string): ColumnMapping | undefined {
  for (const attribute of attributes) {
    if (attribute.kind === "embedded") {
      const inner = path.startsWith(`${attribute.name}.`) && path.slice(attribute.name.length + 1);
      if (inner) return columnAt(attribute.attributes, inner);
    } else if (attribute.name === path) {
      if (attribute.kind === "basic") return attribute.column;
      const columns = "link" in attribute && attribute.link.kind === "own-columns" ? attribute.link.target.columns : [];
      return columns[1] ? undefined : columns[0];
    }
  }
  return undefined;
}

/** Whether a value is an entity class or an instance of one. An undecorated subclass of an entity is neither. */
export function isEntity(value: unknown): boolean {
  const kind = ownMapping(value)?.kind;
  // A broken entity counts, so that filtering a list of classes cannot lose it without a word.
  return kind === "entity" || kind === "broken";
}
