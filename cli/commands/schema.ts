import type { SchemaOptions } from "../../schema/layout/index.js";
import { schemaStatements } from "../../schema/statements.js";
import { EXIT } from "../failure.js";
import { requireDialect } from "../options.js";
import { type ProjectOptions, soundProject } from "../project.js";

export function schema(given: ProjectOptions & SchemaOptions): number {
  const { mappings, options } = soundProject(given);
  const statements = schemaStatements(mappings, requireDialect(options.dialect), given);
  process.stdout.write(statements.map((statement) => `${statement};\n`).join("\n"));
  return EXIT.ok;
}
