import path from "node:path";
import type ts from "typescript";
import type { Overlay } from "./compiler.js";

type ProgramFactory = (setUp: ts.CreateProgramOptions, overlay: Overlay) => ts.Program;

/** The compiler's own lib files, which every project shares, as under `tsc --build`. */
const libraries = new Map<string, ts.SourceFile | undefined>();

/** Makes one program after another, and parses a file again only when its text, its format or an option has changed. */
export function programFactory(compiler: typeof ts): ProgramFactory {
  const libraryFolder = path.posix.dirname(compiler.getDefaultLibFilePath({}).replaceAll("\\", "/"));
  let trees = new Map<string, ts.SourceFile | undefined>();
  let parsedWith = "";
  return (setUp, overlay) => {
    const host = compiler.createCompilerHost(setUp.options);
    layOver(host, overlay);
    const parse = host.getSourceFile;
    const options = JSON.stringify(setUp.options);
    const earlier = options === parsedWith ? trees : undefined;
    [trees, parsedWith] = [new Map(), options];
    // As in tsc, which leaves the comments of TypeScript files unparsed from 5.3 on.
    host.jsDocParsingMode = compiler.JSDocParsingMode?.ParseForTypeErrors;
    host.getSourceFile = (name, settings, onError) => {
      if (path.posix.dirname(name) === libraryFolder) {
        if (!libraries.has(name)) libraries.set(name, parse(name, settings, onError));
        return libraries.get(name);
      }
      const format = typeof settings === "object" ? settings.impliedNodeFormat : undefined;
      const old = earlier?.get(name);
      const unchanged = old && old.impliedNodeFormat === format && old.text === host.readFile(name);
      const file = unchanged ? old : parse(name, settings, onError);
      trees.set(name, file);
      return file;
    };
    return compiler.createProgram({ ...setUp, host });
  };
}

function layOver(host: ts.CompilerHost, { files, links }: Overlay): void {
  if (files.size === 0) return;
  const { readFile, fileExists, directoryExists, realpath } = host;
  const folders = new Set([...files.keys()].map(path.posix.dirname));
  for (const folder of folders) folders.add(path.posix.dirname(folder));
  function real(name: string): string {
    const [link = "", target = ""] = [...links].find(([from]) => name.startsWith(`${from}/`)) ?? [];
    return target + name.slice(link.length).replace(/\/$/, "");
  }
  host.readFile = (file) => files.get(real(file)) ?? readFile(file);
  host.fileExists = (file) => files.has(real(file)) || fileExists(file);
  host.directoryExists = (folder) => folders.has(real(folder)) || (directoryExists?.(folder) ?? true);
  host.realpath = (file) => (files.has(real(file)) ? real(file) : (realpath?.(file) ?? file));
}
