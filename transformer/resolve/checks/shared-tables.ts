// Tables that several mappings name. They may share one where it is plain what its rows and its key are.

import type { ColumnMapping, ColumnType } from "../../../runtime/mapping.js";
import { typeLabel } from "../../../schema/definitions.js";
import { nameKey } from "../../../schema/identifiers.js";
import { tableKey } from "../../../schema/tables/names.js";
import { relationOptions } from "../attributes/kinds.js";
import { isKindOf } from "../classes/hierarchy.js";
import type { Generator, Table } from "../model.js";
import { qualifiedName } from "../names.js";
import { labelOf, report } from "../report.js";
import { primaryTable } from "../tables/primary-tables.js";
import { INTEGER_TYPES } from "../values/column-types.js";
import type { SchemaObject } from "./schema-objects.js";

const TYPE_FAMILIES: readonly (readonly ColumnType[])[] = [
  ["varchar", "char", "text"],
  [...INTEGER_TYPES, "float", "double", "decimal"],
  ["binary", "blob"],
];

/** The objects by table or sequence, without those that cannot share it with an earlier one. */
export function checkSharedTables(objects: readonly SchemaObject[]): Map<string, SchemaObject[]> {
  const groups = new Map<string, SchemaObject[]>();
  for (const object of objects) {
    const { owner } = object;
    // Its name may be a default that stands in for one which could not be read, or be reported as empty.
    if (owner.scope.unsound.has(owner.declaration)) continue;
    const group = groups.get(tableKey(object.name));
    if (!group) groups.set(tableKey(object.name), [object]);
    else if (group.every((first) => canShare(object, first))) group.push(object);
  }
  return groups;
}

function canShare(object: SchemaObject, first: SchemaObject): boolean {
  const { owner, table } = object;
  if (followsFromClash(object, first)) return false;
  // What is missing from an entity with a mistake would pass for a difference.
  if (table && first.table && (owner.incomplete || first.owner.incomplete)) return true;
  const fact = `${qualifiedName(object.name)} is both ${first.label} and ${object.label}`;
  const related = { at: first.at, message: "The other one gets its name here." };
  const obstacle =
    table && first.table
      ? obstacleTo(table, first.table)
      : "A generator needs one of its own. Name the sequence or table that the database has for each.";
  if (obstacle) {
    first.owner.broken = true;
    report(owner, "duplicate-table", object.at, `${fact}. ${obstacle}`, related);
  } else if (table && first.table) {
    if (table.kind === "link" && first.table.kind === "link") warnOfTwoOwningSides(table, first.table);
    else if (!isNamed(table) || !isNamed(first.table))
      report(
        owner,
        "shared-table",
        object.at,
        `${fact}, so they have the same rows. If that is meant, write the name on both.`,
        related,
      );
    else warnOfTwoCounters(table, first.table);
    checkColumnTypes(table, first.table);
  }
  return !obstacle;
}

/** Why two mappings cannot share a table, and what to do about it. */
function obstacleTo(table: Table, first: Table): string | undefined {
  const unlessMistaken = "If the database has a table for each, name it.";
  const [link, other] = table.kind === "link" ? [table, first] : [first, table];
  if (link.kind === "link" && other.kind === "link")
    return joinsIn(link) === joinsIn(other)
      ? undefined
      : `Their join columns differ, or point at different tables. Make them agree. ${unlessMistaken}`;
  if (link.kind === "link") {
    const joins = link.claims.filter(({ referenced }) => referenced);
    if (
      joins.some(
        ({ referenced }) => referenced && tableKey({ ...referenced, name: referenced.table }) === tableKey(link.name),
      )
    )
      return `A row cannot be both one end of a relation and the link to the other. Use @JoinColumn for a column of that table. ${unlessMistaken}`;
    const mapped = joins.every(({ column }) =>
      other.claims.some((claim) => nameKey(claim.column.name) === nameKey(column.name)),
    );
    return mapped || isNamed(link)
      ? undefined
      : `The entity does not map the join columns, so the default name may be an accident. Write the name of the table that the database has for the collection.`;
  }
  if (table.owner.hierarchy === first.owner.hierarchy) {
    const inherited =
      table.kind === "secondary" &&
      table.owner !== first.owner &&
      table.declared[0]?.annotation === first.declared[0]?.annotation;
    const siblings =
      table.kind === "secondary" &&
      first.kind === "secondary" &&
      !isKindOf(table.owner, first.owner) &&
      !isKindOf(first.owner, table.owner);
    if (!inherited && !siblings)
      return `Within one hierarchy, their rows could not be told apart. Use SINGLE_TABLE with a discriminator. ${unlessMistaken}`;
  }
  if (table.view || first.view || keyIn(table) === keyIn(first)) return undefined;
  return `They have different keys, (${keyIn(first)}) and (${keyIn(table)}). Give them the same id, or mark one that only reads @Immutable({ view: true }). ${unlessMistaken}`;
}

function isNamed({ declared }: Table): boolean {
  return declared.some(({ annotation }) => annotation.name);
}

function keyIn({ claims }: Table): string {
  return [...new Set(claims.flatMap(({ role, column }) => (role === "key" ? nameKey(column.name) : [])))]
    .sort()
    .join(", ");
}

function joinsIn({ claims }: Table): string {
  const joins = claims.flatMap(({ column, referenced }) =>
    referenced
      ? JSON.stringify([
          nameKey(column.name),
          tableKey({ ...referenced, name: referenced.table }),
          nameKey(referenced.name),
        ])
      : [],
  );
  return joins.sort().join();
}

/** Two relations that own one join table, each from its own end, are one relation. */
function warnOfTwoOwningSides(table: Table, first: Table): void {
  const [mine, theirs] = [table.claims[0], first.claims[0]];
  const [attribute, other] = [mine?.attribute, theirs?.attribute];
  if (
    !mine ||
    !theirs ||
    !attribute?.target ||
    !other?.target ||
    nameKey(mine.column.name) === nameKey(theirs.column.name)
  )
    return;
  report(
    attribute,
    "missing-mapped-by",
    relationOptions(attribute.annotations)?.at ?? attribute.member.at,
    `${labelOf(attribute)} and ${labelOf(other)} both write ${qualifiedName(table.name)}, so they can disagree. Replace this side's @JoinTable by mappedBy: "${other.path}".`,
    { at: other.member.at, message: `${labelOf(other)} is declared here.` },
  );
}

/** The default row of a generator table is named after the entity, so entities on one table would each count from 1. */
function warnOfTwoCounters(table: Table, first: Table): void {
  const [mine, theirs] = [table, first].map(
    ({ kind, view, owner }) =>
      kind === "primary" && !view && owner.scope.generatorUses.find(({ entity }) => entity === owner)?.generator,
  );
  const counter = ({ mapping }: Generator): string =>
    mapping.strategy === "SEQUENCE"
      ? tableKey(mapping.sequence)
      : `${tableKey(mapping.table)}\0${mapping.pkColumnValue}`;
  if (!mine || !theirs || counter(mine) === counter(theirs)) return;
  report(
    table.owner,
    "shared-table",
    mine.at,
    `${table.owner.declaration.name} and ${first.owner.declaration.name} share ${qualifiedName(table.name)} but count its ids apart, so their ids may collide. If both insert rows, give them the generator that the database uses.`,
    { at: theirs.at, message: "The other generator is here." },
  );
}

/** Sizes may differ, as may the width of a number, since the larger holds both. */
function checkColumnTypes(table: Table, first: Table): void {
  if (table.view || first.view) return;
  const family = ({ type, array }: ColumnMapping): string =>
    `${TYPE_FAMILIES.find((types) => types.includes(type)) ?? type}${array}`;
  for (const claim of table.claims) {
    const { column } = claim;
    const other = first.claims.find((candidate) => nameKey(candidate.column.name) === nameKey(column.name));
    if (!other || column.columnDefinition || other.column.columnDefinition || family(column) === family(other.column))
      continue;
    report(
      claim.entity,
      "column-type-clash",
      claim.trail.at(-1) ?? table.at,
      `The column ${column.name} of ${qualifiedName(table.name)} is ${typeLabel(column)} for ${claim.label} but ${typeLabel(other.column)} for ${other.label}. Give them the type that the database has.`,
      { at: other.trail.at(-1) ?? first.at, message: "The other mapping is here." },
    );
  }
}

/** Two entities with one name, which has been reported, also have the same default names for their tables. */
function followsFromClash({ owner, table }: SchemaObject, first: SchemaObject): boolean {
  if (owner === first.owner) return false;
  if (owner.name === first.owner.name) return true;
  // Entities that cannot share their primary table clash again in the join tables that are named after it.
  const sameTable = tableKey(primaryTable(owner).name) === tableKey(primaryTable(first.owner).name);
  return table?.kind === "link" && !isNamed(table) && sameTable && owner.broken && first.owner.broken;
}
