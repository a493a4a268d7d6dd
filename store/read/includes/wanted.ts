// The option `include`, checked and turned into a tree of associations.

import { groupBy } from "../../../schema/groups.js";
import { isRecord } from "../../arguments.js";
import { cached, memoised } from "../../cache.js";
import { fail, show } from "../../errors.js";
import { type Association, type Entity, isAssociation, isShape, leavesOf, type Property } from "../../model/model.js";
import { deeper } from "../query/depth.js";
import { operationOf } from "../query/operators.js";

/** Which items of a collection a call wants, and in what order. */
export interface Choice {
  readonly where?: unknown;
  readonly orderBy?: unknown;
}

export interface Included {
  /** What to load of the items. */
  readonly nested: Wanted;
  readonly choice?: Choice;
}

/** The associations to load. */
export type Wanted = ReadonlyMap<Association, Included>;

const CHOICE = ["where", "orderBy"];

/** Without an `include`, what is mapped as `EAGER` is loaded, and nothing of its items. */
export function wantedOf(entity: Entity, include: unknown): Wanted {
  if (include === undefined) return eagerOf(entity);
  return parse(familyProperties(entity), entriesOf(include, entity.label), entity.label, 0);
}

const eagerOf = memoised((entity: Entity): Wanted => {
  const eager = leavesOf(familyProperties(entity))
    .filter(isAssociation)
    .filter(({ attribute }) => attribute.fetch === "EAGER");
  return new Map(eager.map((association) => [association, included(association, [], 0)]));
});

/** What has no identity is written back whole, which would drop a relation in it that was not loaded. */
export function relationsIn(properties: readonly Property[]): Wanted {
  return new Map(
    leavesOf(properties)
      .filter(isAssociation)
      .map((inner) => [inner, { nested: new Map() }]),
  );
}

const familyProperties = memoised(({ family }: Entity): Property[] => [
  ...new Set(family.flatMap(({ properties }) => properties)),
]);

/** What `include` may name. Subclasses may each have a property of one name. */
const byName = memoised((properties: readonly Property[]) =>
  groupBy(
    properties.filter((property) => !isScalar(property)),
    ({ name }) => name,
  ),
);

/** The type of any other basic value looks like that of an association, so `include` may name it. */
function isScalar(property: Property): boolean {
  if (property.kind !== "basic") return false;
  const { valueType, converter, array } = property.column.mapping;
  return valueType !== "json" && !converter && !array;
}

type Entries = readonly (readonly [name: string, value: unknown])[];

function entriesOf(include: unknown, label: string): Entries {
  if (isRecord(include) && !operationOf(include)) return Object.entries(include);
  fail(`"include" for ${label} must be an object such as { name: true }, not ${show(include)}.`);
}

function parse(properties: readonly Property[], entries: Entries, label: string, outer: number): Wanted {
  const depth = deeper(outer, "include");
  const wanted = new Map<Association, Included>();
  for (const [name, value] of entries) {
    const named = byName(properties).get(name) ?? unknownName(label, name);
    if (value === false || value === undefined) continue;
    const inner = (label: string): Entries => (value === true ? [] : entriesOf(value, label));
    const byTarget = new Map<unknown, Included>();
    for (const property of named) {
      if (property.kind === "embedded") {
        for (const entry of parse(property.properties, inner(property.label), property.label, depth))
          wanted.set(...entry);
      } else if (property.kind === "basic") {
        if (value !== true) fail(`${property.label} is one column and is always loaded whole.`);
      } else {
        const target = property.kind === "relation" ? property.target : property;
        wanted.set(
          property,
          cached(byTarget, target, () => included(property, inner(target.label), depth)),
        );
      }
    }
  }
  return wanted;
}

function unknownName(label: string, name: string): never {
  const hint = CHOICE.includes(name) ? " Only an included collection can be filtered or ordered." : "";
  fail(`${label} has no relation or element collection "${name}" to include.${hint}`);
}

function included(association: Association, entries: Entries, depth: number): Included {
  const isRelation = association.kind === "relation";
  const { label } = isRelation ? association.target : association;
  const properties = isRelation
    ? familyProperties(association.target)
    : isShape(association.item)
      ? association.item.properties
      : [];
  // Something to include that is itself called "where" or "orderBy" keeps its name.
  const chooses = (name: string): boolean =>
    association.collection !== undefined && CHOICE.includes(name) && !byName(properties).has(name);
  const chosen = entries.filter(([name, value]) => chooses(name) && value !== undefined);
  const rest = entries.filter(([name]) => !chooses(name));
  const named = parse(properties, rest, label, depth);
  return {
    nested: isRelation ? named : new Map([...relationsIn(properties), ...named]),
    choice: chosen.length > 0 ? Object.fromEntries(chosen) : undefined,
  };
}
