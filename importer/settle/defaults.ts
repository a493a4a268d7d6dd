// Takes out of a draft whatever says only what the resolver would assume. It knows no default: it leaves things out,
// resolves again, and puts back those whose absence shows.
//
// A trial for each option would take minutes. So in one trial each of many classes or properties leaves out one thing,
// and a change in a mapping is blamed on the one in whose part of the mapping it is.
import type { AttributeMapping } from "../../runtime/mapping.js";
import { ANNOTATIONS, type AnnotationName, type OptionSpecs } from "../../transformer/model/annotations.js";
import {
  ASSOCIATIONS,
  classIn,
  type Decorated,
  type Draft,
  type DraftClass,
  type Options,
  optionsOf,
} from "../draft.js";
import { resolveDraft, type Verdict } from "./declarations.js";
import { usesOf } from "./uses.js";

/** These say what a class or a property is. */
const ESSENTIAL: readonly AnnotationName[] = [
  ...([
    "Entity",
    "MappedSuperclass",
    "Embeddable",
    "Id",
    "EmbeddedId",
    "IdClass",
    "GeneratedValue",
    "Version",
  ] as const),
  ...(["Convert", "EntityListeners", "ExcludeSuperclassListeners"] as const),
  ...ASSOCIATIONS,
];

/**
 * Options that stay. A strategy may happen to be what AUTO stands for, but not under another provider, whose ids would
 * come from another counter. A bare `@Enumerated` does not look like a choice of positions. The rest have no default.
 */
const TELLING =
  /^GeneratedValue\.strategy$|Enumerated\.value$|^Convert\.|\.(mappedBy|comment|(uniqueConstraints|indexes|check)\.name)$/;

/** Leaves something out, and gives the way to put it back. */
type Omission = () => () => void;

/** What the resolver made of each class and property. */
interface Outcome {
  /** A property's attributes, or an entity's mapping without them. */
  readonly parts: ReadonlyMap<Decorated, string>;
  /** An entity's attributes, and for a mapped superclass those of its entities. */
  readonly attributes: ReadonlyMap<Decorated, string>;
  readonly codes: ReadonlyMap<Decorated, readonly number[]>;
}

export function dropDefaults(draft: Draft, verdict: Verdict): void {
  const expected = outcomeOf(verdict);
  // What no mapping shows cannot be told from a default, and neither can what an override hides.
  const overridden = new Set(draft.classes.flatMap(overriddenNames));
  const classes = draft.classes.filter((owner) => expected.parts.has(owner));
  const propertiesOf = (owner: DraftClass): Decorated[] =>
    owner.properties.filter((one) => expected.parts.has(one) && (owner.isEntity || !overridden.has(one.name)));

  // A change to one of a group hardly shows in the others, as it does from a root in its subclasses, or from an id in
  // the joins to it.
  const isRoot = ({ lineage }: DraftClass): boolean => !lineage.slice(1).some(({ isEntity }) => isEntity);
  const embedded = new Set(draft.classes.filter((owner) => !classes.includes(owner)).flatMap(propertiesOf));
  const direct = classes.flatMap(propertiesOf);
  const isId = (property: Decorated): boolean => optionsOf(property, "Id") !== undefined;
  dropAmong(classes.filter(isRoot), draft, expected);
  dropAmong(
    classes.filter((owner) => !isRoot(owner)),
    draft,
    expected,
  );
  withoutConstraints(classes, () => {
    const unconstrained = outcomeOf(resolveDraft(draft));
    dropAmong(
      direct.filter((property) => !isId(property)),
      draft,
      unconstrained,
    );
    dropAmong([...direct.filter(isId), ...embedded], draft, unconstrained);
  });
}

/** A constraint whose column has lost its name is an error of the class, which would hide the property to blame. */
function withoutConstraints(classes: readonly DraftClass[], run: () => void): void {
  const tables = classes.flatMap(({ decorators }) => decorators.filter(({ name }) => name.endsWith("Table")));
  const saved = tables.map(({ options }) => [options, { ...options }] as const);
  for (const { options } of tables) options.uniqueConstraints = options.indexes = undefined;
  run();
  for (const [options, before] of saved) Object.assign(options, before);
}

function dropAmong(places: readonly Decorated[], draft: Draft, expected: Outcome): void {
  const queues = places.map((place) => [place, omissionsOf(place)] as const);
  for (;;) {
    const absent = new Map<Decorated, () => void>();
    for (const [place, queue] of queues) {
      const omit: Omission | undefined = queue.next().value;
      if (omit) absent.set(place, omit());
    }
    if (absent.size === 0) return;
    while (absent.size > 0) {
      const outcome = outcomeOf(resolveDraft(draft));
      const changed = changes(expected, outcome);
      if (changed.size === 0) break;
      const suspects = [...absent.keys()];
      const near = surroundings(changed, draft.classes);
      const signs = [
        (place: Decorated) => changed.has(place),
        (place: Decorated) => outcome.attributes.get(place) !== expected.attributes.get(place),
        (place: Decorated) => near.has(place),
      ];
      const isBlamed = signs.find((sign) => suspects.some(sign));
      for (const place of isBlamed ? suspects.filter(isBlamed) : suspects) {
        absent.get(place)?.();
        absent.delete(place);
      }
    }
  }
}

/** The classes that have a change or are the target of one, with their properties. */
function surroundings(changed: ReadonlySet<Decorated>, classes: readonly DraftClass[]): Set<Decorated> {
  const near = new Set<Decorated>();
  for (const owner of classes) {
    const properties = owner.lineage.flatMap((layer) => layer.properties.filter((one) => changed.has(one)));
    if (!changed.has(owner) && properties.length === 0) continue;
    for (const one of [owner, ...properties.flatMap(({ type }) => classIn(type) ?? [])]) {
      for (const layer of one.lineage) for (const place of [layer, ...layer.properties]) near.add(place);
    }
  }
  return near;
}

function outcomeOf({ mappings, findings }: Verdict): Outcome {
  const parts = new Map<Decorated, string>();
  const attributes = new Map<Decorated, string>();
  const codes = new Map<Decorated, number[]>();
  const add = (texts: Map<Decorated, string>, entity: DraftClass, text: string): void => {
    for (const owner of entity.lineage) {
      if (owner === entity || !owner.isEntity) texts.set(owner, (texts.get(owner) ?? "") + text);
    }
  };
  for (const [entity, mapping] of mappings) add(parts, entity, JSON.stringify({ ...mapping, attributes: undefined }));
  // The link of an inverse side is that of its owner, where a change to it shows.
  const ownPart = (one: AttributeMapping): object => ("link" in one && one.mappedBy ? { ...one, link: null } : one);
  for (const [property, uses] of usesOf(mappings)) {
    for (const { entity, attribute } of uses) {
      const text = JSON.stringify(ownPart(attribute));
      parts.set(property, (parts.get(property) ?? "") + text);
      add(attributes, entity, text);
    }
  }
  for (const { site, diagnostic } of findings) {
    const place = site.property ?? site.owner;
    codes.set(place, [...(codes.get(place) ?? []), diagnostic.code]);
  }
  return { parts, attributes, codes };
}

/** New diagnostics come first, since an error takes away the mappings of entities that had no part in it. */
function changes(expected: Outcome, { parts, codes }: Outcome): Set<Decorated> {
  const faulted = [...codes].filter(([place, found]) => found.some((one) => !expected.codes.get(place)?.includes(one)));
  const altered = faulted.length > 0 ? faulted : [...expected.parts].filter(([place, was]) => parts.get(place) !== was);
  return new Set(altered.map(([place]) => place));
}

function overriddenNames(owner: DraftClass): string[] {
  return [owner, ...owner.properties]
    .flatMap(({ decorators }) => decorators.filter(({ name }) => name.endsWith("Override")))
    .flatMap(({ options }) => String(options.name).split(".").slice(-1));
}

/** Each is worked out when its turn comes, since what holds other things can go only once they have. */
function* omissionsOf(place: Decorated): Generator<Omission> {
  for (const decorator of place.decorators) {
    const { name, options } = decorator;
    const specs: OptionSpecs = ANNOTATIONS[name].options;
    yield* omissionsIn(options, specs, name);
    const isBare = Object.keys(specs).every((one) => specs[one]?.required || options[one] === undefined);
    if (!isBare || ESSENTIAL.includes(name)) continue;
    yield () => {
      const before = place.decorators;
      place.decorators = before.filter((other) => other !== decorator);
      return () => (place.decorators = before);
    };
  }
}

function* omissionsIn(options: Options, specs: OptionSpecs, outer: string): Generator<Omission> {
  for (const [name, spec] of Object.entries(specs)) {
    const value = options[name];
    const path = `${outer}.${name}`;
    if (value === undefined || (TELLING.test(path) && value !== "AUTO")) continue;
    const items = spec.kind === "nested" ? ([value].flat() as Options[]) : [];
    if (spec.kind === "nested") for (const item of items) yield* omissionsIn(item, spec.options, path);
    if (spec.required || !items.every((item) => Object.values(item).every((inner) => inner === undefined))) continue;
    yield () => {
      options[name] = undefined;
      return () => (options[name] = value);
    };
  }
}
