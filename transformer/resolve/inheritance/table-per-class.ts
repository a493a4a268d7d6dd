import { attributesOf } from "../attributes/expansion.js";
import { findAttribute } from "../attributes/paths.js";
import { hasOwnColumns } from "../attributes/relation-facts.js";
import { isTablePerClass } from "../classes/hierarchy.js";
import type { Attribute } from "../model.js";

/**
 * The attribute whose mapping this one shares. A TABLE_PER_CLASS subclass repeats its parent's columns in its own table,
 * but what is stored elsewhere, as in a join table, stays one thing for the whole hierarchy unless it is overridden.
 */
export function originOf(attribute: Attribute): Attribute {
  const { entity } = attribute;
  const elsewhere = attribute.kind === "element-collection" || (attribute.target && !hasOwnColumns(attribute));
  const inherited =
    elsewhere && entity.parent && isTablePerClass(entity) && findAttribute(attributesOf(entity.parent), attribute.path);
  return inherited && sameMapping(inherited, attribute) ? originOf(inherited) : attribute;
}

function sameMapping(a: Attribute, b: Attribute): boolean {
  return (
    a.kind === b.kind &&
    a.override?.at === b.override?.at &&
    a.children.every((child, index) => b.children[index] && sameMapping(child, b.children[index]))
  );
}
