// The types of the columns that two mappings of one table both have.

import type { ColumnMapping, ColumnType } from "../../../runtime/mapping.js";
import { typeLabel } from "../../../schema/definitions.js";
import { nameKey } from "../../../schema/identifiers.js";
import type { Claim, Table } from "../model.js";
import { qualifiedName } from "../names.js";
import { report } from "../report.js";
import { INTEGER_TYPES } from "../values/shapes.js";
import { takeType } from "./shared-columns.js";

/** Within a family the widest type holds the values of all. */
const FAMILIES: readonly (readonly ColumnType[])[] = [
  ["varchar", "char", "text"],
  [...INTEGER_TYPES, "float", "double", "decimal"],
  ["binary", "blob"],
];

/** As within one entity, a value whose type nobody chose takes the other's: `retyped` gets its new mapping. */
export function checkSharedTypes(table: Table, first: Table, retyped: Map<ColumnMapping, ColumnMapping>): void {
  if (table.view || first.view) return;
  const settled = ({ column }: Claim): ColumnMapping => retyped.get(column) ?? column;
  const isOpen = (claim: Claim): boolean => Boolean(claim.flexible) && !retyped.has(claim.column);
  for (const claim of table.claims) {
    const other = first.claims.find(({ column }) => nameKey(column.name) === nameKey(claim.column.name));
    if (!other) continue;
    const [mine, theirs] = [settled(claim), settled(other)];
    if (mine.type !== theirs.type && isOpen(claim) !== isOpen(other)) {
      if (isOpen(claim) ? takeType(mine, theirs, retyped) : takeType(theirs, mine, retyped)) continue;
    }
    if (mine.columnDefinition || theirs.columnDefinition || agree(mine, theirs)) continue;
    report(
      claim.entity,
      "column-type-clash",
      claim.trail.at(-1) ?? table.at,
      `The column ${mine.name} of ${qualifiedName(table.name)} is ${typeLabel(mine)} for ${claim.label} but ${typeLabel(theirs)} for ${other.label}. Give them the type that the database has.`,
      { at: other.trail.at(-1) ?? first.at, message: "The other mapping is here." },
    );
  }
}

function agree(a: ColumnMapping, b: ColumnMapping): boolean {
  const related = a.type === b.type || FAMILIES.some((types) => types.includes(a.type) && types.includes(b.type));
  return related && a.array === b.array && a.largeObject === b.largeObject;
}
