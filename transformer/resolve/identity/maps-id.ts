// @MapsId: which id attribute takes its value from which relation.

import { didYouMean } from "../../model/suggest.js";
import { storedAttributes } from "../attributes/expansion.js";
import { idAttributes } from "../attributes/ids.js";
import { findAttribute, leavesOf } from "../attributes/paths.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, report } from "../report.js";
import { once } from "../steps.js";

/** The id attribute that a relation's `@MapsId` names: the whole id, or one attribute of a composite one. */
export const mappedIdOf: (relation: Attribute) => Attribute | undefined = once((relation: Attribute) => {
  const written = relation.annotations.MapsId;
  const ids = idAttributes(relation.entity);
  const [first] = ids;
  if (!written || !first || first.kind === "invalid") return undefined;
  if (relation.container || first.entity !== relation.entity || relation.annotations.Id) {
    return report(
      relation,
      "invalid-id",
      written.at,
      "@MapsId belongs on a relation of the entity that declares the id, beside that id and without @Id. Move or remove it.",
    );
  }
  const candidates = first.kind === "embedded" && written.value?.value ? first.children : ids;
  const name = written.value?.value;
  const whole = ids.length === 1 && (!name || name === first.member.name) ? first : undefined;
  const id = (name && findAttribute(candidates, name)) || whole;
  if (id && !leavesOf([id]).some((leaf) => leaf.target)) return id;
  const names = candidates.filter(({ target }) => !target).map(({ member }) => member.name);
  return report(
    relation,
    "invalid-path",
    written.value?.at ?? written.at,
    `@MapsId must name a property of the id that is not itself a relation.${didYouMean(name ?? "", names) || ` Choose from: ${names.join(", ")}.`}`,
  );
});

/** For each id leaf that is derived, the relation that it is derived from. */
const sourcesOf = once((entity: Entity): ReadonlyMap<Attribute, Attribute> => {
  const sources = new Map<Attribute, Attribute>();
  for (const relation of storedAttributes(entity)) {
    const id = relation.target && mappedIdOf(relation);
    for (const leaf of id ? leavesOf([id]) : []) {
      const first = sources.get(leaf);
      if (!first) sources.set(leaf, relation);
      else
        report(
          relation,
          "invalid-id",
          relation.annotations.MapsId?.at ?? relation.member.at,
          `${labelOf(leaf)} already takes its value from "${first.path}". Name a different property of the id in each @MapsId.`,
          { at: first.member.at, message: "The other relation is here." },
        );
    }
  }
  return sources;
});

/** The relation that an id leaf is derived from, if it is. */
export function sourceOf(leaf: Attribute): Attribute | undefined {
  return sourcesOf(leaf.entity).get(leaf);
}
