// The tsconfig's `paths`, which Node knows nothing of.
import { isBuiltin } from "node:module";
import path from "node:path";
import { propertiesOf, readSetting } from "../../../read/tsconfig.js";
import { readPaths, resolvePath } from "../../workspace/find-tsconfig.js";

/** The places to try for a bare specifier, in order. */
export type Aliases = (specifier: string) => string[];

export function readAliases(tsconfig: string): Aliases {
  const [baseUrl] = readPaths(tsconfig, ["compilerOptions", "baseUrl"]) ?? [];
  const setting = readSetting(tsconfig, ["compilerOptions", "paths"]);
  const folder = baseUrl ?? path.dirname(setting?.file ?? "");
  const rules = propertiesOf(setting?.node).map(([pattern, targets]) => {
    const [prefix = "", suffix] = String(pattern.value).split("*");
    const places = (targets.children ?? []).map(({ value }) => resolvePath(String(value), folder, tsconfig));
    return { prefix, suffix, places, rank: suffix === undefined ? Number.MAX_SAFE_INTEGER : prefix.length };
  });
  // As in the compiler, a pattern without a star wins, and then the longest prefix.
  rules.sort((a, b) => b.rank - a.rank);
  return (specifier) => {
    const rule = rules.find(({ prefix, suffix }) =>
      suffix === undefined
        ? specifier === prefix
        : specifier.startsWith(prefix) && specifier.slice(prefix.length).endsWith(suffix),
    );
    if (!rule) return baseUrl && !isBuiltin(specifier) ? [path.join(baseUrl, specifier)] : [];
    const starred = specifier.slice(rule.prefix.length, specifier.length - (rule.suffix?.length ?? 0));
    return rule.places.map((place) => place.replace("*", () => starred));
  };
}
