// SQLite keeps checks and the expressions of generated columns only in the text of `CREATE TABLE`.

/** A comment, a string, a delimited name, a word, or any other character. */
const TOKEN =
  /--[^\n]*|\/\*.*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\S/gs;

export interface Conditions {
  /** The name is empty for one that has none. */
  readonly checks: { readonly name: string; readonly constraint: string }[];
  /** By the name of the column. */
  readonly expressions: Map<string, string>;
}

export function conditionsIn(createTable: string): Conditions {
  const found: Conditions = { checks: [], expressions: new Map() };
  // The words so far of the column or constraint that is being read, without what is in parentheses.
  let words: string[] = [];
  let depth = 0;
  let opened = 0;
  for (const { 0: token, index } of createTable.matchAll(TOKEN)) {
    if (token === "(") {
      if (++depth === 2) opened = index + 1;
    } else if (token === ")") {
      if (depth-- === 2) note(found, words, createTable.slice(opened, index).trim());
    } else if (depth === 1 && token === ",") words = [];
    else if (depth === 1 && !/^(?:--|\/\*)/.test(token)) words.push(token);
  }
  return found;
}

function note({ checks, expressions }: Conditions, words: readonly string[], sql: string): void {
  const before = (count: number): string | undefined => words.at(-count)?.toLowerCase();
  if (before(1) === "as") expressions.set(bare(words[0]), sql);
  if (before(1) === "check")
    checks.push({ name: before(3) === "constraint" ? bare(words.at(-2)) : "", constraint: sql });
}

function bare(word = ""): string {
  const [quote = ""] = word;
  if (quote === "[") return word.slice(1, -1);
  return /["'`]/.test(quote) ? word.slice(1, -1).replaceAll(quote + quote, quote) : word;
}
