// @AttributeOverride and @AssociationOverride, which replace a member's annotations in one place.

import type { Annotation, Annotations } from "../../model/annotations.js";
import type { Location } from "../../model/location.js";
import type { Attribute, Entity } from "../model.js";
import type { Names } from "../names.js";
import { report } from "../report.js";
import { findAttribute, suggestPath } from "./paths.js";

export type Override = {
  /** From the entity. */
  readonly path: string;
  readonly at: Location;
  readonly names: Names;
  /** How many containers enclose the class or member that it is written on. */
  readonly depth: number;
} & (
  | { readonly kind: "attribute"; readonly annotation: Annotation<"AttributeOverride"> }
  | { readonly kind: "association"; readonly annotation: Annotation<"AssociationOverride"> }
);

/** The overrides among some annotations. `within` is the attribute whose children they name, if not the entity's. */
export function readOverrides(entity: Entity, annotations: Annotations, names: Names, within?: Attribute): Override[] {
  const written = [
    ...(annotations.AttributeOverride ?? []).map((annotation) => ({ kind: "attribute", annotation }) as const),
    ...(annotations.AssociationOverride ?? []).map((annotation) => ({ kind: "association", annotation }) as const),
  ];
  const overrides: Override[] = [];
  for (const override of written) {
    const { name } = override.annotation;
    if (!name) continue;
    // JPA reaches the values of a map through "value.".
    const inner = within?.type.kind === "map" ? name.value.replace(/^value\./, "") : name.value;
    const path = within ? `${within.path}.${inner}` : inner;
    const first = overrides.find((other) => other.path === path);
    if (first)
      report(
        entity,
        "repeated-decorator",
        name.at,
        `"${name.value}" is overridden twice. Remove one of the overrides.`,
        { at: first.at, message: "The other one is here." },
      );
    else overrides.push({ ...override, path, at: name.at, names, depth: within ? within.path.split(".").length : 0 });
  }
  return overrides;
}

export function applyOverride(annotations: Annotations, override: Override): Annotations {
  if (override.kind === "association") {
    const { joinColumns, joinTable } = override.annotation;
    if (!joinColumns?.length && !joinTable) return annotations;
    return {
      ...annotations,
      JoinColumn: joinColumns?.length ? joinColumns : undefined,
      JoinTable: joinTable,
      PrimaryKeyJoinColumn: undefined,
    };
  }
  const { column } = override.annotation;
  if (!column) return annotations;
  // In Java the attribute's type says "decimal" or "uuid" and so survives an override. Here the column's options say it.
  const type = column.type ?? annotations.Column?.type;
  const { precision, scale } = column.type || column.precision ? column : (annotations.Column ?? column);
  return { ...annotations, Column: { ...column, type, precision, scale: column.scale ?? scale } };
}

/** Reports each override that names no attribute of its kind among `attributes`, which are the children of `within`. */
export function checkOverrides(
  entity: Entity,
  overrides: readonly Override[],
  attributes: readonly Attribute[],
  within?: Attribute,
): void {
  for (const { kind, path, at } of overrides) {
    const inner = within ? path.slice(within.path.length + 1) : path;
    const attribute = findAttribute(attributes, inner);
    const decorator = kind === "attribute" ? "@AttributeOverride" : "@AssociationOverride";
    if (attribute?.kind === "invalid") continue;
    if (!attribute) {
      entity.missedPaths.push(within ? `${within.path}.` : "");
      const owner = within?.embeddable?.name ?? entity.declaration.name;
      report(
        entity,
        "invalid-path",
        at,
        `${owner} has no persistent property "${inner}" to override.${suggestPath(attributes, inner) || " Name one, with dots for an embedded property."}`,
      );
    } else if (attribute.entity !== entity) {
      report(
        entity,
        "invalid-path",
        at,
        `"${inner}" is stored with the entity ${attribute.entity.declaration.name}, so a subclass cannot map it anew. Only properties of embeddables, mapped superclasses and TABLE_PER_CLASS parents can be overridden.`,
      );
    } else if (kind === "association" ? !attribute.target : attribute.target || attribute.embeddable) {
      entity.missedPaths.push(attribute.embeddable ? `${path}.` : path);
      const fix = attribute.embeddable
        ? `Name a property inside it, such as "${inner}.${attribute.children[0]?.member.name ?? "name"}".`
        : `Use ${attribute.target ? "@AssociationOverride" : "@AttributeOverride"}.`;
      report(
        entity,
        "invalid-path",
        at,
        `${decorator} does not apply to "${inner}", which is not ${kind === "attribute" ? "a basic value" : "a relation"}. ${fix}`,
      );
    }
  }
}
