// Objects from the rows of the user's own SQL, whose values are as the driver made them.

import { isRecord } from "../arguments.js";
import { cached } from "../cache.js";
import { fail, show } from "../errors.js";
import type { Column, Entity, Instance } from "../model/model.js";
import { undoLocalTime } from "../sql/dates.js";
import type { Row } from "../sql/session.js";
import { entityReader, type SlotOf } from "./instances.js";
import { byDiscriminator } from "./source.js";

export function hydrate(entity: Entity, rows: unknown): Instance[] {
  if (!Array.isArray(rows) || !rows.every(isRecord)) fail(`hydrate takes an array of rows, not ${show(rows)}.`);
  const [first] = rows;
  if (!first) return [];
  const { discriminator, family, mapping, label } = entity;
  if (mapping.abstract && !discriminator)
    fail(`${label} is abstract and has no discriminator to tell the class of a row. Hydrate each subclass by itself.`);
  // The rows of a class without subclasses need not say what they are.
  const tells = discriminator && (family.length > 1 || keyIn(first, entity, discriminator) !== undefined);
  const classOf = tells
    ? adapted(entity, first, (slotOf) => byDiscriminator(entity, discriminator, slotOf(discriminator)))
    : () => entity;
  const readers = new Map<Entity, (row: Row) => Instance>();
  return rows.map((row) => {
    const member = classOf(row);
    return cached(readers, member, () => adapted(member, row, (slotOf) => entityReader(member, slotOf)))(row);
  });
}

function keyIn(row: Row, { model: { names } }: Entity, { mapping }: Column): string | undefined {
  const stored = names.stored(mapping.name);
  return Object.hasOwn(row, stored)
    ? stored
    : Object.keys(row).find((key) => key.toLowerCase() === stored.toLowerCase());
}

/** Fits a reader of the store's own rows to rows like `sample`. */
function adapted<Result>(
  entity: Entity,
  sample: Row,
  readerOf: (slotOf: SlotOf) => (row: Row) => Result,
): (row: Row) => Result {
  const sources = new Map<string, Column>();
  const missing = ({ mapping }: Column): never =>
    // An object without one of its values would write NULL in its place.
    fail(`a row lacks the column ${mapping.name} of ${entity.label}. Select all of its columns.`);
  const read = readerOf((column) => {
    const key = keyIn(sample, entity, column) ?? missing(column);
    const other = cached(sources, key, () => column);
    if (other.table !== column.table || other.identity !== column.identity)
      fail(`${entity.label} has two columns called ${column.mapping.name}, and a row can only hold one of them.`);
    return key;
  });
  return (row) => {
    const values: Record<string, unknown> = Object.create(null);
    for (const [key, column] of sources)
      values[key] = row[key] === undefined ? missing(column) : normalised(entity, column, row[key]);
    return read(values);
  };
}

/** A driver's value as `StoreDialect.select` would have had it. */
function normalised({ model, label }: Entity, { mapping }: Column, raw: unknown): unknown {
  const dialect = model.dialect.schema.name;
  if (raw === null) return null;
  if (raw instanceof Date) {
    const isInstant = mapping.type === "timestamptz" && dialect === "postgres";
    const time = isInstant ? raw.getTime() : undoLocalTime(raw, mapping.type);
    return Number.isNaN(time)
      ? fail(`the driver read ${mapping.name} of ${label} as a local time that may have shifted. Select it as text.`)
      : time;
  }
  if (mapping.type === "json" && dialect !== "sqlite") {
    // These drivers parse JSON, but not under every setting, and older ones not for MariaDB.
    if (typeof raw === "string" && /^\s*(\{.*\}|\[.*\])\s*$/s.test(raw))
      fail(`${mapping.name} of ${label} looks like JSON that the driver did not parse. Parse it before hydrate.`);
    return JSON.stringify(raw);
  }
  const padded = mapping.type === "char" || /^\s*char(acter)?\s*\(/i.test(mapping.columnDefinition ?? "");
  return padded && dialect === "postgres" && typeof raw === "string" ? raw.replace(/ +$/, "") : raw;
}
