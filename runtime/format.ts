import type { EntityMapping } from "./mapping.js";

/** The name of the static member that holds a class's mapping. */
export const MAPPING_KEY = "$inlaid";

/** The version of that member's format that the plugin writes, and the newest that the lookups read. */
export const MAPPING_FORMAT = 1;

/** The mark of a mapped class that is no entity. Its attributes are inlined into the entities that use it. */
export interface ComponentMapping {
  readonly format: number;
  readonly kind: "embeddable" | "mapped-superclass";
  readonly name: string;
  /** The names of its attributes, inherited ones included, which tell same-named classes apart. */
  readonly attributes: readonly string[];
}

/** The mark of a class that mappings name, by which the store finds it among the classes that it is given. */
export interface HelperMapping {
  readonly format: number;
  readonly kind: "converter" | "listener";
  readonly name: string;
}

/** Stands in for the mapping of an entity that has errors, since some hosts emit all the same. */
export interface BrokenMapping {
  readonly format: number;
  readonly kind: "broken";
  readonly name: string;
}

export type ClassMapping = EntityMapping | ComponentMapping | HelperMapping | BrokenMapping;

/** The mapping that a class, or an instance's class, carries itself. An inherited one does not count. */
export function ownMapping(target: unknown): ClassMapping | undefined {
  const type = typeof target === "function" ? target : target && Object.getPrototypeOf(target)?.constructor;
  return type && Object.hasOwn(type, MAPPING_KEY) ? type[MAPPING_KEY] : undefined;
}
