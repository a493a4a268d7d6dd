// Decorators and lookups are typed, so the compiler finds some of the mistakes that we find. One mistake gives one
// error: ours where it says more, and the compiler's where ours only follows from it.
import type { Span } from "../../model/analysis.js";
import { CODES, type Problem } from "../../model/codes.js";
import type { Diagnostic } from "../../model/diagnostics.js";

/** An error of the compiler's own, in the same file as the diagnostic that it is compared with. */
export interface CompilerError extends Span {
  readonly code: number;
}

/** The compiler's ways to say that an argument fits no signature, or that a decorator does not fit its place. */
const MISFITS = new Set([
  1206, 1207, 1238, 1239, 1240, 1241, 1249, 1270, 1271, 1329, 2322, 2345, 2353, 2554, 2555, 2559, 2560, 2561, 2575,
  2739, 2740, 2741, 2769, 2820,
]);

/** Its ways to say that a name stands for no value. */
const UNKNOWN_NAMES = new Set([2304, 2339, 2551, 2552, 2662, 2663, 2693]);

/** Its ways to say that an import finds no module, or no export of a name. */
const UNKNOWN_MODULES = new Set([2307, 2792, 2834, 2835]);
const UNKNOWN_EXPORTS = new Set([2305, 2459, 2460, 2614, 2724]);

const ABOUT_USE = codesOf(
  "not-constant",
  "invalid-argument",
  "misplaced-decorator",
  "invalid-lookup",
  "invalid-converter",
  "invalid-callback",
);
const ABOUT_TYPES = codesOf("unresolvable-class", "unmappable-type", "invalid-target");

function codesOf(...problems: Problem[]): Set<number> {
  return new Set(problems.map((problem) => CODES[problem].code));
}

/** Whether a diagnostic of ours is of a kind that can take the place of one of the compiler's. */
export function canExplain(own: Diagnostic): boolean {
  return ABOUT_USE.has(own.code);
}

/** Whether ours reports the same mistake as the compiler's error, and better. `decorators` are those of the file. */
export function explains(own: Diagnostic, error: CompilerError, decorators: readonly Span[]): boolean {
  if (!canExplain(own) || !MISFITS.has(error.code)) return false;
  return overlap(own.at, error) || decorators.some((span) => overlap(span, own.at) && overlap(span, error));
}

/** Whether ours is only a consequence of the compiler's error. `text` is that of the file. */
export function followsFrom(own: Diagnostic, error: CompilerError, text = ""): boolean {
  if (!canExplain(own) && !ABOUT_TYPES.has(own.code)) return false;
  // What is wrong with a field's type is reported on its name.
  const annotation = ABOUT_TYPES.has(own.code) ? /^[?!]?\s*:[^;=\n}]*/.exec(text.slice(own.at.end)) : null;
  const subject = { start: own.at.start, end: own.at.end + (annotation?.[0].length ?? 0) };
  if (UNKNOWN_NAMES.has(error.code)) return overlap(subject, error);
  const missing = namesLeftUnbound(error, text);
  return wordsOf(text.slice(subject.start, subject.end)).some((word) => missing.includes(word));
}

/** The names that an import fails to bind because of an error. */
function namesLeftUnbound({ code, start, end }: CompilerError, text: string): string[] {
  if (UNKNOWN_EXPORTS.has(code)) return wordsOf(text.slice(start, end) + (/^\s+as\s+\S+/.exec(text.slice(end)) ?? ""));
  const clause = UNKNOWN_MODULES.has(code) ? /\bimport\b([^;"']*)\bfrom\s*$/.exec(text.slice(0, start)) : null;
  return wordsOf(clause?.[1] ?? "");
}

function wordsOf(text: string): string[] {
  return (text.match(/[\p{ID_Continue}$]+/gu) ?? []).filter((word) => word !== "as" && word !== "type");
}

function overlap(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}
