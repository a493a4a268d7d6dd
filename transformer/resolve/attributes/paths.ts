// Finding attributes by their dotted paths.
import { didYouMean } from "../../model/suggest.js";
import type { Attribute } from "../model.js";

/** The attribute at a path, or the invalid attribute that the path runs into. */
export function findAttribute(attributes: readonly Attribute[], path: string): Attribute | undefined {
  for (const attribute of attributes) {
    const { name } = attribute.member;
    if (path === name) return attribute;
    if (path.startsWith(`${name}.`))
      return attribute.kind === "invalid"
        ? attribute
        : findAttribute(contentsOf(attribute), path.slice(name.length + 1));
  }
  return undefined;
}

/** The attributes with each embedded one replaced by its own. */
export function leavesOf(attributes: readonly Attribute[]): Attribute[] {
  return attributes.flatMap((attribute) => (attribute.kind === "embedded" ? leavesOf(attribute.children) : attribute));
}

/** The attributes, each followed by all that it contains. */
export function everyAttribute(attributes: readonly Attribute[]): Attribute[] {
  return attributes.flatMap((attribute) => {
    const inner = contentsOf(attribute);
    return inner.length > 0 ? [attribute, ...everyAttribute(inner)] : attribute;
  });
}

function contentsOf({ children, key }: Attribute): readonly Attribute[] {
  return key ? [...children, key] : children;
}

export function isMapKey(attribute: Attribute): boolean {
  return attribute.container?.key === attribute;
}

/** The containers around an attribute, outermost first. */
export function containersOf({ container }: Attribute): Attribute[] {
  return container ? [...containersOf(container), container] : [];
}

export function suggestPath(attributes: readonly Attribute[], path: string): string {
  const paths = (among: readonly Attribute[]): string[] =>
    among.flatMap(({ member, children }) => [
      member.name,
      ...paths(children).map((inner) => `${member.name}.${inner}`),
    ]);
  return didYouMean(path, paths(attributes));
}

/** Whether an attribute belongs to the items of a collection other than `allowed`. */
export function isInCollection({ container }: Attribute, allowed?: Attribute): boolean {
  if (!container || container === allowed) return false;
  return container.kind === "element-collection" || isMapKey(container) || isInCollection(container, allowed);
}
