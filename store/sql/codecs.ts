// Values to columns and back. Whatever would not come back as it went in is refused.
import type { ColumnMapping, ColumnType, ValueType } from "../../runtime/mapping.js";
import type { DialectName } from "../../schema/dialects/index.js";
import { fail, show } from "../errors.js";
import { dateText, isStorable, parseTime } from "./dates.js";
import type { Stored } from "./tuples.js";

/** Neither function is given null or undefined. */
export interface Codec {
  encode(value: unknown): Stored;
  /** Takes what `StoreDialect.select` makes a driver return, and what `encode` returns. */
  decode(raw: unknown): unknown;
}

interface Context {
  readonly column: ColumnMapping;
  readonly dialect: DialectName;
  /** Throws for a value that cannot be written. */
  refuse(value: unknown, expected: string): never;
  /** Throws for a value that cannot be read. */
  unreadable(raw: unknown, problem: string): never;
}

const INTEGER_TYPES: readonly ColumnType[] = ["smallint", "int", "bigint"];
const MAX_TIME = 8.64e15;
const DECIMAL = /^([+-]?)0*(\d+)(?:\.(\d*?)0*)?$/;
const LONE_SURROGATE = /\p{Surrogate}/u;
/** Other objects, such as a Map, a RegExp or an Error, keep their contents out of JSON's sight. */
const JSON_TAG = /^\[object (Object|Array|Null)\]$/;
const TOO_LARGE = "is too large for a number. Make the property a bigint, or a string for a decimal";

/** `label` names the property in messages. */
export function codecOf(column: ColumnMapping, dialect: DialectName, label: string): Codec {
  const context: Context = {
    column,
    dialect,
    refuse: (value, expected) => fail(`${label} must be ${expected}, not ${show(value)}.`),
    unreadable: (raw, problem) => fail(`${label}: the value ${show(raw)} in the column ${column.name} ${problem}.`),
  };
  return column.enum ? enumCodec(context, column.enum) : CODECS[column.valueType](context);
}

function enumCodec(context: Context, pairs: NonNullable<ColumnMapping["enum"]>): Codec {
  const inner = CODECS[typeof pairs[0]?.[1] === "number" ? "number" : "string"](context);
  const storedFor = new Map<unknown, unknown>(pairs);
  const valueFor = new Map<unknown, unknown>(pairs.map(([value, stored]) => [stored, value]));
  const list = (values: Iterable<unknown>): string => [...values].map(show).join(", ");
  return {
    encode: (value) => inner.encode(storedFor.get(value) ?? context.refuse(value, `one of ${list(storedFor.keys())}`)),
    decode: (raw) =>
      valueFor.get(inner.decode(raw)) ?? context.unreadable(raw, `is none of the enum's: ${list(valueFor.keys())}`),
  };
}

function stringCodec({ column, dialect, refuse, unreadable }: Context): Codec {
  return {
    encode(value) {
      if (typeof value !== "string") return refuse(value, "a string");
      if (column.type === "decimal") return decimalText(value, column) ?? refuse(value, 'a decimal such as "-12.50"');
      if (LONE_SURROGATE.test(value)) return refuse(value, "well-formed Unicode");
      return column.type === "uuid" && dialect === "postgres" ? value.toLowerCase() : value;
    },
    decode: (raw) =>
      typeof raw === "string" ? raw : typeof raw === "object" ? unreadable(raw, "is no text") : `${raw}`,
  };
}

/** A decimal as PostgreSQL and MySQL print it, so that SQLite's text is the same for equal values too. */
function decimalText(text: string, { scale = 0 }: ColumnMapping): string | undefined {
  const [, sign, whole, fraction = ""] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const negative = sign === "-" && (whole !== "0" || fraction !== "");
  return `${negative ? "-" : ""}${whole}${fraction || scale ? "." : ""}${fraction.padEnd(scale, "0")}`;
}

function numberCodec({ column: { type }, dialect, refuse, unreadable }: Context): Codec {
  const whole = INTEGER_TYPES.includes(type);
  const exact = whole || type === "decimal";
  // MySQL widens a float to a double both to print it and to compare it.
  const widened = type === "float" && dialect === "mysql";
  return {
    encode(value) {
      if (typeof value !== "number") return refuse(value, "a number");
      if (whole && !Number.isSafeInteger(value)) return refuse(value, "a safe integer");
      if (exact && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return refuse(value, "a number within ±2^53");
      if (dialect !== "postgres" && !Number.isFinite(value)) return refuse(value, "finite in this database");
      return widened && Number.isFinite(Math.fround(value)) ? Math.fround(value) : value;
    },
    decode(raw) {
      const value = typeof raw === "number" ? raw : Number(raw);
      if (exact && Math.abs(value) > Number.MAX_SAFE_INTEGER) return unreadable(raw, TOO_LARGE);
      if (typeof raw !== "number" && (Number.isNaN(value) || raw === "")) return unreadable(raw, "is no number");
      return widened ? shortestFloat(value) : value;
    },
  };
}

/** The number with the fewest digits that is the same 32-bit float. */
function shortestFloat(value: number): number {
  for (let precision = 1; precision <= 9; precision++) {
    const short = Number(value.toPrecision(precision));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

function bigintCodec({ column, dialect, refuse, unreadable }: Context): Codec {
  const asText = dialect === "postgres" || (dialect === "sqlite" && column.type === "decimal");
  return {
    encode: (value) => (typeof value !== "bigint" ? refuse(value, "a bigint") : asText ? `${value}` : value),
    decode(raw) {
      if (typeof raw === "number" && Math.abs(raw) > Number.MAX_SAFE_INTEGER)
        return unreadable(raw, "was rounded by the driver. Select it as text");
      return /^-?\d+$/.test(`${raw}`) ? BigInt(`${raw}`) : unreadable(raw, "is no integer");
    },
  };
}

function booleanCodec({ dialect, refuse, unreadable }: Context): Codec {
  return {
    encode: (value) =>
      typeof value !== "boolean" ? refuse(value, "a boolean") : dialect === "postgres" ? value : +value,
    decode(raw) {
      if (typeof raw === "number" || typeof raw === "bigint" || typeof raw === "boolean") return Boolean(raw);
      // MySQL's bit(1), which Java providers create.
      return raw instanceof Uint8Array && raw.length === 1 ? raw[0] !== 0 : unreadable(raw, "is no boolean");
    },
  };
}

function dateCodec({ column: { type }, dialect, refuse, unreadable }: Context): Codec {
  // PostgreSQL ignores the zone where the column has none, and would otherwise assume the session's.
  const zone = dialect === "postgres" && type.startsWith("timestamp") ? "+00" : "";
  return {
    encode: (value) =>
      value instanceof Date && isStorable(value)
        ? dateText(value, type) + zone
        : refuse(value, "a Date in the years 1 to 9999"),
    decode(raw) {
      const time = typeof raw === "string" ? parseTime(raw) : Number(raw);
      return Math.abs(time) <= MAX_TIME ? new Date(time) : unreadable(raw, "is no date");
    },
  };
}

interface BufferClass {
  from(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array;
}

function bytesCodec({ column, refuse, unreadable }: Context): Codec {
  const { Buffer } = globalThis as { Buffer?: BufferClass };
  const asBuffer = (bytes: Uint8Array): Uint8Array =>
    Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length) ?? bytes;
  return {
    // Older drivers know no other kind of bytes.
    encode: (value) => (value instanceof Uint8Array ? asBuffer(value) : refuse(value, "a Uint8Array")),
    decode(raw) {
      // The copy lets go of the driver's buffer, which may hold other rows.
      const bytes = raw instanceof Uint8Array ? new Uint8Array(raw) : unreadable(raw, "is not binary");
      return column.buffer ? asBuffer(bytes) : bytes;
    },
  };
}

function jsonCodec({ refuse, unreadable }: Context): Codec {
  function check(this: Record<string, unknown>, key: string, value: unknown): unknown {
    const given = this[key];
    const isData =
      typeof given === "object"
        ? given === value && JSON_TAG.test(Object.prototype.toString.call(given))
        : typeof given === "string" || typeof given === "boolean" || Number.isFinite(given);
    return isData || (given === undefined && !Array.isArray(this)) ? value : refuse(given, "JSON throughout");
  }
  return {
    encode: (value) => JSON.stringify(value, check),
    decode(raw) {
      try {
        return JSON.parse(`${raw}`);
      } catch {
        return unreadable(raw, "is no JSON");
      }
    },
  };
}

const CODECS: Readonly<Record<ValueType, (context: Context) => Codec>> = {
  string: stringCodec,
  number: numberCodec,
  bigint: bigintCodec,
  boolean: booleanCodec,
  date: dateCodec,
  bytes: bytesCodec,
  json: jsonCodec,
};
