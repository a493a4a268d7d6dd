// Hooks `require`. Node 20 has no public way to, so this replaces the same methods as every other loader does.
import fs from "node:fs";
import Module from "node:module";
import type { NodeSources } from "./sources.js";

interface Loading {
  readonly filename: string | null;
  _compile(code: string, file: string, format?: string): unknown;
}

interface Internals {
  readonly prototype: Loading;
  readonly _extensions: Record<string, ((module: Loading, file: string) => void) | undefined>;
  _resolveFilename(specifier: string, parent: Loading | null | undefined, ...rest: unknown[]): string;
}

const internals = Module as unknown as Internals;

export function hasTypeScriptLoader(): boolean {
  return internals._extensions[".ts"] !== undefined;
}

/** Shows a file to the loader for TypeScript, and drops what it makes of it. */
export function loadWithoutRunning(file: string): void {
  const module = Object.assign(new Module(file), { filename: file, _compile: () => undefined });
  try {
    internals._extensions[".ts"]?.(module, file);
  } catch {
    // What is wrong with the file is reported if the program loads it.
  }
}

export function hookRequire(sources: NodeSources): void {
  const { _resolveFilename, _extensions, prototype } = internals;
  internals._resolveFilename = function (specifier, parent, ...rest) {
    const found = sources.resolve(specifier, parent?.filename ?? undefined);
    return _resolveFilename.call(this, found ?? specifier, parent, ...rest);
  };

  const { _compile } = prototype;
  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    _extensions[extension] ??= (module, file) => {
      if (!sources.compiles(file)) return void module._compile(fs.readFileSync(file, "utf8"), file);
      const format = sources.formatOf(file);
      _compile.call(module, sources.javaScriptOf(file, format), file, format);
    };
  }

  // Another loader reads and compiles a file by itself, whether it came before us or after. They all end here.
  prototype._compile = function (code, file, format) {
    const isMapped = sources.compiles(file) && sources.project.isMapped(file);
    if (!isMapped) return _compile.call(this, code, file, format);
    const wanted = format?.startsWith("module") ? "module" : "commonjs";
    return _compile.call(this, sources.javaScriptOf(file, wanted), file, wanted);
  };
}
