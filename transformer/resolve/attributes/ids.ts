// Which attributes are an entity's id.

import { rootOf, storedParent } from "../classes/hierarchy.js";
import type { Attribute, Entity } from "../model.js";
import { once } from "../steps.js";
import { attributesOf } from "./expansion.js";
import { findAttribute } from "./paths.js";

/** Whether an attribute is marked as its entity's id, or is inside one that is. */
export function isIdAttribute(attribute: Attribute): boolean {
  if (attribute.container) return isIdAttribute(attribute.container);
  return Boolean(attribute.annotations.Id ?? attribute.annotations.EmbeddedId) && isInRoot(attribute);
}

function isInRoot({ entity, member }: Attribute): boolean {
  return !entity.parent || findAttribute(attributesOf(rootOf(entity)), member.name)?.member === member;
}

/** The id attributes, in the order of declaration. */
export const idAttributes: (entity: Entity) => readonly Attribute[] = once((entity: Entity) => {
  const parent = storedParent(entity);
  return parent ? idAttributes(parent) : attributesOf(entity).filter(isIdAttribute);
});
