// The type table: from a TypeScript type and its options to a column's type.
import type { ColumnMapping, ColumnType, ValueType } from "../../../runtime/mapping.js";
import { typeLabel } from "../../../schema/definitions.js";
import type { Annotation } from "../../model/annotations.js";
import type { ClassDeclaration, TypeDescription } from "../../model/declarations.js";
import type { Location } from "../../model/location.js";
import { itemType } from "../attributes/kinds.js";
import type { Attribute } from "../model.js";
import { positiveSize, report, typeText } from "../report.js";
import { storedValues } from "./enums.js";

export type ColumnShape = Pick<
  ColumnMapping,
  | "type"
  | "length"
  | "precision"
  | "scale"
  | "valueType"
  | "buffer"
  | "enum"
  | "array"
  | "secondPrecision"
  | "converter"
  | "largeObject"
  | "binaryUuid"
>;

/** A basic value: an attribute's own, its collection's items or its map's keys. */
export interface Value {
  readonly type: TypeDescription;
  readonly column: Annotation<"Column"> | undefined;
  readonly lob?: Annotation<"Lob">;
  readonly enumerated: Annotation<"Enumerated"> | undefined;
  readonly temporal: Annotation<"Temporal"> | undefined;
  /** Set where `type` is what a converter gives, and not what the property holds. */
  readonly converter?: ClassDeclaration | undefined;
  /** What a `number` is when no option says. */
  readonly number: "double" | "bigint" | "int";
  /** Set for a version or an IDENTITY column, which `precision` does not make a decimal. */
  readonly counted?: boolean;
}

const DEFAULT_LENGTH = 255;
const DEFAULT_PRECISION = 38;
const DEFAULT_SCALE = 2;
const TEMPORAL_TYPES = { DATE: "date", TIME: "time", TIMESTAMP: "timestamp" } as const;

const MAX_SECOND_PRECISION = 9;
const WITH_LENGTH: readonly ColumnType[] = ["varchar", "char", "binary"];
const WITH_SECONDS: readonly ColumnType[] = ["time", "timestamp", "timestamptz"];

export const INTEGER_TYPES: readonly ColumnType[] = ["smallint", "int", "bigint"];

/** The column types that can hold each kind of value. Unless another rule applies, the first is the default. */
export const FITTING_TYPES: Record<ValueType, readonly ColumnType[]> = {
  string: ["varchar", "char", "text", "uuid", "decimal", "json"],
  number: ["double", "float", ...INTEGER_TYPES, "decimal", "json"],
  bigint: ["bigint", "int", "smallint", "decimal"],
  boolean: ["boolean", "json"],
  date: ["timestamp", "timestamptz", "date", "time"],
  bytes: ["binary", "blob"],
  json: ["json"],
};

/** What a column's shape depends on: an attribute, or the entity itself for a column that no attribute maps. */
type Site = Pick<Attribute, "entity" | "names"> & { readonly member: Pick<Attribute["member"], "name" | "at"> };

export function columnShape(site: Site, value: Value): ColumnShape | undefined {
  const { type, column, lob, converter } = value;
  const array = column?.array?.value ? column.array : undefined;
  if (array && (type.kind !== "array" || lob || "element" in type.element)) {
    const what = lob ? "a @Lob" : typeText(type);
    return mismatch(site, array.at, `"array" is for an array of basic values, not for ${what}. Remove it.`);
  }
  const shape = itemShape(site, array ? { ...value, type: itemType(type) } : value);
  const { largeObjects, binaryUuids } = site.names.provider;
  return (
    shape && {
      ...shape,
      ...(array && { array: true }),
      ...(converter && { converter: converter.name }),
      ...(lob && largeObjects && { largeObject: true }),
      ...(shape.type === "uuid" && binaryUuids && { binaryUuid: true }),
    }
  );
}

function itemShape(site: Site, value: Value): ColumnShape | undefined {
  const { type, column, enumerated, converter } = value;
  if (type.kind === "enum") return enumShape(site, value, type);
  if (enumerated) {
    // It is only untidy where the value is already what the column would hold.
    const plain = type.kind === (enumerated.value?.value === "STRING" ? "string" : "number");
    const message = `@Enumerated is for enums and unions of literals, not ${typeText(type)}. Remove it.`;
    if (!plain) return mismatch(site, enumerated.at, message);
    idle(site, enumerated.at, message);
  }
  if (type.kind in FITTING_TYPES) return sizedShape(site, value, type.kind as ValueType);
  if ((column?.type || converter) && survivesJson(type)) return sizedShape(site, value, "json");
  if (converter) {
    const message = `${converter.name} converts to ${typeText(type)}, which has no column type. Make convertToDatabaseColumn return a string, number, bigint, boolean, Date, Uint8Array or something that JSON holds.`;
    return report(site, "invalid-converter", converter.at, message);
  }
  if (type.kind === "class" && site.entity.scope.classes.get(type.id)?.unreadable) return undefined;
  const fix =
    type.kind === "class"
      ? `Add @Embeddable to ${type.name}, or a converter with @Convert`
      : survivesJson(type)
        ? 'Add @Column({ type: "json" })'
        : "Use a string, number, bigint, boolean, Date, Uint8Array or enum";
  return report(
    site,
    "unmappable-type",
    site.member.at,
    `"${site.member.name}" holds ${typeText(type)}, which has no column type. ${fix}, or mark the property @Transient.`,
  );
}

function survivesJson(type: TypeDescription): boolean {
  return type.kind === "array"
    ? survivesJson(type.element)
    : ["structure", "string", "number", "boolean", "enum"].includes(type.kind);
}

function mismatch(site: Site, at: Location, message: string): undefined {
  return report(site, "option-type-mismatch", at, message);
}

function idle(site: Site, at: Location, message: string): undefined {
  return report(site, "without-effect", at, message);
}

function chooseType(
  site: Site,
  { type, column, lob, temporal, number, counted }: Value,
  kind: ValueType,
): ColumnType | undefined {
  const fitting = FITTING_TYPES[kind];
  const text = typeText(type);
  if (lob && kind !== "string" && kind !== "bytes")
    return mismatch(site, lob.at, `@Lob is for a string or a Uint8Array, not ${text}. Remove it.`);
  if (temporal && kind !== "date")
    return mismatch(site, temporal.at, `@Temporal is for a Date, not ${text}. Remove it.`);
  const implied = lob ? (kind === "string" ? "text" : "blob") : temporal?.value && TEMPORAL_TYPES[temporal.value.value];
  const written = column?.type;
  if (written && !fitting.includes(written.value)) {
    return mismatch(
      site,
      written.at,
      `A column of type "${written.value}" cannot hold ${text}. Use ${fitting.map((name) => `"${name}"`).join(" or ")}.`,
    );
  }
  if (written && implied && written.value.replace(/tz$/, "") !== implied) {
    return mismatch(
      site,
      written.at,
      `@${lob ? "Lob" : "Temporal"} makes this column "${implied}", not "${written.value}". Remove one of the two.`,
    );
  }
  const decimal = column?.precision && !counted && fitting.includes("decimal") ? "decimal" : undefined;
  return written?.value ?? implied ?? decimal ?? (kind === "number" ? number : fitting[0]);
}

/** Warns of the written sizes that a column of this type does not have, and says whether the meaning is plain without. */
function checkSizes(site: Site, column: Value["column"], kind: ValueType, type: ColumnType): boolean {
  const { length, precision, scale, secondPrecision } = column ?? {};
  const warn = (option: string, at: Location, fix = "Remove it."): undefined =>
    idle(site, at, `"${option}" does not apply to a column of type ${type}. ${fix}`);
  if (length && (type === "text" || type === "blob"))
    idle(site, length.at, `A column of type ${type} has no limit for "length" to set. Remove it.`);
  else if (length && !WITH_LENGTH.includes(type)) warn("length", length.at);
  if (secondPrecision && !WITH_SECONDS.includes(type)) warn("secondPrecision", secondPrecision.at);
  if (type === "decimal") return true;
  if (precision) warn("precision", precision.at, WITH_SECONDS.includes(type) ? 'Use "secondPrecision".' : undefined);
  if (!scale || precision) return true;
  const open = !column?.type && FITTING_TYPES[kind].includes("decimal");
  const fix = open ? 'Add "precision" to make it a decimal, or remove it.' : undefined;
  // A string with a scale stands for a BigDecimal, which must not end up as text.
  const plain = !open || kind !== "string";
  if (plain) warn("scale", scale.at, fix);
  else mismatch(site, scale.at, `"scale" is for a decimal, not for ${type}. ${fix}`);
  return plain;
}

function sizedShape(site: Site, value: Value, kind: ValueType): ColumnShape | undefined {
  const { column } = value;
  const type = chooseType(site, value, kind);
  if (!type || !checkSizes(site, column, kind, type)) return undefined;
  const valueType = type === "json" ? "json" : kind;
  if (type === "decimal") return decimalShape(site, value, kind);
  const seconds = WITH_SECONDS.includes(type) ? column?.secondPrecision : undefined;
  // Java's default, -1, leaves the choice to the database.
  if (seconds && (seconds.value < -1 || seconds.value > MAX_SECOND_PRECISION))
    return report(site, "invalid-argument", seconds.at, `"secondPrecision" must be from 0 to ${MAX_SECOND_PRECISION}.`);
  if (seconds && seconds.value >= 0) return { type, secondPrecision: seconds.value, valueType };

  const length = WITH_LENGTH.includes(type) ? positiveSize(site, "length", column?.length) : undefined;
  if (length === false) return undefined;
  if (value.type.kind === "bytes") return { type, length, valueType, buffer: value.type.buffer };
  return { type, length: length ?? (WITH_LENGTH.includes(type) ? DEFAULT_LENGTH : undefined), valueType };
}

function decimalShape(site: Site, { column, number }: Value, valueType: ValueType): ColumnShape | undefined {
  const precision = positiveSize(site, "precision", column?.precision);
  if (precision === false) return undefined;
  const total = precision ?? DEFAULT_PRECISION;
  const scale = column?.scale;
  if (scale && (scale.value < 0 || scale.value > total))
    return report(site, "invalid-argument", scale.at, `"scale" must be from 0 to the precision, ${total}.`);
  if (scale?.value && valueType === "bigint")
    return mismatch(site, scale.at, 'A bigint has no digits after the point. Remove "scale", or use a string.');
  const whole = precision || valueType === "bigint" || number !== "double";
  return { type: "decimal", precision: total, scale: scale?.value ?? (whole ? 0 : DEFAULT_SCALE), valueType };
}

function enumShape(site: Site, value: Value, type: TypeDescription & { kind: "enum" }): ColumnShape | undefined {
  const { enumerated, column } = value;
  const numeric = type.members.every((member) => typeof member.value === "number");
  const ordinal = enumerated ? enumerated.value?.value !== "STRING" : numeric;
  if (enumerated && ordinal && !numeric && type.unordered) {
    return mismatch(
      site,
      enumerated.at,
      `ORDINAL stores a position, but the members of ${typeText(type)} have no written order. Write the union out, or use "STRING".`,
    );
  }
  const pairs = storedValues(type, ordinal);
  const stored = pairs.map(([, each]) => each);
  const number = !stored.every(Number.isInteger)
    ? "double"
    : stored.every((each) => holdsInteger("int", each))
      ? "int"
      : "bigint";
  if (column?.type?.value === "json") return sizedShape(site, value, "json");
  const shape = sizedShape(site, { ...value, number }, ordinal ? "number" : "string");
  if (!shape) return undefined;
  const unfit = stored.find((each) => !holds(shape, each));
  if (unfit !== undefined) {
    const at = column?.length?.at ?? column?.type?.at ?? column?.precision?.at ?? site.member.at;
    return mismatch(
      site,
      at,
      `The value ${JSON.stringify(unfit)} of ${typeText(type)} does not fit in a column of type ${typeLabel(shape)}. Widen the column.`,
    );
  }
  return { ...shape, valueType: numeric ? "number" : "string", enum: pairs };
}

/** Whether a column can store one of an enum's values. */
export function holds({ type, length = Number.POSITIVE_INFINITY }: ColumnShape, stored: string | number): boolean {
  if (typeof stored === "string") return ["varchar", "char", "text"].includes(type) && [...stored].length <= length;
  return INTEGER_TYPES.includes(type) ? holdsInteger(type, stored) : FITTING_TYPES.number.includes(type);
}

export function holdsInteger(type: ColumnType, value: unknown): boolean {
  const limit = type === "smallint" ? 2 ** 15 : type === "int" ? 2 ** 31 : 2 ** 53;
  return typeof value === "number" && Number.isInteger(value) && value >= -limit && value < limit;
}
