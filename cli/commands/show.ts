import path from "node:path";
import { lineIndex } from "../../transformer/hosts/diagnostics/print.js";
import { didYouMean } from "../../transformer/model/suggest.js";
import { entityLines } from "../entity-lines.js";
import { EXIT, Failure } from "../failure.js";
import { type ProjectOptions, type ResolvedEntity, soundProject } from "../project.js";
import { printJson, printLines } from "../text.js";

export function show(name: string | undefined, options: ProjectOptions & { readonly json?: boolean }): number {
  const { entities, textOf } = soundProject(options);
  const chosen = name === undefined ? entities : named(entities, name);
  if (options.json) {
    printJson({ entities: chosen.map(({ mapping, tableReason }) => ({ ...mapping, tableReason })) });
    return EXIT.ok;
  }
  const lines = lineIndex(textOf);
  const blocks = chosen.map((entity) => {
    const { file, start } = entity.declaration.at;
    return entityLines(entity, `${path.relative("", file)}:${lines.positionOf(file, start).line}`);
  });
  printLines(blocks.flatMap((block, index) => (index ? ["", ...block] : block)));
  return EXIT.ok;
}

/** Classes in different files may have one name, and then all of them are meant. */
function named(entities: readonly ResolvedEntity[], name: string): ResolvedEntity[] {
  const namesOf = ({ mapping }: ResolvedEntity): string[] => [mapping.name, mapping.className];
  const found = entities.filter((entity) => namesOf(entity).includes(name));
  if (found.length > 0) return found;
  const hint = didYouMean(name, entities.flatMap(namesOf)) || ' Run "inlaid show" to see them all.';
  throw new Failure(`No entity is named "${name}".${hint}`);
}
