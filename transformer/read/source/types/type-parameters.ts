// Types with type parameters in them. The checker fills those in, except for a packaged class's private members,
// whose types its .d.ts leaves out. There the stored description is filled in by name.
import type { ClassId } from "../../../model/annotations.js";
import type { TypeDescription } from "../../../model/declarations.js";
import { isOpen } from "../../../model/types.js";
import type { Catalogue } from "../../library/catalogue.js";
import type { ClassNode } from "../syntax/nodes.js";

/** The members of a packaged class that were declared with open types, as that class sees them. */
export function packagedOpenTypes(catalogue: Catalogue, id: ClassId): ReadonlyMap<string, TypeDescription> {
  const declaration = catalogue.declarationOf(id);
  const types = new Map(declaration?.inheritedTypes);
  for (const { name, type } of declaration?.members ?? []) if (isOpen(type)) types.set(name, type);
  return types;
}

/** Puts `given` in the place of the type parameters of `owner`. */
export function substitute(
  type: TypeDescription,
  owner: ClassNode,
  given: readonly (TypeDescription | undefined)[],
): TypeDescription {
  const inner = (part: TypeDescription): TypeDescription => substitute(part, owner, given);
  switch (type.kind) {
    case "array":
    case "set":
      return { ...type, element: inner(type.element) };
    case "map":
      return { ...type, key: inner(type.key), element: inner(type.element) };
    case "class":
      return { ...type, memberTypes: type.memberTypes?.map(([name, member]) => [name, inner(member)]) };
    case "unsupported": {
      const { kind: _, text, ...nullability } = type;
      const argument = given[owner.typeParameters?.findIndex(({ name }) => name.text === text) ?? -1];
      return argument ? { ...argument, ...nullability } : type;
    }
    default:
      return type;
  }
}
