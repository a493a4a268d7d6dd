// Questions about the description of a type.
import type { TypeDescription } from "./declarations.js";

/** The type of a collection's items, or of a single value. */
export function itemType(type: TypeDescription): TypeDescription {
  return "element" in type ? type.element : type;
}

/** Whether type arguments might make more of a type. A type parameter is described as unsupported. */
export function isOpen(type: TypeDescription): boolean {
  switch (type.kind) {
    case "array":
    case "set":
      return isOpen(type.element);
    case "map":
      return isOpen(type.key) || isOpen(type.element);
    case "class":
      return type.memberTypes?.some(([, member]) => isOpen(member)) ?? false;
    default:
      return type.kind === "unsupported";
  }
}
