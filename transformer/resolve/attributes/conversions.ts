// Which attribute each @Convert is for. Like an override, one may stand on any class or member around the attribute.
import type { Annotation, Annotations } from "../../model/annotations.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, report } from "../report.js";
import { findAttribute, suggestPath } from "./paths.js";

export interface Conversion {
  /** From the entity. */
  readonly path: string;
  readonly annotation: Annotation<"Convert">;
  /** Set once it has found its attribute, whether or not another takes its place there. */
  found?: true;
}

/** `within` is the path of the member that has the annotations, or of the embedded value whose class has them. */
export function readConversions(entity: Entity, annotations: Annotations, within?: string): Conversion[] {
  const conversions: Conversion[] = [];
  for (const annotation of annotations.Convert ?? []) {
    const path = [within, annotation.attributeName?.value].filter(Boolean).join(".");
    const first = conversions.find((other) => other.path === path);
    if (annotation.converter && annotation.disableConversion?.value)
      report(
        entity,
        "conflicting-decorators",
        annotation.at,
        '@Convert cannot both name a converter and have "disableConversion". Remove one of the two.',
      );
    else if (first)
      report(entity, "repeated-decorator", annotation.at, `"${path}" has two conversions. Remove one of them.`, {
        at: first.annotation.at,
        message: "The other one is here.",
      });
    else conversions.push({ path, annotation });
  }
  return conversions;
}

/** The first of `conversions` that is for a path. JPA reaches the values of a map through "value", which may be left out. */
export function conversionAt(
  conversions: readonly Conversion[],
  { container, path }: Pick<Attribute, "container" | "path">,
  suffixes: readonly string[],
): Annotation<"Convert"> | undefined {
  if (conversions.length === 0) return undefined;
  const spellings = [path, pathThroughValues(container, path)].flatMap((start) => suffixes.map((end) => start + end));
  const matches = conversions.filter((conversion) => spellings.includes(conversion.path));
  for (const match of matches) match.found = true;
  return matches[0]?.annotation;
}

function pathThroughValues(container: Attribute | undefined, path: string): string {
  if (!container) return path;
  const step = container.type.kind === "map" && container.key?.path !== path ? ".value" : "";
  return pathThroughValues(container.container, container.path) + step + path.slice(container.path.length);
}

/** Reports each conversion that found nothing among `attributes`, whose paths start with `within`. */
export function checkConversions(
  entity: Entity,
  conversions: readonly Conversion[],
  attributes: readonly Attribute[],
  within = "",
): void {
  for (const { path, annotation, found } of conversions) {
    if (found) continue;
    const inner = within ? path.slice(within.length + 1) : path;
    const attribute = findAttribute(attributes, inner);
    const { attributeName, at } = annotation;
    if (attribute?.kind === "invalid") continue;
    const problem = !attributeName?.value
      ? 'This @Convert does not say what it converts. Add "attributeName".'
      : attribute && attribute.entity !== entity
        ? `"${inner}" is stored with the entity ${attribute.entity.declaration.name}, so a subclass cannot convert it anew. Put @Convert there.`
        : `There is no persistent property "${attributeName.value}" to convert.${suggestPath(attributes, inner) || ' Name one, with dots for an embedded property, and "key" or "value" in a map.'}`;
    report(entity, "invalid-path", attributeName?.at ?? at, problem);
  }
}

/** Only basic values have a column for a converter to fill. */
export function checkConvertible(attribute: Attribute): void {
  const { convert, keyConvert, kind, annotations, embeddable, target, key } = attribute;
  const refuse = (written: Annotation<"Convert"> | undefined, reason: string): void => {
    if (written && !written.disableConversion?.value)
      report(attribute, "conflicting-decorators", written.at, `@Convert does not apply to ${reason}`);
  };
  const label = labelOf(attribute);
  if (kind === "invalid") return;
  if (target)
    refuse(
      convert,
      `${label}, which is a relation. Remove it${attribute.type.kind === "map" ? ', or add attributeName: "key"' : ""}.`,
    );
  else if (embeddable)
    refuse(convert, `${label} as a whole, which is embedded. Name a property inside it with "attributeName".`);
  if (key || annotations.MapKey) refuse(keyConvert, `the keys of ${label}, which have no one basic column. Remove it.`);
}
