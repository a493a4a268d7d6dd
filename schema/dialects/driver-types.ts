// What the drivers give for a column under their default settings, and what they take, as TypeScript.

/** A type of the generated file. One that is read and written differently has a name there. */
export type DriverType = string | { readonly name: string; readonly read: string; readonly written: string };

export const BYTES = { name: "Bytes", read: "DriverBuffer", written: "Uint8Array" };
export const TIMESTAMP = { name: "Timestamp", read: "Date", written: "Date | string" };
export const DECIMAL = { name: "Decimal", read: "string", written: "string | number | bigint" };
/** These drivers round an integer beyond 2^53, and write a bigint exactly. */
export const LONG = { name: "Long", read: "number", written: "number | bigint" };
