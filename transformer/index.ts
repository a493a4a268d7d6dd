// The one entry that ts-patch, ttypescript, tsserver and build scripts load. Its arguments tell them apart.
import type * as ts from "typescript";
import { Compilation } from "./hosts/plugin/compilation.js";
import { attachDirectly, compilerOf, expectSameOptions } from "./hosts/plugin/direct.js";
import { editorPlugin } from "./hosts/plugin/editor.js";
import { attachToProgram } from "./hosts/plugin/program-transformer.js";
import { sessionOf } from "./hosts/plugin/session.js";
import { attachUnderTsPatch, attachUnderTtypescript } from "./hosts/plugin/source-transformer.js";
import type * as types from "./hosts/plugin/types.js";

/** What a host passes last. Only ts-patch names its `library`, and only it and ttypescript have `addDiagnostic`. */
interface Extras {
  readonly ts?: typeof ts;
  readonly library?: string;
  readonly addDiagnostic?: unknown;
}

type Arguments = [host?: ts.CompilerHost, entry?: object, extras?: Extras];

const unchanged: ts.TransformerFactory<ts.SourceFile> = () => (file) => file;
const NOTHING_TO_ADD = Object.assign(unchanged, { before: [], afterDeclarations: [], diagnostics: [] });

/** The plugin attaches to a program once, but is called again at each `emit` and for each of its entries. */
const attached = new WeakMap<ts.Program, { readonly compilation: Compilation; readonly answer: unknown }>();

/**
 * Resolves the mappings of a program and gives the transformers that emit them. Without `options`, those of the
 * program's tsconfig apply. In a tsconfig, name this module in `plugins` instead.
 *
 * @example
 * const transformers = inlaid(program, { naming: "snake_case" }, { ts });
 * const diagnostics = ts.getPreEmitDiagnostics(program); // has the mapping's errors
 * program.emit(undefined, undefined, undefined, false, transformers);
 */
function inlaid(program: ts.Program, options?: inlaid.Options, host?: { readonly ts: typeof ts }): inlaid.Transformers;
function inlaid(subject: ts.Program | { readonly typescript: typeof ts }, ...args: unknown[]): unknown {
  if (typeof subject === "object" && subject && "typescript" in subject) return editorPlugin(subject.typescript);
  if (typeof subject?.getTypeChecker !== "function") {
    throw new TypeError(
      'inlaid: the plugin needs the program. Remove "type" from its tsconfig entry, or call it as inlaid(program).',
    );
  }
  // Only a program transformer is given the compiler host, ahead of the rest.
  const transformsProgram = args.length === 3;
  const [host, entry, extras = {}] = (transformsProgram ? args : [undefined, ...args]) as Arguments;
  const isDirect = !transformsProgram && !extras.addDiagnostic;
  const earlier = attached.get(subject);
  if (earlier) {
    if (isDirect && entry) expectSameOptions(earlier.compilation, entry);
    return earlier.answer;
  }

  const compilation = new Compilation(extras.ts ?? compilerOf(subject), subject, entry, sessionOf(host));
  let answer: unknown = NOTHING_TO_ADD;
  if (transformsProgram) attachToProgram(compilation, host);
  else if (isDirect) answer = attachDirectly(compilation);
  else if (extras.library) attachUnderTsPatch(compilation);
  else answer = attachUnderTtypescript(compilation);
  attached.set(subject, { compilation, answer });
  return transformsProgram ? subject : answer;
}

// tsserver calls what `require` returns, where compiled ES imports call its `default`.
inlaid.default = inlaid;

declare namespace inlaid {
  type Options = types.Options;
  type Transformers = types.Transformers;
}

export = inlaid;
