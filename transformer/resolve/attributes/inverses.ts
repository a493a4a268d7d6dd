// The inverse sides of a relation.

import { isKindOf } from "../classes/hierarchy.js";
import type { Attribute } from "../model.js";
import { attributesOf } from "./expansion.js";
import { leavesOf } from "./paths.js";
import { mappedByOf } from "./relation-facts.js";

/** The attributes of the target whose `mappedBy` names an owning one. */
export function inversesOf(owner: Attribute): Attribute[] {
  return leavesOf(owner.target ? attributesOf(owner.target) : []).filter(
    (attribute) =>
      mappedByOf(attribute)?.value === owner.path && attribute.target && isKindOf(attribute.target, owner.entity),
  );
}

export function inverseOf(owner: Attribute): Attribute | undefined {
  return inversesOf(owner)[0];
}
