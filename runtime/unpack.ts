// Builds an entity's mapping from its packed form, which docs/formats.md describes.
//
// Each part starts as a template, which holds the commonest values, and a patch then says how the part differs. The
// compiler packs by comparing with these same templates, so they are no rules of mapping, and a property that nothing
// here knows of comes through in a patch. A template is part of the format: changing one takes a new version.
import type { PackedEntity } from "./format.js";
import type { EntityMapping, TableMapping, TableName } from "./mapping.js";

/** Any object of a mapping, or a patch. */
export type Part = Record<string, unknown>;

// A code is a position in `KINDS`, plus these flags. Numbers come first in the file, where a minifier inlines them.
export const NOT_NULL = 32;
export const NULL_AS_UNDEFINED = 64;
export const UNIQUE = 128;

export const EMBEDDED = 18;
const ELEMENTS = 19;
const TO_ONE = 22;

/** Column types come first, in groups by their commonest value. */
export const KINDS: readonly string[] = /* @__PURE__ */ (
  "varchar char text uuid bigint int double smallint float decimal boolean timestamp timestamptz date time binary blob " +
  "json embedded element-collection one-to-many many-to-many many-to-one one-to-one"
).split(" ");

export function columnTemplate(name: unknown, code: number, place: TableName | undefined): Part {
  const kind = code % NOT_NULL;
  const table = place?.name ?? "";
  const type = KINDS[kind];
  const nullable = !(code & NOT_NULL);
  const unique = code >= UNIQUE;
  const valueType =
    kind < 4
      ? "string"
      : kind < 10
        ? "number"
        : kind < 11
          ? "boolean"
          : kind < 15
            ? "date"
            : kind < 17
              ? "bytes"
              : "json";
  // A property that is added to an object takes another allocation, and collecting those is much of a start-up.
  const column: Part =
    kind < 2
      ? { name, table, type, nullable, unique, insertable: true, updatable: true, valueType, length: 255 }
      : { name, table, type, nullable, unique, insertable: true, updatable: true, valueType };
  if (place?.schema) column.schema = place.schema;
  return column;
}

export function joinTemplate(entity: unknown, columns: unknown): Part {
  return { columns, entity, referencedTable: { name: entity }, referencedColumns: ["id"], foreignKey: {} };
}

/** `content` is a basic attribute's column, or the join of a relation that is in the entity's own columns. */
export function attributeTemplate(name: unknown, code: number, content?: Part): Part {
  const index = code % NOT_NULL;
  const kind = KINDS[index];
  const attribute: Part =
    index < EMBEDDED
      ? { name, kind: "basic", column: content }
      : index < ELEMENTS
        ? { name, kind }
        : index === ELEMENTS
          ? { name, kind, fetch: "LAZY" }
          : { name, kind, fetch: index < TO_ONE ? "LAZY" : "EAGER", cascade: [], optional: true, orphanRemoval: false };
  if (index > EMBEDDED) {
    if (index < TO_ONE) attribute.collection = { container: "array" };
    if (content) {
      attribute.target = content.entity;
      attribute.link = { kind: "own-columns", target: content };
    }
  }
  if (code & NULL_AS_UNDEFINED) attribute.nullAsUndefined = true;
  return attribute;
}

/** A subclass starts as its parent, and any other entity as one whose first attribute is its id. */
export function entityTemplate(
  { format, name }: Omit<PackedEntity, "packed">,
  table: TableMapping | undefined,
  attributes: readonly Part[],
  parent: EntityMapping | undefined,
): Part {
  return parent
    ? { ...parent, name, className: name, parent: parent.name, table, attributes }
    : {
        format,
        kind: "entity",
        name,
        className: name,
        strategy: "SINGLE_TABLE",
        table,
        parts: [{ table, key: [attributes[0]?.column] }],
        id: [attributes[0]?.name],
        attributes,
      };
}

export function isPart(value: unknown): value is Part {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** In a patch, `null` takes a property away, and a sign before a name says that its value is a packed list. */
function patch(part: Part, changes: Part, outer: TableName | undefined): Part {
  for (const name of Object.keys(changes)) {
    const value = changes[name];
    const old = part[name];
    // A part that has a table is where the columns after it are.
    const table = isPart(part.table) ? (part.table as unknown as TableName) : outer;
    if (name < "A") part[name.slice(1)] = read(name[0], value as unknown[], table);
    else if (value === null) delete part[name];
    else part[name] = isPart(value) ? patch(isPart(old) ? { ...old } : {}, value, table) : value;
  }
  return part;
}

/** Reads `items` from `at` into `list`. Columns are in `table` unless they say otherwise. */
function read(
  sign: string | undefined,
  items: readonly unknown[],
  table: TableName | undefined,
  at = 0,
  list: Part[] = [],
): unknown {
  if (sign === ">") {
    // A list that has grown keeps room for 17 items, and most joins have one column.
    const join = joinTemplate(items[0], (read("*", items, table, isPart(items[1]) ? 2 : 1) as Part[]).slice());
    return isPart(items[1]) ? patch(join, items[1], table) : join;
  }
  while (at < items.length) {
    let part: Part | undefined;
    if (sign === "&") part = {};
    else {
      const name = items[at++];
      const columnName = typeof items[at] === "string" ? items[at++] : name;
      const code = items[at++] as number;
      if (code % NOT_NULL < EMBEDDED) {
        part = columnTemplate(columnName, code, table);
        if (isPart(items[at])) patch(part, items[at++] as Part, table);
      } else if (Array.isArray(items[at])) part = read(">", items[at++] as unknown[], table) as Part;
      if (sign === "+") part = attributeTemplate(name, code, part);
    }
    if (isPart(items[at])) patch(part as Part, items[at++] as Part, table);
    list.push(part as Part);
  }
  return sign === "=" ? list[0] : list;
}

/** `items` are `[table, inherited, patch, ...attributes]`, where `inherited` counts the attributes of the parent. */
export function unpack(
  mark: Omit<PackedEntity, "packed">,
  items: readonly unknown[],
  table: TableMapping | undefined,
  parent: EntityMapping | undefined,
): EntityMapping {
  const attributes = (parent?.attributes.slice(0, items[1] as number) ?? []) as unknown as Part[];
  read("+", items, table, 3, attributes);
  return patch(entityTemplate(mark, table, attributes, parent), items[2] as Part, table) as unknown as EntityMapping;
}
