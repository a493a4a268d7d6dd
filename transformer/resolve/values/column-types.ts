// The type table: from a TypeScript type and its options to a column's type.
import type { ColumnMapping, ColumnType, ValueType } from "../../../runtime/mapping.js";
import type { Annotation } from "../../model/annotations.js";
import type { TypeDescription } from "../../model/declarations.js";
import type { Location } from "../../model/location.js";
import type { Attribute } from "../model.js";
import { report, reportIdleOption, typeText } from "../report.js";

export type ColumnShape = Pick<
  ColumnMapping,
  "type" | "length" | "precision" | "scale" | "valueType" | "buffer" | "enum"
>;

/** A basic value: an attribute's own, its collection's items or its map's keys. */
export interface Value {
  readonly type: TypeDescription;
  readonly column: Annotation<"Column"> | undefined;
  readonly lob?: Annotation<"Lob">;
  readonly enumerated: Annotation<"Enumerated"> | undefined;
  readonly temporal: Annotation<"Temporal"> | undefined;
  /** What a `number` is when no option says. */
  readonly number: "double" | "bigint" | "int";
  /** Set for a version or an IDENTITY column, which `precision` does not make a decimal. */
  readonly counted?: boolean;
}

const DEFAULT_LENGTH = 255;
const DEFAULT_PRECISION = 38;
const DEFAULT_SCALE = 2;
const TEMPORAL_TYPES = { DATE: "date", TIME: "time", TIMESTAMP: "timestamp" } as const;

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

export function columnShape(attribute: Attribute, value: Value): ColumnShape | undefined {
  const { type, column, enumerated } = value;
  if (type.kind === "enum") return enumShape(attribute, value, type);
  if (enumerated)
    return mismatch(
      attribute,
      enumerated.at,
      `@Enumerated is for enums and unions of literals, not ${typeText(type)}. Remove it.`,
    );
  if (type.kind in FITTING_TYPES) return sizedShape(attribute, value, type.kind as ValueType);
  if (column?.type && survivesJson(type)) return sizedShape(attribute, value, "json");
  if (type.kind === "class" && attribute.entity.scope.classes.get(type.id)?.unreadable) return undefined;
  const fix =
    type.kind === "class"
      ? `Add @Embeddable to ${type.name}`
      : survivesJson(type)
        ? 'Add @Column({ type: "json" })'
        : "Use a string, number, bigint, boolean, Date, Uint8Array or enum";
  return report(
    attribute,
    "unmappable-type",
    attribute.member.at,
    `"${attribute.member.name}" holds ${typeText(type)}, which has no column type. ${fix}, or mark the field @Transient.`,
  );
}

function survivesJson(type: TypeDescription): boolean {
  return type.kind === "array"
    ? survivesJson(type.element)
    : ["structure", "string", "number", "boolean", "enum"].includes(type.kind);
}

function mismatch(attribute: Attribute, at: Location, message: string): undefined {
  return report(attribute, "option-type-mismatch", at, message);
}

function chooseType(
  attribute: Attribute,
  { type, column, lob, temporal, number, counted }: Value,
  kind: ValueType,
): ColumnType | undefined {
  const fitting = FITTING_TYPES[kind];
  const text = typeText(type);
  if (lob && kind !== "string" && kind !== "bytes")
    return mismatch(attribute, lob.at, `@Lob is for a string or a Uint8Array, not ${text}. Remove it.`);
  if (temporal && kind !== "date")
    return mismatch(attribute, temporal.at, `@Temporal is for a Date, not ${text}. Remove it.`);
  const implied = lob ? (kind === "string" ? "text" : "blob") : temporal?.value && TEMPORAL_TYPES[temporal.value.value];
  const written = column?.type;
  if (written && !fitting.includes(written.value)) {
    return mismatch(
      attribute,
      written.at,
      `A column of type "${written.value}" cannot hold ${text}. Use ${fitting.map((name) => `"${name}"`).join(" or ")}.`,
    );
  }
  if (written && implied && written.value.replace(/tz$/, "") !== implied) {
    return mismatch(
      attribute,
      written.at,
      `@${lob ? "Lob" : "Temporal"} makes this column "${implied}", not "${written.value}". Remove one of the two.`,
    );
  }
  const decimal = column?.precision && !counted && fitting.includes("decimal") ? "decimal" : undefined;
  return written?.value ?? implied ?? decimal ?? (kind === "number" ? number : fitting[0]);
}

type Sizes = Pick<Annotation<"Column">, "length" | "precision" | "scale">;

/** Those of the written sizes that a column of this type has. Nothing where one of the others is an error. */
function sizesFor(attribute: Attribute, column: Value["column"], kind: ValueType, type: ColumnType): Sizes | undefined {
  const { length, precision, scale } = column ?? {};
  const idle = (at: Location, option: string, fix = "Remove it."): boolean =>
    reportIdleOption(
      attribute,
      "option-type-mismatch",
      at,
      `"${option}" does not apply to a column of type ${type}. ${fix}`,
    );

  const takesLength = type === "varchar" || type === "char" || type === "binary";
  if (length && (type === "text" || type === "blob"))
    report(
      attribute,
      "without-effect",
      length.at,
      `A column of type ${type} has no limit for "length" to set. Remove it.`,
    );
  else if (length && !takesLength && !idle(length.at, "length")) return undefined;

  if (type === "decimal") return { precision, scale };
  if (precision && !idle(precision.at, "precision")) return undefined;
  if (scale && !precision) {
    const open = !column?.type && FITTING_TYPES[kind].includes("decimal");
    const fix = open ? 'Add "precision" to make it a decimal, or remove it.' : undefined;
    // A string with a scale stands for a BigDecimal, which must not end up as text.
    if (open && kind === "string")
      return mismatch(attribute, scale.at, `"scale" is for a decimal, not for ${type}. ${fix}`);
    if (!idle(scale.at, "scale", fix)) return undefined;
  }
  return takesLength ? { length } : {};
}

function sizedShape(attribute: Attribute, value: Value, kind: ValueType): ColumnShape | undefined {
  const type = chooseType(attribute, value, kind);
  if (!type) return undefined;
  const sizes = sizesFor(attribute, value.column, kind, type);
  if (!sizes) return undefined;
  const { length, precision, scale } = sizes;
  const hasLength = type === "varchar" || type === "char";
  const size = length ?? precision;
  if (size && size.value < 1)
    return report(attribute, "invalid-argument", size.at, `"${length ? "length" : "precision"}" must be at least 1.`);
  const valueType = type === "json" ? "json" : kind;
  if (value.type.kind === "bytes") return { type, length: length?.value, valueType, buffer: value.type.buffer };
  if (type !== "decimal") return { type, length: length?.value ?? (hasLength ? DEFAULT_LENGTH : undefined), valueType };

  const total = precision?.value ?? DEFAULT_PRECISION;
  if (scale && (scale.value < 0 || scale.value > total))
    return report(attribute, "invalid-argument", scale.at, `"scale" must be from 0 to the precision, ${total}.`);
  if (scale?.value && kind === "bigint")
    return mismatch(attribute, scale.at, 'A bigint has no digits after the point. Remove "scale", or use a string.');
  const whole = precision || kind === "bigint" || value.number !== "double";
  return { type, precision: total, scale: scale?.value ?? (whole ? 0 : DEFAULT_SCALE), valueType };
}

function enumShape(
  attribute: Attribute,
  value: Value,
  type: TypeDescription & { kind: "enum" },
): ColumnShape | undefined {
  const { enumerated, column } = value;
  const numeric = type.members.every((member) => typeof member.value === "number");
  const ordinal = enumerated ? enumerated.value?.value !== "STRING" : numeric;
  if (enumerated && ordinal && !numeric && type.unordered) {
    return mismatch(
      attribute,
      enumerated.at,
      `ORDINAL stores a position, but the members of ${typeText(type)} have no written order. Write the union out, or use "STRING".`,
    );
  }
  const pairs = type.members.map(({ name, value }, position) => {
    const stored = ordinal ? (numeric ? value : position) : typeof value === "string" ? value : name;
    return [value, stored] as const;
  });
  const stored = pairs.map(([, each]) => each);
  const number = !stored.every(Number.isInteger)
    ? "double"
    : stored.every((each) => holdsInteger("int", each))
      ? "int"
      : "bigint";
  if (column?.type?.value === "json") return sizedShape(attribute, value, "json");
  const shape = sizedShape(attribute, { ...value, number }, ordinal ? "number" : "string");
  if (!shape) return undefined;
  const unfit = stored.find((each) => !holds(shape, each));
  if (unfit !== undefined) {
    const at = column?.length?.at ?? column?.type?.at ?? column?.precision?.at ?? attribute.member.at;
    return mismatch(
      attribute,
      at,
      `The value ${JSON.stringify(unfit)} of ${typeText(type)} does not fit in a column of type ${shapeText(shape)}. Widen the column.`,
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

/** A type for a message: `varchar(80)`. */
export function shapeText({ type, length, precision, scale }: ColumnShape): string {
  return length ? `${type}(${length})` : precision ? `${type}(${precision}, ${scale})` : type;
}
