// JPA's rules for names: they compare without regard to case, unless they are delimited by double quotes.

export function isDelimited(name: string): boolean {
  return name.length >= 2 && name.startsWith('"') && name.endsWith('"');
}

/** A name without its delimiters. Between them, two double quotes stand for one. */
export function bareName(name: string): string {
  return isDelimited(name) ? name.slice(1, -1).replaceAll('""', '"') : name;
}

export function delimit(bare: string): string {
  return `"${bare.replaceAll('"', '""')}"`;
}

/** Equal for two names that JPA takes for the same. */
export function nameKey(name: string): string {
  return isDelimited(name) ? bareName(name) : name.toLowerCase();
}

/** Equal for the spellings of one name in camel case, snake case and the like. */
export function squashed(name: string): string {
  return name.toLowerCase().replace(/[_\s-]/g, "");
}

/** PostgreSQL, in a multi-byte encoding, and SQLite know the case of ASCII letters only. */
export function lowerAscii(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
