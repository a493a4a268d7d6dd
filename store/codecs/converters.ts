import type { Stored } from "../sql/tuples.js";
import type { Codec } from "./codec.js";

/** An instance of a class with `@Converter`. */
export interface AttributeConverter {
  convertToDatabaseColumn(value: unknown): unknown;
  convertToEntityAttribute(value: unknown): unknown;
}

/** NULL never reaches the converter, which may turn a value into it all the same. */
export function converted(inner: Codec, converter: AttributeConverter): Codec {
  function through(encode: Codec["encode"]): Codec["encode"] {
    return (value): Stored => {
      const result = converter.convertToDatabaseColumn(value);
      return result === null || result === undefined ? null : encode(result);
    };
  }
  return {
    encode: through(inner.encode),
    encodeLimit: through(inner.encodeLimit),
    decode: (raw) => converter.convertToEntityAttribute(inner.decode(raw)),
    stored: inner.stored,
    verbatim: false,
  };
}
