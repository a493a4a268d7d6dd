// Hooks `import`. The hooks suit both of Node's ways: in the program's thread, or on Node 20 in a thread of their own.
import { fileURLToPath, pathToFileURL } from "node:url";
import type { NodeSources } from "./sources.js";

interface Context {
  readonly parentURL?: string;
  readonly conditions?: Iterable<string>;
}

interface Loaded {
  readonly format: string;
  readonly source: string | null;
  readonly shortCircuit: true;
}

export interface Hooks {
  resolve<T>(specifier: string, context: Context, next: (specifier: string, context: Context) => T): T;
  load<T>(url: string, context: Context, next: (url: string, context: Context) => T): T | Loaded;
}

export function hooksOf(sources: NodeSources): Hooks {
  let entry: string | undefined;
  return {
    resolve(specifier, context, next) {
      if (isRequire(context)) return next(specifier, context);
      const [, written = "", suffix = ""] = /^(.[^?#]*)(.*)$/s.exec(specifier) ?? [];
      if (context.parentURL === undefined) entry = fileOf(written);
      const found = sources.resolve(fileOf(written) ?? written, fileOf(context.parentURL));
      return next(found ? pathToFileURL(found).href + suffix : specifier, context);
    },
    load(url, context, next) {
      const file = isRequire(context) ? undefined : fileOf(url);
      if (file === undefined || !sources.compiles(file)) return next(url, context);
      const format = sources.formatOf(file);
      if (format === "module") return { format, source: sources.javaScriptOf(file, format), shortCircuit: true };
      // Given the source of a CommonJS module, Node would run it with only part of `require`.
      if (file === entry) return { format, source: null, shortCircuit: true };
      return { format: "module", source: facadeOf(file, sources.javaScriptOf(file, format)), shortCircuit: true };
    },
  };
}

/** Hooks in the program's thread are asked about `require` too, which has its own. */
function isRequire({ conditions = [] }: Context): boolean {
  return [...conditions].includes("require");
}

function fileOf(url: string | undefined): string | undefined {
  return url?.startsWith("file:") ? fileURLToPath(url) : undefined;
}

/** An ES module that requires a file and has its exports, which Node would look for in the TypeScript in vain. */
function facadeOf(file: string, compiled: string): string {
  const assigned = compiled.matchAll(/\bexports(?:\.([\p{ID_Continue}$]+) =|, "([^"\\\n]+)")/gu);
  const names = new Set(Array.from(assigned, ([, plain, quoted]) => JSON.stringify(plain ?? quoted)));
  names.delete('"default"');
  const starred = compiled.matchAll(/^(?:\w+\.)?__exportStar\(require\((.*)\), exports\);/gm);
  return [
    'import { createRequire } from "node:module";',
    `const all = createRequire(import.meta.url)(${JSON.stringify(file)});`,
    "export default all;",
    ...[...names].map((name, index) => `const _${index} = all?.[${name}]; export { _${index} as ${name} };`),
    ...Array.from(starred, ([, specifier]) => `export * from ${specifier};`),
  ].join("\n");
}
