// What a relation's own annotations say, before its target or its columns are looked at.

import type { Annotations } from "../../model/annotations.js";
import type { Written } from "../../model/location.js";
import type { Attribute } from "../model.js";

export function isToOne(kind: Attribute["kind"]): boolean {
  return kind === "many-to-one" || kind === "one-to-one";
}

/** The options of whichever relation annotation is there. Those of a one-to-one include all the others'. */
export function relationOptions(annotations: Annotations): Annotations["OneToOne"] {
  return annotations.ManyToOne ?? annotations.OneToOne ?? annotations.OneToMany ?? annotations.ManyToMany;
}

/** Whether a relation is stored in columns beside its entity's others. */
export function hasOwnColumns({ kind, annotations }: Attribute): boolean {
  return isToOne(kind) && !annotations.JoinTable && !relationOptions(annotations)?.mappedBy;
}

export function mappedByOf(attribute: Attribute): Written<string> | undefined {
  return attribute.target && relationOptions(attribute.annotations)?.mappedBy;
}
