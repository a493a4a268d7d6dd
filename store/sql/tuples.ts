/** A column's value as it is bound to a statement. Equal values of one column have equal forms. */
export type Stored = string | number | bigint | boolean | Uint8Array | null;

/** The values of several columns, such as a key. */
export type Tuple = readonly Stored[];

/** A primitive that stands for a tuple in a `Map` or a `Set`. */
export type Fingerprint = string | number | bigint | boolean | null;

export function fingerprintOf(value: Stored): Fingerprint {
  return typeof value === "object" && value !== null ? hex(value) : value;
}

export function fingerprint(tuple: Tuple): Fingerprint {
  return tuple.length === 1 ? fingerprintOf(tuple[0] ?? null) : tupleText(tuple);
}

/** A tuple as a JSON array, with every digit of a bigint and with bytes in hexadecimal. */
export function tupleText(tuple: Tuple): string {
  return `[${tuple.map((value) => (typeof value === "string" || value instanceof Uint8Array ? JSON.stringify(fingerprintOf(value)) : String(value)))}]`;
}

export function isComplete(tuple: Tuple): boolean {
  return !tuple.includes(null);
}

export function hex(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += byte.toString(16).padStart(2, "0");
  return text;
}

export function unhex(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length / 2);
  for (const index of bytes.keys()) bytes[index] = Number.parseInt(text.slice(index * 2, index * 2 + 2), 16);
  return bytes;
}
