// Tables that several mappings name. They may share one where it is plain what its rows and its key are.

import type { ColumnMapping } from "../../../runtime/mapping.js";
import { nameKey } from "../../../schema/identifiers.js";
import { tableKey, tableOfColumn } from "../../../schema/tables/names.js";
import type { Problem } from "../../model/codes.js";
import { relationOptions } from "../attributes/relation-facts.js";
import { isKindOf } from "../classes/hierarchy.js";
import type { Claim, Generator, Table } from "../model.js";
import { qualifiedName } from "../names.js";
import { labelOf, report } from "../report.js";
import { primaryTable } from "../tables/primary-tables.js";
import type { SchemaObject } from "./schema-objects.js";
import { checkSharedTypes } from "./types-in-shared-tables.js";

/** The objects by table or sequence, without those that cannot share it with an earlier one. */
export function checkSharedTables(
  objects: readonly SchemaObject[],
  retyped: Map<ColumnMapping, ColumnMapping>,
): Map<string, SchemaObject[]> {
  const groups = new Map<string, SchemaObject[]>();
  for (const object of objects) {
    const { owner, table } = object;
    // Its name may be a default that stands in for one which could not be read, or be reported as empty.
    if (owner.scope.unsound.has(owner.declaration)) continue;
    const group = groups.get(tableKey(object.name)) ?? [];
    if (!group.every((first) => canShare(object, first))) continue;
    for (const first of group) {
      if (!table || !first.table || owner.incomplete || first.owner.incomplete) continue;
      warnOfSharing(table, first.table);
      checkSharedTypes(table, first.table, retyped);
    }
    groups.set(tableKey(object.name), [...group, object]);
  }
  return groups;
}

function canShare(object: SchemaObject, first: SchemaObject): boolean {
  const { owner, table } = object;
  if (followsFromClash(object, first)) return false;
  // What is missing from an entity with a mistake would pass for a difference.
  if (table && first.table && (owner.incomplete || first.owner.incomplete)) return true;
  const obstacle = table && first.table ? obstacleTo(table, first.table) : "A generator needs one of its own.";
  if (!obstacle) return true;
  first.owner.broken = true;
  reportSharing("duplicate-table", object, first, `${obstacle} If the database has one for each, write their names.`);
  return false;
}

function reportSharing(
  problem: Problem,
  object: SchemaObject | Table,
  first: SchemaObject | Table,
  rest: string,
): void {
  const message = `${qualifiedName(object.name)} is both ${first.label} and ${object.label}. ${rest}`;
  report(object.owner, problem, object.at, message, { at: first.at, message: "The other one gets its name here." });
}

/** Why two mappings cannot share a table, and what to do about it. */
function obstacleTo(table: Table, first: Table): string | undefined {
  if (table.kind === "link" && first.kind === "link") return obstacleToLinks(table, first);
  if (table.kind === "link") return obstacleToLink(table, first);
  return first.kind === "link" ? obstacleToLink(first, table) : obstacleToEntities(table, first);
}

function obstacleToLinks(table: Table, first: Table): string | undefined {
  if (joinsIn(table) !== joinsIn(first)) return "Their join columns differ, or point at different tables.";
  if (isMirrored(table, first) || columnsIn(table) === columnsIn(first)) return undefined;
  return "Their columns differ, so each would take the other's rows for items of its own.";
}

function obstacleToLink(link: Table, entityTable: Table): string | undefined {
  const joins = link.claims.flatMap(({ column, referenced }) => (referenced ? { column, referenced } : []));
  if (joins.some(({ referenced }) => tableKey(tableOfColumn(referenced)) === tableKey(link.name)))
    return "A row cannot be both one end of a relation and the link to the other. Use @JoinColumn for a column of that table.";
  const mapped = new Set(entityTable.claims.map(({ column }) => nameKey(column.name)));
  if (isNamed(link) || joins.every(({ column }) => mapped.has(nameKey(column.name)))) return undefined;
  return "The entity does not map the join columns, so the default name may be an accident.";
}

function obstacleToEntities(table: Table, first: Table): string | undefined {
  const related = isKindOf(table.owner, first.owner) || isKindOf(first.owner, table.owner);
  const inherited = table.owner !== first.owner && table.declared[0]?.annotation === first.declared[0]?.annotation;
  // A secondary table's row goes with a primary row, which tells its class.
  const secondary = table.kind === "secondary" && first.kind === "secondary" && (inherited || !related);
  if (table.owner.hierarchy === first.owner.hierarchy && !secondary)
    return "Within one hierarchy, their rows could not be told apart. Use SINGLE_TABLE with a discriminator.";
  const [mine, theirs] = [columnsIn(table, "key"), columnsIn(first, "key")];
  if (table.view || first.view || mine === theirs) return undefined;
  return `They have different keys, (${theirs}) and (${mine}). Give them the same id, or mark one that only reads @Immutable({ view: true }).`;
}

function warnOfSharing(table: Table, first: Table): void {
  if (table.kind === "link" && first.kind === "link") {
    const restricted = [table, first].some(({ claims }) => claims[0]?.attribute?.annotations.SQLRestriction);
    if (isMirrored(table, first)) warnOfTwoOwningSides(table, first);
    else if (table.owner === first.owner && !restricted)
      reportSharing("shared-table", table, first, "They have the same items, and both write them. Remove one.");
  } else if (isNamed(table) && isNamed(first)) warnOfTwoCounters(table, first);
  else
    reportSharing("shared-table", table, first, "They have the same rows. If that is meant, write the name on both.");
}

function isNamed({ declared }: Table): boolean {
  return declared.some(({ annotation }) => annotation.name);
}

function columnsIn({ claims }: Table, only?: Claim["role"]): string {
  const names = claims.flatMap(({ role, column }) => (!only || role === only ? nameKey(column.name) : []));
  return [...new Set(names)].sort().join(", ");
}

/** Whether two link tables have their owners at opposite ends. A link table's first claim is its owner's. */
function isMirrored({ claims: [mine] }: Table, { claims: [theirs] }: Table): boolean {
  return nameKey(mine?.column.name ?? "") !== nameKey(theirs?.column.name ?? "");
}

function joinsIn({ claims }: Table): string {
  const joins = claims.flatMap(({ column, referenced }) =>
    referenced
      ? JSON.stringify([nameKey(column.name), tableKey(tableOfColumn(referenced)), nameKey(referenced.name)])
      : [],
  );
  return joins.sort().join();
}

/** Two relations that own one join table, each from its own end, are one relation. */
function warnOfTwoOwningSides(table: Table, first: Table): void {
  const [attribute, other] = [table.claims[0]?.attribute, first.claims[0]?.attribute];
  if (!attribute?.target || !other?.target) return;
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

/** Two entities with one name, which has been reported, also have the same default names for their tables. */
function followsFromClash({ owner, table }: SchemaObject, first: SchemaObject): boolean {
  if (owner === first.owner) return false;
  if (owner.name === first.owner.name) return true;
  // Entities that cannot share their primary table clash again in the join tables that are named after it.
  const sameTable = tableKey(primaryTable(owner).name) === tableKey(primaryTable(first.owner).name);
  return table?.kind === "link" && !isNamed(table) && sameTable && owner.broken && first.owner.broken;
}
