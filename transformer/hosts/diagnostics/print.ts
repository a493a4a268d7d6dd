// Sorts and prints diagnostics as tsc does, without a compiler, so that problem matchers read every host.
import path from "node:path";
import type { Diagnostic } from "../../model/diagnostics.js";
import type { Location } from "../../model/location.js";

interface ReportOptions {
  /** Adds colours, source excerpts and related places, like `tsc --pretty`. */
  readonly pretty?: boolean;
}

/** A place in a file. Both numbers count from 1. */
interface Position {
  readonly line: number;
  readonly column: number;
}

/** Finds lines in files, each of which is read and split once. */
interface LineIndex {
  positionOf(file: string, offset: number): Position;
  /** The text of a line, without its line break. */
  lineOf(file: string, line: number): string;
}

const STYLES = { error: 91, warning: 93, file: 96, number: 93, code: 90, gutter: 7 } as const;
type Style = keyof typeof STYLES;

/** Sorted by place and without repeats, as tsc prints them. */
export function inOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map(diagnostics.map((found) => [JSON.stringify([found.at, found.code, found.message]), found]));
  return [...unique.values()].sort(({ at: a, code }, { at: b, code: other }) => {
    if (a.file !== b.file) return a.file < b.file ? -1 : 1;
    return a.start - b.start || a.end - b.end || code - other;
  });
}

export function isError(found: Diagnostic): boolean {
  return found.severity === "error";
}

/** tsc's rule for when to be `pretty`. */
export function wantsColour(stream: NodeJS.WriteStream): boolean {
  return !process.env.NO_COLOR && Boolean(process.env.FORCE_COLOR || stream.isTTY);
}

/** The diagnostics as text that ends in a line break, or the empty string. Paths are relative to the working folder. */
export function formatDiagnostics(
  diagnostics: readonly Diagnostic[],
  textOf: (file: string) => string,
  { pretty = false }: ReportOptions = {},
): string {
  const lines = lineIndex(textOf);
  return diagnostics.map((found) => (pretty ? prettyReport(found, lines) : plainReport(found, lines))).join("");
}

export function lineIndex(textOf: (file: string) => string): LineIndex {
  const files = new Map<string, { readonly text: string; readonly starts: readonly number[] }>();
  function load(file: string): { readonly text: string; readonly starts: readonly number[] } {
    let loaded = files.get(file);
    if (!loaded) {
      const text = textOf(file);
      const breaks = text.matchAll(/\r\n|[\n\r\u2028\u2029]/g);
      loaded = { text, starts: [0, ...Array.from(breaks, (match) => match.index + match[0].length)] };
      files.set(file, loaded);
    }
    return loaded;
  }
  return {
    positionOf(file, offset) {
      const { starts } = load(file);
      let [low, high] = [0, starts.length - 1];
      while (low < high) {
        const middle = (low + high + 1) >> 1;
        if ((starts[middle] ?? 0) <= offset) low = middle;
        else high = middle - 1;
      }
      return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
    },
    lineOf(file, line) {
      const { text, starts } = load(file);
      return text.slice(starts[line - 1], starts[line]).trimEnd();
    },
  };
}

function plainReport({ at, severity, code, message }: Diagnostic, lines: LineIndex): string {
  const text = `${severity} TS${code}: ${message}\n`;
  return at.file ? `${plainPlace(at, lines)}: ${text}` : text;
}

/** `file(line,column)`, with the path relative to a folder. */
export function plainPlace(at: Location, lines: LineIndex, folder?: string): string {
  const { line, column } = lines.positionOf(at.file, at.start);
  return `${relativePath(at.file, folder)}(${line},${column})`;
}

function prettyReport({ at, severity, code, message, related }: Diagnostic, lines: LineIndex): string {
  const text = `${paint(severity, severity)}${paint("code", ` TS${code}: `)}${message}\n`;
  if (!at.file) return `${text}\n`;
  const others = related.map(
    (other) => `\n  ${prettyPlace(other.at, lines)}\n${excerpt(other.at, lines, "    ", "file")}    ${other.message}\n`,
  );
  return `${prettyPlace(at, lines)} - ${text}\n${excerpt(at, lines, "", severity)}${others.join("")}\n`;
}

function prettyPlace(at: Location, lines: LineIndex): string {
  const { line, column } = lines.positionOf(at.file, at.start);
  return `${paint("file", relativePath(at.file))}:${paint("number", `${line}`)}:${paint("number", `${column}`)}`;
}

/** The lines of a location with a squiggle under it. Of five or more lines, the middle ones are left out. */
function excerpt(at: Location, lines: LineIndex, indent: string, style: Style): string {
  const first = lines.positionOf(at.file, at.start);
  const last = lines.positionOf(at.file, at.end);
  const long = last.line - first.line >= 4;
  const width = Math.max(`${last.line}`.length, long ? "...".length : 0);
  const gutter = (label: string): string => `${indent}${paint("gutter", label.padStart(width))} `;
  let output = "";
  for (let line = first.line; line <= last.line; line++) {
    if (long && line === first.line + 2) {
      output += `${gutter("...")}\n`;
      line = last.line - 1;
    }
    const text = lines.lineOf(at.file, line).replaceAll("\t", " ");
    const from = line === first.line ? first.column - 1 : 0;
    const squiggle = "~".repeat(text.slice(from, line === last.line ? last.column - 1 : undefined).length);
    output += `${gutter(`${line}`)}${text}\n${gutter("")}${paint(style, " ".repeat(from) + squiggle)}\n`;
  }
  return output;
}

export function relativePath(file: string, folder = process.cwd()): string {
  return path.relative(folder, file).replaceAll(path.sep, "/");
}

function paint(style: Style, text: string): string {
  return `\u001b[${STYLES[style]}m${text}\u001b[0m`;
}
