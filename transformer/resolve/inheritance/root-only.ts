// The annotations that hold for a whole hierarchy, where they stand somewhere other than on its root.

import type { AnnotationName } from "../../model/annotations.js";
import type { Location } from "../../model/location.js";
import { sameOptions } from "../annotations.js";
import { asksForAnotherStrategy, hierarchyAnnotation, rootOf } from "../classes/hierarchy.js";
import type { Entity } from "../model.js";
import { report } from "../report.js";

export function checkRootOnly(entity: Entity): void {
  checkStrategy(entity);
  if (!entity.parent) return;
  const root = rootOf(entity).declaration;
  const { DiscriminatorColumn } = entity.declaration.annotations;
  if (DiscriminatorColumn)
    reportBelowRoot(
      entity,
      "DiscriminatorColumn",
      DiscriminatorColumn,
      sameOptions(DiscriminatorColumn, root.annotations.DiscriminatorColumn),
    );
  for (const { annotations } of entity.layers) {
    for (const name of ["Immutable", "SoftDelete", "SQLRestriction"] as const) {
      const written = annotations[name];
      if (written) reportBelowRoot(entity, name, written, sameOptions(written, hierarchyAnnotation(entity, name)));
    }
  }
}

/** Hibernate lets a root inherit the strategy of a mapped superclass, and other providers do not. */
function checkStrategy(entity: Entity): void {
  const { declaration, layers, parent, subclasses } = entity;
  const layer = layers.findLast(({ annotations }) => annotations.Inheritance);
  const written = layer?.annotations.Inheritance;
  if (!written || (!parent && layer === declaration)) return;
  if (parent) reportBelowRoot(entity, "Inheritance", written, !asksForAnotherStrategy(entity));
  else if (subclasses.length > 0 && asksForAnotherStrategy(entity))
    report(
      entity,
      "root-only",
      written.at,
      `Providers disagree on whether ${declaration.name} inherits this strategy from a mapped superclass. Put @Inheritance on ${declaration.name}, with the strategy that its tables have.`,
      { at: declaration.at, message: `${declaration.name} is the root.` },
    );
  else
    report(
      entity,
      "without-effect",
      written.at,
      `@Inheritance has no effect on the mapped superclass ${layer.name}. Remove it.`,
    );
}

function reportBelowRoot(entity: Entity, name: AnnotationName, { at }: { at: Location }, repeats: boolean): void {
  const root = rootOf(entity).declaration;
  const fact = `@${name} holds for a whole hierarchy, so it cannot be on the subclass ${entity.declaration.name}.`;
  report(
    entity,
    repeats ? "without-effect" : "root-only",
    at,
    repeats
      ? `@${name} only repeats what holds for the whole hierarchy of ${root.name}. Remove it.`
      : `${fact} Providers go by the root, so remove it to keep their tables. Move it to the root, ${root.name}, to change them.`,
    { at: root.at, message: `${root.name} is the root.` },
  );
}
