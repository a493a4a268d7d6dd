// Cuts a migration file into statements, as the database's own client would. People edit these files, so they may hold
// functions and triggers as well as what `migrate create` writes.
import { MigrationError } from "./error.js";

export interface Statement {
  readonly sql: string;
  /** Of its first word, from 1. */
  readonly line: number;
}

/** What decides where a dialect's statements end. Each pattern is sticky. */
export interface Lexicon {
  /** Matches the start of a string or a quoted name. */
  readonly opening: RegExp;
  /** Matches the whole of one. */
  readonly quoted: RegExp;
  readonly lineComment: RegExp;
  readonly nestsComments?: true;
  /** Matches the start of a comment that the database runs. */
  readonly liveComment?: RegExp;
  /** Whether a line `DELIMITER $$` changes what ends a statement. */
  readonly hasDelimiter?: true;
  /** Tests the text of a statement so far, which ends in `BEGIN`, for whether that opens a body with semicolons in it. */
  readonly opensBody?: RegExp;
}

const WORD = /[\p{L}_][\p{L}\p{N}_]*/uy;
const DELIMITER = /delimiter[ \t]+(\S+)/iy;
const COMMENT_MARK = /\/\*|\*\//g;

export function statementsOf(file: string, text: string, lexicon: Lexicon): Statement[] {
  const statements: Statement[] = [];
  let position = 0;
  let delimiter = ";";
  let start: number | undefined;
  /** How many parentheses, bodies and CASEs within a body are open. */
  let depth = 0;
  let inBody = false;
  let counted = { position: 0, line: 1 };

  function lineAt(place: number): number {
    counted = { position: place, line: counted.line + text.slice(counted.position, place).split("\n").length - 1 };
    return counted.line;
  }
  function match(pattern: RegExp | undefined): RegExpExecArray | null {
    if (pattern) pattern.lastIndex = position;
    return pattern?.exec(text) ?? null;
  }
  function unclosed(what: string): never {
    throw new MigrationError(`${file}:${lineAt(position)}: The ${what} that starts here does not end.`);
  }
  function endOfComment(): number {
    let open = 0;
    for (let mark = match(COMMENT_MARK); mark; mark = COMMENT_MARK.exec(text)) {
      open = mark[0] === "*/" ? open - 1 : lexicon.nestsComments ? open + 1 : 1;
      if (open === 0) return COMMENT_MARK.lastIndex;
    }
    return unclosed("comment");
  }
  function endStatement(): void {
    if (start !== undefined) statements.push({ sql: text.slice(start, position).trimEnd(), line: lineAt(start) });
    start = undefined;
    inBody = false;
  }
  /** Moves past one token of a statement. */
  function step(): void {
    start ??= position;
    if (match(lexicon.opening)) {
      position += (match(lexicon.quoted) ?? unclosed("quoted text"))[0].length;
      return;
    }
    const token = (match(WORD)?.[0] ?? text.charAt(position)).toUpperCase();
    position += match(WORD)?.[0].length ?? 1;
    const opensBody = token === "BEGIN" && !inBody && !!lexicon.opensBody?.test(text.slice(start, position));
    inBody ||= opensBody;
    if (opensBody || token === "(" || (inBody && token === "CASE")) depth++;
    else if (depth > 0 && (token === ")" || (inBody && token === "END"))) depth--;
  }

  while (position < text.length) {
    const skipped = match(/\s+/y) ?? match(lexicon.lineComment);
    const newDelimiter = start === undefined && lexicon.hasDelimiter ? match(DELIMITER) : null;
    if (skipped) position += skipped[0].length;
    else if (newDelimiter) {
      delimiter = newDelimiter[1] ?? delimiter;
      position += newDelimiter[0].length;
    } else if (text.startsWith("/*", position)) {
      if (match(lexicon.liveComment)) start ??= position;
      position = endOfComment();
    } else if (depth === 0 && text.startsWith(delimiter, position)) {
      endStatement();
      position += delimiter.length;
    } else step();
  }
  endStatement();
  return statements;
}

/** The start of a statement, on one line. */
export function abridged(sql: string): string {
  return sql.replace(/\s+/g, " ").replace(/^(.{100}).+/u, "$1…");
}
