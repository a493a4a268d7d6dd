import { isError, lineIndex } from "../../transformer/hosts/diagnostics/print.js";
import { analyseProject, type ProjectAnalysis } from "../../transformer/hosts/workspace/index.js";
import type { Location } from "../../transformer/model/location.js";
import { EXIT } from "../failure.js";
import { entitiesOf, type ProjectOptions, printDiagnostics } from "../project.js";
import { counted, printJson, printLines } from "../text.js";

export function check({ project, dialect, json }: ProjectOptions & { readonly json?: boolean }): number {
  const analysed = analyseProject(project, { dialect });
  const { diagnostics } = analysed.analysis;
  const errors = diagnostics.filter(isError).length;
  if (json) printJson({ diagnostics: described(analysed) });
  else {
    printDiagnostics(analysed, process.stdout);
    const warnings = diagnostics.length > errors ? ` and ${counted(diagnostics.length - errors, "warning")}` : "";
    const where = errors ? "" : ` in ${counted(entitiesOf(analysed).length, "entity", "entities")}`;
    printLines([`Found ${counted(errors, "error")}${warnings}${where}.`]);
  }
  return errors ? EXIT.found : EXIT.ok;
}

function described({ analysis, textOf }: ProjectAnalysis): object[] {
  const lines = lineIndex(textOf);
  function place({ file, start, end }: Location): object {
    if (!file) return {};
    const after = lines.positionOf(file, end);
    return { file, ...lines.positionOf(file, start), endLine: after.line, endColumn: after.column };
  }
  return analysis.diagnostics.map(({ code, severity, message, at, related }) => ({
    code,
    severity,
    message,
    ...place(at),
    related: related.map((other) => ({ message: other.message, ...place(other.at) })),
  }));
}
