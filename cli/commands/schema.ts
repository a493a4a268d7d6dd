import { DIALECT_NAMES } from "../../schema/dialects/index.js";
import type { SchemaOptions } from "../../schema/layout/index.js";
import { schemaStatements } from "../../schema/statements.js";
import { EXIT, Failure } from "../failure.js";
import { type ProjectOptions, soundProject } from "../project.js";

export function schema(given: ProjectOptions & SchemaOptions): number {
  const { mappings, options } = soundProject(given);
  if (!options.dialect) {
    throw new Failure(
      `Name the database with --dialect ${DIALECT_NAMES.join("|")}, or in the plugin's "dialect" option.`,
    );
  }
  const statements = schemaStatements(mappings, options.dialect, given);
  process.stdout.write(statements.map((statement) => `${statement};\n`).join("\n"));
  return EXIT.ok;
}
