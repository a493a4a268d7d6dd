// What the items of an element collection may hold.

import { leavesOf } from "../attributes/paths.js";
import { hasOwnColumns } from "../attributes/relation-facts.js";
import type { Attribute } from "../model.js";
import { labelOf, report } from "../report.js";

/** An item is one row without an id, so nothing can point at it. */
export function hasStorableItems(attribute: Attribute): boolean {
  const { Column, Lob, Enumerated, Temporal, ColumnDefault } = attribute.member.annotations;
  const forValues = attribute.embeddable && (Column ?? Lob ?? Enumerated ?? Temporal ?? ColumnDefault);
  if (forValues) {
    report(
      attribute,
      "conflicting-decorators",
      forValues.at,
      `The items of "${attribute.member.name}" are embeddables, whose columns this decorator cannot describe. Use @AttributeOverride instead.`,
    );
    return false;
  }
  const nested = leavesOf(attribute.children).find(
    (leaf) =>
      leaf.kind === "element-collection" ||
      (leaf.target && (!hasOwnColumns(leaf) || leaf.annotations.PrimaryKeyJoinColumn)),
  );
  if (nested) {
    report(
      attribute,
      "invalid-target",
      attribute.member.at,
      `The items of an element collection have no id, so they can only hold basic values, embeddables and to-one relations with join columns, and ${labelOf(nested)} is none of these. Make ${attribute.embeddable?.name} an entity.`,
      { at: nested.member.at, message: "That property is declared here." },
    );
  }
  return !nested;
}
