// A host that reads the tsconfig itself needs no plugin entry, so one in the wrong place would cost only its options,
// and silently give other names than those that were meant.

import { isDeepStrictEqual } from "node:util";
import type { Node } from "jsonc-parser";
import { type Diagnostic, diagnostic } from "../../model/diagnostics.js";
import type { Location } from "../../model/location.js";
import { DEFAULT_OPTIONS } from "../../model/options.js";
import { type OptionsReading, ownEntries, readPluginOptions } from "../../read/plugin-options.js";
import { propertyOf, readPluginList, readSetting, type Setting } from "../../read/tsconfig.js";
import type { Config } from "../compilers/compiler.js";
import { withTheirReferences } from "../workspace/find-tsconfig.js";

export function strayEntries(tsconfig: string, config: Config, { options, entry }: OptionsReading): Diagnostic[] {
  const report = (at: Location, message: string): Diagnostic => diagnostic("invalid-plugin-option", at, message);
  const { file, entries } = readPluginList(tsconfig);
  const own = ownEntries(entries, file);
  const found = entries
    .filter((node) => isMeantForInlaid(node) && !own.includes(node))
    .map((node) => report(placeOf({ file, node }), 'The plugin\'s "name" and "transform" are "inlaid/transformer".'));

  const outside = readSetting(tsconfig, ["plugins"]);
  if (outside?.node.children?.some(isMeantForInlaid)) {
    found.push(report(placeOf(outside), 'Nothing reads "plugins" here. Move it into "compilerOptions".'));
  }

  const onlyListsOthers = config.rootFiles.length === 0 && config.references.length > 0;
  if (onlyListsOthers && !isDeepStrictEqual(options, DEFAULT_OPTIONS)) {
    const isHonoured = (other: string): boolean => isDeepStrictEqual(readPluginOptions(other).options, options);
    const message =
      "These options apply to no file, since this tsconfig only lists references, which inherit nothing from it. " +
      "Move the entry to the tsconfig that includes the entities.";
    if (!withTheirReferences(config.references).some(isHonoured)) found.push(report(entry, message));
  }
  return found;
}

export function isMeantForInlaid(entry: Node): boolean {
  return ["name", "transform"].some((key) => /^inlaid(?:\/|$)/.test(propertyOf(entry, key)?.value));
}

export function placeOf(setting: Setting | undefined): Location {
  const { offset = 0, length = 0 } = setting?.node ?? {};
  return { file: setting?.file ?? "", start: offset, end: offset + length };
}
