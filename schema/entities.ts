import { ownMark } from "../runtime/format.js";
import { type EntityClass, mappingOf } from "../runtime/lookups.js";
import type { EntityMapping } from "../runtime/mapping.js";

/** Embeddables, converters and the like are passed over, so that a store's classes can be given as they are. */
export function mappingsOf(entities: Iterable<EntityClass>): EntityMapping[] {
  if (!entities?.[Symbol.iterator]) throw new TypeError("inlaid: entities must be a list of classes.");
  return [...entities].flatMap((entity) => {
    const kind = ownMark(entity)?.kind;
    return kind === undefined || kind === "entity" || kind === "broken" ? [mappingOf(entity)] : [];
  });
}
