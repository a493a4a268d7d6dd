// Decimals as text, which is the only form that has all their digits.

const DECIMAL = /^([+-]?)0*(\d+)(?:\.(\d*?)0*)?$/;
const EXPONENTIAL = /^(-?)(\d+)\.?(\d*)e([+-]?\d{1,3})$/i;

/** Every decimal of this many digits has a double of its own. */
export const DOUBLE_DIGITS = 15;

/** A decimal as PostgreSQL and MySQL print it, with at least `scale` digits after the point. Nothing for other text. */
export function decimalText(text: string, scale = 0): string | undefined {
  const [, sign, whole, fraction = ""] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const negative = sign === "-" && (whole !== "0" || fraction !== "");
  return `${negative ? "-" : ""}${whole}${fraction || scale ? "." : ""}${fraction.padEnd(scale, "0")}`;
}

export function withoutExponent(text: string): string {
  const [, sign, whole, fraction, exponent] = EXPONENTIAL.exec(text) ?? [];
  if (whole === undefined) return text;
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, "0");
  return `${sign}${digits.slice(0, Math.max(point, 1))}.${digits.slice(Math.max(point, 1))}`;
}

export function significantDigits(decimal: string): number {
  return decimal.replace(/\D/g, "").replace(/^0+|0+$/g, "").length;
}

/** A decimal with each number of trailing zeros up to its scale, the shortest first. */
export function decimalSpellings(text: string, scale = 0): string[] {
  return [...new Set(Array.from({ length: scale + 1 }, (_, digits) => decimalText(text, digits) ?? text))];
}
