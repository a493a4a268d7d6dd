import { driftOf } from "../../schema/verify/index.js";
import { checkUrl, withDatabase } from "../drivers/index.js";
import { EXIT, Failure } from "../failure.js";
import { type ProjectOptions, soundProject } from "../project.js";
import { counted, printJson, printLines, visible } from "../text.js";

interface VerifyOptions extends ProjectOptions {
  readonly url?: string;
  readonly json?: boolean;
}

export async function verify({ url, json, project }: VerifyOptions): Promise<number> {
  checkUrl(url);
  const { mappings } = soundProject({ project });
  if (mappings.length === 0) throw new Failure("There is nothing to compare the database with.");

  const drift = await withDatabase({ url, project }, "read", ({ dialect, query }) => driftOf(mappings, dialect, query));
  const verdict =
    drift.length > 0 ? `Found ${counted(drift.length, "difference")}.` : "The database matches the mapping.";
  if (json) printJson({ drift });
  else printLines([...drift.map(({ message }) => visible(message)), verdict]);
  return drift.length > 0 ? EXIT.found : EXIT.ok;
}
