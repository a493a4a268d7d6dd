// What verify found, for a person: errors first, and one line for all that have one cause.
import { groupBy } from "../schema/groups.js";
import { type Finding, list } from "../schema/verify/drift.js";
import { counted, visible } from "./text.js";

/** How many places a line names, of those that it stands for. */
const NAMED = { error: 10, warning: 3 } as const;

export function driftLines(findings: readonly Finding[], all: boolean): string[] {
  if (findings.length === 0) return ["The database matches the mapping."];
  const errors = findings.filter(({ severity }) => severity === "error");
  const warnings = findings.filter(({ severity }) => severity === "warning");
  const lines = [errors, warnings].flatMap((some) => (all ? some.map((one) => [one]) : grouped(some)));
  const total = `Found ${counted(errors.length, "error")} and ${counted(warnings.length, "warning")}.`;
  const isCut = lines.some((line) => line.length > 1);
  return [...lines.map((line) => visible(lineOf(line))), isCut ? `${total} Add --all for a line on each.` : total];
}

/** The largest groups come first, and those of one kind of warning stay together. */
function grouped(findings: readonly Finding[]): Finding[][] {
  const alike = groupBy(findings, (finding) => (finding.group ? JSON.stringify(finding.group) : finding));
  const lines = [...alike.values()].sort((a, b) => b.length - a.length);
  return [...groupBy(lines, ([first]) => first.severity === "warning" && first.kind).values()].flat();
}

function lineOf(findings: readonly Finding[]): string {
  const [{ severity, message, group }] = findings as [Finding];
  if (!group || findings.length === 1) return `${severity}: ${message}`;
  const named = findings.slice(0, NAMED[severity]).map(placeOf);
  const rest = findings.length > named.length ? ` and ${findings.length - named.length} more` : "";
  const advice = group.advice ? ` ${group.advice}` : "";
  return `${severity}: ${findings.length} ${group.text}: ${named.join(", ")}${rest}.${advice}`;
}

function placeOf({ table, columns, near }: Finding): string {
  const place = columns.length > 1 ? `${table} ${list(columns)}` : [table, ...columns].join(".");
  return near ? `${place} (${near})` : place;
}
