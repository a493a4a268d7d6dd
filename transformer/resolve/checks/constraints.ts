// The constraints and indexes that are declared on tables.

import type { Dialect } from "../../../schema/dialects/index.js";
import { nameKey } from "../../../schema/identifiers.js";
import { tableKey } from "../../../schema/tables/names.js";
import type { Location, Written } from "../../model/location.js";
import { didYouMean } from "../../model/suggest.js";
import { isKindOf } from "../classes/hierarchy.js";
import { isSketch } from "../identity/id-checks.js";
import { constraintName, qualifiedName } from "../names.js";
import { report } from "../report.js";
import { indexColumns, keyColumnName } from "../tables/tables.js";
import type { SchemaObject } from "./schema-objects.js";

/** A unique constraint or an index, as written. */
export interface DeclaredKey {
  readonly noun: string;
  readonly at: Location;
  readonly name: Written<string> | undefined;
  readonly columns: readonly Written<string>[];
}

export function declaredKeys({ declared, table }: SchemaObject): DeclaredKey[] {
  const claims = table?.claims ?? [];
  return declared.flatMap(({ annotation, names }) => {
    const named = (name: Written<string> | undefined): Written<string> | undefined =>
      name && { value: constraintName(names, name) ?? "", at: name.at };
    return [
      ...(annotation.uniqueConstraints ?? []).map(({ at, name, columnNames = [] }) => ({
        noun: "unique constraint",
        at,
        name: named(name),
        columns: columnNames.map(({ value, at }) => ({ value: keyColumnName(names, value, claims), at })),
      })),
      ...(annotation.indexes ?? []).map(({ at, name, columnList }) => ({
        noun: "index",
        at,
        name: named(name),
        columns: columnList
          ? indexColumns(names, columnList.value, claims).map((column) => ({ value: column.name, at: columnList.at }))
          : [],
      })),
    ];
  });
}

/** The names of the checks on a table and on its columns. */
export function checkNamesOf({ declared, table }: SchemaObject): Written<string>[] {
  const own = declared.flatMap(({ annotation, names }) =>
    (annotation.check ?? []).flatMap(({ name }) =>
      name ? { value: constraintName(names, name) ?? "", at: name.at } : [],
    ),
  );
  return [...own, ...(table?.checkNames ?? [])];
}

/** `sharers` are all that map the table, with `object`. A key may name a column of any of them. */
export function checkDeclaredKeys(object: SchemaObject, sharers: readonly SchemaObject[]): void {
  const { owner } = object;
  if (object.declared.length === 0 || owner.scope.unsound.has(owner.declaration) || isSketch(owner)) return;
  const known = new Set(sharers.flatMap(({ columns }) => columns.map(({ name }) => nameKey(name))));
  const complete = !sharers.some(({ owner }) =>
    owner.hierarchy.entities.some((entity) => entity.incomplete && isKindOf(entity, owner)),
  );
  for (const key of declaredKeys(object)) {
    if (key.columns.length === 0 && complete)
      report(owner, "invalid-argument", key.at, `This ${key.noun} has no column. Name at least one.`);
    for (const [index, { value, at }] of key.columns.entries()) {
      if (key.columns.findIndex((other) => nameKey(other.value) === nameKey(value)) < index) {
        report(owner, "invalid-argument", at, `This ${key.noun} names the column "${value}" twice. Remove one.`);
      } else if (complete && !known.has(nameKey(value))) {
        report(
          owner,
          "unknown-column",
          at,
          `${qualifiedName(object.name)} has no column "${value}" for this ${key.noun}.${suggestColumn(object, value)}`,
        );
      }
    }
  }
}

function suggestColumn({ table, columns }: SchemaObject, written: string): string {
  const attribute = table?.claims.find(({ label }) => label.toLowerCase().endsWith(`.${written.toLowerCase()}`));
  if (attribute) return ` Did you mean "${attribute.column.name}", the column of ${attribute.label}?`;
  const names = [...new Set(columns.map(({ name }) => name))];
  return didYouMean(written, names) || ` Its columns are: ${names.join(", ")}.`;
}

/**
 * A name is never used twice in one table. Across a schema, PostgreSQL and SQLite need indexes and unique constraints
 * to differ from each other and from tables, and MySQL needs foreign keys to differ.
 */
export function checkConstraintNames(objects: readonly SchemaObject[], dialect: Dialect | undefined): void {
  const foreignKeys = dialect?.schemaWideNames.includes("foreign-key") ?? false;
  // Where a database has no schemas, names must differ across all that the model has.
  const hasSchemas = !dialect || "schema" in dialect.storedTable({ schema: "schema", name: "table" });
  const schemaWide = new Map<string, Use>(foreignKeys ? [] : objects.map(({ name, at }) => [tableKey(name), { at }]));
  for (const object of objects) {
    const local = new Map<string, Use>();
    const names = [
      ...declaredKeys(object).map(({ name, columns }) => ({
        name,
        shared: !foreignKeys,
        on: columns.map(({ value }) => nameKey(value)).join(),
      })),
      ...object.foreignKeys.map(({ name }) => ({ name, shared: foreignKeys, on: "" })),
      ...checkNamesOf(object).map((name) => ({ name, shared: false, on: "" })),
    ];
    for (const { name, shared, on } of names) {
      if (!name) continue;
      const key = tableKey({ ...(hasSchemas && object.name), name: name.value });
      const use = { at: name.at, subject: `${tableKey(object.name)}\0${on}` };
      const elsewhere = shared ? schemaWide.get(key) : undefined;
      // Each of the mappings that share a table may declare its constraints.
      const first = local.get(key) ?? (elsewhere?.subject === use.subject ? undefined : elsewhere);
      if (shared && !elsewhere) schemaWide.set(key, use);
      if (first) reportRepeatedName(object, name, first.at, !dialect && !local.has(key) && Boolean(first.subject));
      local.set(key, use);
    }
  }
}

interface Use {
  readonly at: Location;
  /** The table and columns of the constraint. Missing for the name of a table. */
  readonly subject?: string;
}

function reportRepeatedName(
  { owner }: SchemaObject,
  name: Written<string>,
  first: Location,
  mayBeAllowed: boolean,
): void {
  const message =
    first === name.at
      ? `Several tables inherit the constraint name "${name.value}", which can be used once. Leave the name out, or override it for each entity.`
      : `The name "${name.value}" is already that of a constraint, an index or a table. Choose another.`;
  const hint = mayBeAllowed
    ? ' If the database lets each table have its own names, as MySQL does, say which it is with the option "dialect".'
    : "";
  const related = first === name.at ? [] : [{ at: first, message: "It is first used here." }];
  report(owner, "duplicate-constraint-name", name.at, message + hint, ...related);
}
