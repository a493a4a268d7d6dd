// Expands an entity's members into a tree of attributes. No step here looks at a column or at another hierarchy.

import type { ClassDeclaration, MemberDeclaration } from "../../model/declarations.js";
import { isTablePerClass } from "../classes/hierarchy.js";
import { componentLayers, gatherMembers, type Member } from "../classes/members.js";
import { ancestorsOf } from "../classes/roles.js";
import type { Attribute, Entity } from "../model.js";
import { namesFor } from "../names.js";
import { report } from "../report.js";
import { once } from "../steps.js";
import { classify, itemType } from "./kinds.js";
import { applyOverride, checkOverrides, type Override, readOverrides } from "./overrides.js";
import { containersOf } from "./paths.js";

interface Expansion {
  readonly members: readonly Member[];
  /** The one that wins comes first. */
  readonly overrides: readonly Override[];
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
  const declared = classOverrides(entity, entity.layers);
  const overrides = [...declared, ...(parent?.overrides ?? [])];
  const attributes = isTablePerClass(entity)
    ? expand(entity, members, overrides)
    : [...(parent?.attributes ?? []), ...expand(entity, own, declared)];
  checkOverrides(entity, declared, attributes);
  return { members, overrides, attributes };
});

function classOverrides(entity: Entity, layers: readonly ClassDeclaration[], within?: Attribute): Override[] {
  return layers
    .toReversed()
    .flatMap((layer) =>
      readOverrides(entity, layer.annotations, namesFor(layer.conventions, entity.scope.options), within),
    );
}

function expand(
  entity: Entity,
  members: readonly Member[],
  overrides: readonly Override[],
  container?: Attribute,
): Attribute[] {
  const attributes: Attribute[] = [];
  for (const member of members) {
    const { declaration, type } = member;
    const path = container ? `${container.path}.${declaration.name}` : declaration.name;
    const override = overrides.find((candidate) => candidate.path === path);
    const annotations = override ? applyOverride(declaration.annotations, override) : declaration.annotations;
    const classified = classify(entity, member, annotations);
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
        foreignKey: override.kind === "association" ? override.annotation.foreignKey : undefined,
      },
      embeddable,
      children,
      target: classified?.target,
    };
    if (sound) children.push(...expandChildren(attribute, overrides));
    attributes.push(attribute);
  }
  return attributes;
}

function expandChildren(attribute: Attribute, outer: readonly Override[]): Attribute[] {
  const { entity, embeddable } = attribute;
  const layers = embeddable ? componentLayers(entity.scope, embeddable) : [];
  const declared = [
    ...readOverrides(entity, attribute.annotations, attribute.names, attribute),
    ...classOverrides(entity, layers, attribute),
  ];
  const type = itemType(attribute.type);
  const members = gatherMembers(entity, layers, type.kind === "class" ? type.memberTypes : []);
  const children = expand(entity, members, [...outer, ...declared], attribute);
  checkOverrides(entity, declared, children, attribute);
  if (
    embeddable &&
    [embeddable, ...ancestorsOf(entity.scope, embeddable)].some((layer) => entity.scope.unsound.has(layer))
  ) {
    entity.broken = true;
  }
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
  const labels = [...steps.slice(steps.indexOf(first)), ...steps.slice(0, steps.indexOf(first))].map(
    ({ label }) => label,
  );
  report(
    entity,
    "embeddable-cycle",
    first.at,
    `An embeddable contains itself, through ${labels.join(" and ")}, so its columns would never end. Make one of the classes an entity, or mark the field @Transient.`,
  );
  return true;
}
