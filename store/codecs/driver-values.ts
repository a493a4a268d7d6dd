// What drivers make of a column that is selected as it is, turned into what `StoreDialect.select` would have given.
import type { ColumnMapping } from "../../runtime/mapping.js";
import type { ValueForms } from "../dialects/dialect.js";
import { fail } from "../errors.js";
import { isPadded, timeTypeOf } from "../sql/column-types.js";
import type { Stored } from "../sql/tuples.js";
import { undoLocalTime } from "../time/local.js";
import { withoutPadding } from "./strings.js";

/** `label` names the entity in messages. */
export function asSelected(raw: unknown, mapping: ColumnMapping, forms: ValueForms, label: string): unknown {
  const subject = `${mapping.name} of ${label}`;

  function date(value: Date): unknown {
    const type = timeTypeOf(mapping) ?? fail(`the driver made a Date of ${subject}. Select it as text.`);
    if (type === "timestamptz" && forms.dates.hasZones) return value.toISOString();
    const wall = undoLocalTime(value, type);
    if (Number.isNaN(wall))
      fail(`the driver read ${subject} as a local time that may have shifted. Select it as text.`);
    return new Date(wall).toISOString().slice(0, -1);
  }

  function json(value: unknown): string {
    // These drivers parse JSON, but not under every setting, and older ones not for MariaDB.
    if (typeof value === "string" && /^\s*(\{.*\}|\[.*\])\s*$/s.test(value))
      fail(`${subject} looks like JSON that the driver did not parse. Parse it before hydrate.`);
    return JSON.stringify(value);
  }

  function single(value: unknown): unknown {
    if (value === null) return null;
    if (value instanceof Date) return date(value);
    if (mapping.valueType === "json" && forms.parsesJson) return json(value);
    if (typeof value === "string") return forms.padsChars && isPadded(mapping) ? withoutPadding(value) : value;
    return typeof value === "number" && mapping.valueType !== "number" && mapping.array && !Number.isSafeInteger(value)
      ? fail(`the driver may have rounded an item of ${subject}. Select it as text.`)
      : value;
  }

  if (raw !== null && mapping.largeObject && forms.hasLargeObjects)
    fail(`${subject} is a large object, of which a row has only the number. Use find or findAll.`);
  if (!mapping.array || !forms.arrays) return single(raw);
  if (!Array.isArray(raw)) return raw;
  if (mapping.valueType !== "json" && raw.some(Array.isArray)) fail(`${subject} is no array of one dimension.`);
  return forms.arrays.text(raw.map(single) as Stored[]);
}
