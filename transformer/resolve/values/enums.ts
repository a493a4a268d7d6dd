// What a column holds for each member of an enum.
import type { ColumnMapping } from "../../../runtime/mapping.js";
import type { TypeDescription } from "../../model/declarations.js";

type Pairs = NonNullable<ColumnMapping["enum"]>;

/** Kept beside the mappings, which are emitted and have no use for the names. */
const memberNames = new WeakMap<Pairs, readonly string[]>();

/** An ordinal is a numeric enum's own number, and otherwise the member's position. */
export function storedValues({ members }: TypeDescription & { kind: "enum" }, ordinal: boolean): Pairs {
  const numeric = members.every(({ value }) => typeof value === "number");
  const pairs = members.map(({ name, value }, position) => {
    const stored = ordinal ? (numeric ? value : position) : typeof value === "string" ? value : name;
    return [value, stored] as const;
  });
  if (members.some(({ name, value }) => name !== String(value)))
    memberNames.set(
      pairs,
      members.map(({ name }) => name),
    );
  return pairs;
}

/** The names of the members in a resolved column's `enum`, in that order. Nothing where they are their own values. */
export function enumNamesOf(column: Pick<ColumnMapping, "enum">): readonly string[] | undefined {
  return column.enum && memberNames.get(column.enum);
}
