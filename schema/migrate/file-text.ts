// A plan as the text of a migration file.
import type { Note, Step } from "./dialect.js";
import { migrationDialectOf } from "./dialects.js";
import { firstLineOf, type Origin } from "./history.js";

const WIDTH = 117;
const HEADINGS: Readonly<Record<Note["kind"], string>> = {
  loss: "LOSES DATA: ",
  risk: "CAN FAIL: ",
  "by-hand": "TO DO: ",
  remark: "",
};

export function migrationText(origin: Origin, steps: readonly Step[]): string {
  const usage = `Run by "inlaid migrate apply", or by: ${migrationDialectOf(origin.dialect).client}`;
  const paragraphs = steps.map(({ notes = [], statements = [] }) => [
    ...notes.flatMap(({ kind, text }) => comment(HEADINGS[kind] + text)),
    ...statements.map(terminated),
  ]);
  return `${[[firstLineOf(origin), ...comment(usage)], ...paragraphs].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** A name in the text may hold a line break, which would end the comment. */
function comment(text: string): string[] {
  const lines = text.replace(/[\p{Cc}\s]+/gu, " ").match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)|\\S+`, "g")) ?? [];
  return lines.map((line) => `-- ${line}`);
}

/** The user's own SQL at the end of a statement may end in a comment, which would swallow the semicolon. */
function terminated(statement: string): string {
  return /(?:--|#).*$/.test(statement) ? `${statement}\n;` : `${statement};`;
}
