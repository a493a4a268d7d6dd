// What a tsconfig can ask for and `inlaid build` cannot do. Building without it would look like success.
import { type Diagnostic, diagnostic } from "../../model/diagnostics.js";
import { ownEntries } from "../../read/plugin-options.js";
import { propertyOf, readPluginList, readSetting, type Setting } from "../../read/tsconfig.js";
import { isMeantForInlaid, placeOf } from "../options/stray-entries.js";

/** The options that make tsc print or write a report on its own work. */
const REPORTS = [
  "diagnostics",
  "explainFiles",
  "extendedDiagnostics",
  "generateCpuProfile",
  "generateTrace",
  "listEmittedFiles",
  "listFiles",
  "traceResolution",
];

export function refusals(tsconfig: string, options: object): Diagnostic[] {
  const { file, entries } = readPluginList(tsconfig);
  const own = ownEntries(entries, file);
  const others = entries.filter((entry) => !own.includes(entry) && !isMeantForInlaid(entry));
  const transformers = others.flatMap((entry) => propertyOf(entry, "transform") ?? []);
  const reports = REPORTS.filter((name) => Reflect.get(options, name));
  const mappers = readSetting(tsconfig, ["contentMappers"]);
  const refuse = (at: Setting | undefined, message: string): Diagnostic =>
    diagnostic("unsupported-host", placeOf(at), message);
  return [
    ...transformers.map((node) =>
      refuse(
        { file, node },
        `"inlaid build" runs no other transformer, so ${JSON.stringify(node.value)} would be left out. ` +
          "Build with ts-patch's tspc, on TypeScript 5 or 6.",
      ),
    ),
    ...reports.map((name) =>
      refuse(
        readSetting(tsconfig, ["compilerOptions", name]),
        `"inlaid build" has no "${name}". Take it out of the tsconfig, and run "tsc --noEmit --${name}" for that report.`,
      ),
    ),
    ...(mappers?.node.children?.length
      ? [refuse(mappers, '"inlaid build" runs no "contentMappers". Build with one of inlaid\'s bundler plugins.')]
      : []),
  ];
}
