// Expands an entity's members into a tree of attributes. No step here looks at a column or at another hierarchy.

import type { ClassDeclaration, MemberDeclaration } from "../../model/declarations.js";
import { itemType } from "../../model/types.js";
import { isTablePerClass } from "../classes/hierarchy.js";
import { componentLayers, gatherMembers, type Member } from "../classes/members.js";
import { ancestorsOf } from "../classes/roles.js";
import type { Attribute, Entity } from "../model.js";
import { namesFor } from "../names.js";
import { report } from "../report.js";
import { once } from "../steps.js";
import { type Conversion, checkConversions, checkConvertible, conversionAt, readConversions } from "./conversions.js";
import { keyOfMap } from "./key-attributes.js";
import { classify } from "./kinds.js";
import { applyOverride, checkOverrides, foreignKeyIn, type Override, readOverrides } from "./overrides.js";
import { containersOf } from "./paths.js";

/** What the classes and members around some attributes say about them. In each list, the one that wins comes first. */
interface Restatements {
  readonly overrides: readonly Override[];
  readonly conversions: readonly Conversion[];
}

interface Expansion extends Restatements {
  readonly members: readonly Member[];
  readonly attributes: readonly Attribute[];
}

/** Every attribute of an entity, inherited ones first. */
export function attributesOf(entity: Entity): readonly Attribute[] {
  return expansionOf(entity).attributes;
}

/** The attributes that are stored in an entity's own tables: under TABLE_PER_CLASS, the inherited ones too. */
export function storedAttributes(entity: Entity): Attribute[] {
  return attributesOf(entity).filter((attribute) => attribute.entity === entity);
}

const expansionOf = once((entity: Entity): Expansion => {
  const parent = entity.parent && expansionOf(entity.parent);
  const inherited = (name: string): MemberDeclaration | undefined =>
    parent?.members.find(({ declaration }) => declaration.name === name)?.declaration;
  const own = gatherMembers(entity, entity.layers, [], inherited);
  const members = [...(parent?.members ?? []), ...own];
  const declared = restatedBy(entity, entity.layers);
  const all = parent ? joined(declared, parent) : declared;
  const attributes = isTablePerClass(entity)
    ? expand(entity, members, all)
    : [...(parent?.attributes ?? []), ...expand(entity, own, declared)];
  checkOverrides(entity, declared.overrides, attributes);
  checkConversions(entity, declared.conversions, attributes);
  return { ...all, members, attributes };
});

function restatedBy(entity: Entity, layers: readonly ClassDeclaration[], within?: Attribute): Restatements {
  const nearestFirst = layers.toReversed();
  return {
    overrides: nearestFirst.flatMap(({ annotations, conventions }) =>
      readOverrides(entity, annotations, namesFor(conventions, entity.scope.options), within),
    ),
    conversions: nearestFirst.flatMap(({ annotations }) => readConversions(entity, annotations, within?.path)),
  };
}

function joined(first: Restatements, second: Restatements): Restatements {
  return {
    overrides: [...first.overrides, ...second.overrides],
    conversions: [...first.conversions, ...second.conversions],
  };
}

function expand(entity: Entity, members: readonly Member[], outer: Restatements, container?: Attribute): Attribute[] {
  const attributes: Attribute[] = [];
  for (const member of members) {
    const { declaration, type } = member;
    const path = container ? `${container.path}.${declaration.name}` : declaration.name;
    const override = outer.overrides.find((candidate) => candidate.path === path);
    const annotations = override ? applyOverride(declaration.annotations, override) : declaration.annotations;
    const own = readConversions(entity, annotations, path);
    const conversions = [...outer.conversions, ...own];
    const isMap = type.kind === "map";
    const convert = conversionAt(conversions, { container, path }, isMap ? ["", ".value"] : [""]);
    const classified = classify(entity, member, annotations, Boolean(convert?.converter));
    if (classified?.kind === "transient") continue;
    const embeddable = classified?.embeddable;
    const sound = classified && !(embeddable && embedsItself(entity, declaration, embeddable, container));
    if (!sound) entity.broken = true;
    const children: Attribute[] = [];
    const attribute: Attribute = {
      kind: sound ? classified.kind : "invalid",
      member: declaration,
      type,
      annotations,
      names: override?.names ?? namesFor(member.declaredIn.conventions, entity.scope.options),
      entity,
      container,
      path,
      override: override && {
        at: override.at,
        depth: override.depth,
        foreignKey: override.kind === "association" ? foreignKeyIn(override.annotation) : undefined,
      },
      embeddable,
      children,
      target: classified?.target,
      convert,
      keyConvert:
        isMap && classified?.kind !== "basic" ? conversionAt(conversions, { container, path }, [".key"]) : undefined,
    };
    if (sound) {
      expandWithin(attribute, children, { overrides: outer.overrides, conversions });
      checkConversions(entity, own, children, path);
      checkConvertible(attribute);
    }
    attributes.push(attribute);
  }
  return attributes;
}

/** Fills in the attributes of an embedded value or of embedded items, and a map's keys. */
function expandWithin(attribute: Attribute, children: Attribute[], outer: Restatements): void {
  const { entity } = attribute;
  const declared = readOverrides(entity, attribute.annotations, attribute.names, attribute);
  const around = { ...outer, overrides: [...outer.overrides, ...declared] };
  children.push(...expandEmbeddable(attribute, around));
  const key = keyOfMap(attribute);
  attribute.key = key;
  key?.children.push(...expandEmbeddable(key, around));
  checkOverrides(entity, declared, key ? [...children, key] : children, attribute);
}

function expandEmbeddable(attribute: Attribute, outer: Restatements): Attribute[] {
  const { entity, embeddable } = attribute;
  if (!embeddable) return [];
  const layers = componentLayers(entity.scope, embeddable);
  const declared = restatedBy(entity, layers, attribute);
  const type = itemType(attribute.type);
  const members = gatherMembers(entity, layers, type.kind === "class" ? type.memberTypes : []);
  const children = expand(entity, members, joined(outer, declared), attribute);
  checkOverrides(entity, declared.overrides, children, attribute);
  checkConversions(entity, declared.conversions, children, attribute.path);
  if ([embeddable, ...ancestorsOf(entity.scope, embeddable)].some((layer) => entity.scope.unsound.has(layer)))
    entity.broken = true;
  return children;
}

function embedsItself(
  entity: Entity,
  member: MemberDeclaration,
  embeddable: ClassDeclaration,
  container?: Attribute,
): boolean {
  const containers = container ? [...containersOf(container), container] : [];
  const start = containers.findIndex((outer) => outer.embeddable === embeddable);
  if (start < 0) return false;
  // Entities may enter a cycle anywhere, so it is reported on the member whose name sorts first, to be reported once.
  const steps = containers.slice(start).map((outer, index, cycle) => {
    const next = cycle[index + 1]?.member ?? member;
    return { label: `${outer.embeddable?.name}.${next.name}`, at: next.at };
  });
  const first = steps.reduce((least, step) => (step.label < least.label ? step : least));
  const turn = steps.indexOf(first);
  const labels = [...steps.slice(turn), ...steps.slice(0, turn)].map(({ label }) => label);
  report(
    entity,
    "embeddable-cycle",
    first.at,
    `An embeddable contains itself, through ${labels.join(" and ")}, so its columns would never end. Make one of the classes an entity, or mark the property @Transient.`,
  );
  return true;
}
