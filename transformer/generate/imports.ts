// How a generated file can import each mapped class, in the way that the project writes its imports.
import path from "node:path";
import type ts from "typescript";
import type { ClassDeclaration } from "../model/declarations.js";
import type { CompilerView } from "../read/compiler/view.js";
import { DECLARATION_FILE } from "../read/library/files.js";
import { classLocation } from "../read/source/syntax/class-names.js";
import { is, isClass, spelling, unwrap } from "../read/source/syntax/nodes.js";
import { relativeTo } from "./header.js";

export interface Import {
  readonly specifier: string;
  /** The export's name, and then the way through the namespaces in it. */
  readonly path: readonly string[];
}

interface Module {
  readonly specifier: string;
  /** A source file, or the specifier in an import. */
  readonly node: ts.Node;
}

interface Export {
  readonly path: readonly string[];
  readonly node: ts.Node;
}

type Extension = "ts" | "js" | "none";

const SOURCE = /\.([cm]?)[jt]sx?$/;
/** The value of `ModuleResolutionKind.Bundler`, in every compiler that has it. */
const BUNDLER = 100;

export class Imports {
  readonly #view: CompilerView;
  readonly #out: string;
  readonly #sources: readonly ts.SourceFile[];
  /** The specifiers that the project's own files import from. */
  readonly #specifiers: readonly ts.StringLiteral[];
  readonly #extension: Extension;
  readonly #exports = new Map<string, readonly Export[]>();

  constructor(view: CompilerView, out: string) {
    const K = view.SyntaxKind;
    // It gives the nodes their parents.
    view.checker();
    this.#view = view;
    this.#out = out;
    const names = view.fileNames.filter((name) => name !== out && !DECLARATION_FILE.test(name) && SOURCE.test(name));
    this.#sources = names.sort().flatMap((name) => view.file(name) ?? []);
    this.#specifiers = this.#sources
      .flatMap(({ statements }) => [...statements])
      .map((node) =>
        is(node, K.ImportDeclaration) || is(node, K.ExportDeclaration) ? node.moduleSpecifier : undefined,
      )
      .filter((node) => is(node, K.StringLiteral));
    this.#extension = this.#usualExtension();
  }

  /** Nothing for a class that no module within the project's reach exports. */
  of({ name, at }: ClassDeclaration): Import | undefined {
    const K = this.#view.SyntaxKind;
    const isDefinition = ({ node }: Export): boolean => {
      const held = is(node, K.VariableDeclaration) && node.initializer ? unwrap(K, node.initializer) : node;
      return isClass(K, held) && classLocation(K, held).start === at.start;
    };
    // A .d.ts has no class inside another, and describes a class expression apart from its variable.
    const isAround = ({ node }: Export): boolean => node.pos <= at.start && at.start < node.end;
    const isNamed = ({ node }: Export): boolean => spelling(K, node) === name;
    for (const module of this.#candidates(at.file)) {
      const inFile = this.#exportsOf(module).filter(({ node }) => node.getSourceFile().fileName === at.file);
      const found = DECLARATION_FILE.test(at.file)
        ? (inFile.find(isAround) ?? inFile.find(isNamed))
        : inFile.find(isDefinition);
      if (found) return { specifier: module.specifier, path: found.path };
    }
    return undefined;
  }

  /** A class of the project comes from its own file, and a package's through an entry that the project already uses. */
  *#candidates(file: string): Iterable<Module> {
    const own = (node: ts.SourceFile): Module => ({ node, specifier: this.#specifierFor(node.fileName) });
    const source = DECLARATION_FILE.test(file) ? undefined : this.#view.file(file);
    if (source) {
      yield own(source);
      return;
    }
    for (const node of this.#specifiers) if (!/^[.#]/.test(node.text)) yield { node, specifier: node.text };
    for (const node of this.#specifiers) {
      const target = path.join(path.dirname(node.getSourceFile().fileName), node.text);
      if (/^[.#]/.test(node.text)) yield { node, specifier: node.text[0] === "#" ? node.text : this.#relative(target) };
    }
    yield* this.#sources.map(own);
  }

  #exportsOf({ specifier, node }: Module): readonly Export[] {
    let found = this.#exports.get(specifier);
    if (!found) {
      const symbol = this.#view.checker().getSymbolAtLocation(node);
      found = symbol ? this.#exportsIn(symbol, [], new Set([symbol])) : [];
      // The nearest of several ways to a class comes first, whatever order the compiler lists them in.
      const rank = ({ path }: Export): string => `${path.length}${+(path[0] === "default")}${path}`;
      this.#exports.set(specifier, (found = found.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1))));
    }
    return found;
  }

  #exportsIn(module: ts.Symbol, within: readonly string[], seen: Set<ts.Symbol>): Export[] {
    const view = this.#view;
    const { SyntaxKind: K, SymbolFlags } = view;
    const checker = view.checker();
    return checker.getExportsOfModule(module).flatMap((exported) => {
      const isAlias = (exported.flags & SymbolFlags.Alias) !== 0;
      if (isAlias && view.declarationsOf(exported).some((node) => isTypeOnly(view, node))) return [];
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      const path = [...within, exported.name];
      const own = view
        .declarationsOf(symbol)
        .filter((node) => isClass(K, node) || (is(node, K.VariableDeclaration) && holdsClass(view, node)));
      const isNamespace = (symbol.flags & SymbolFlags.ValueModule) !== 0 && !seen.has(symbol);
      return [
        ...own.map((node) => ({ path, node })),
        ...(isNamespace ? this.#exportsIn(symbol, path, seen.add(symbol)) : []),
      ];
    });
  }

  #usualExtension(): Extension {
    const relative = this.#specifiers.map(({ text }) => text).filter((text) => text.startsWith("."));
    if (relative.some((text) => /\.[cm]?tsx?$/.test(text))) return "ts";
    const bare = relative.filter((text) => !/\.([cm]?jsx?|json|css|svg)$/.test(text));
    if (relative.length > 0) return bare.length * 2 > relative.length ? "none" : "js";
    const options: ts.CompilerOptions = this.#view.options;
    if (options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions) return "ts";
    return options.moduleResolution === BUNDLER ? "none" : "js";
  }

  #specifierFor(file: string): string {
    const relative = this.#relative(file);
    if (this.#extension === "ts") return relative;
    return relative.replace(SOURCE, (_, format) => (format || this.#extension === "js" ? `.${format}js` : ""));
  }

  #relative(target: string): string {
    const relative = relativeTo(this.#out, target);
    return /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}`;
  }
}

function isTypeOnly({ SyntaxKind: K }: CompilerView, node: ts.Node): boolean {
  return is(node, K.ExportSpecifier) && (node.isTypeOnly || node.parent.parent.isTypeOnly);
}

/** A function that makes classes, such as a mixin, is none itself. */
function holdsClass({ SyntaxKind: K }: CompilerView, { initializer }: ts.VariableDeclaration): boolean {
  return !initializer || isClass(K, unwrap(K, initializer));
}
