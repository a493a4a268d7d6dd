// One walk over a file, which gathers every node that the reader may have a question about.
import type ts from "typescript";
import type { CompilerView } from "../../compiler/view.js";
import { importsOf } from "./imports.js";
import { type ClassNode, is, known, nameOf, unwrap, walk } from "./nodes.js";

export interface Outline {
  readonly classes: readonly ClassNode[];
  readonly decorators: readonly ts.Decorator[];
  /** The identifiers in expressions that are spelt like an import, or like a variable that may rename one. */
  readonly references: readonly ts.Identifier[];
}

const cache = new WeakMap<ts.SourceFile, Outline>();

export function outlineOf(view: CompilerView, file: ts.SourceFile): Outline {
  const cached = cache.get(file);
  if (cached) return cached;

  const K = view.SyntaxKind;
  const classes: ClassNode[] = [];
  const decorators: ts.Decorator[] = [];
  const identifiers: ts.Identifier[] = [];
  const watched = new Set(importsOf(view, file).keys());
  const mayRename = (value: ts.Node): boolean => {
    const node = unwrap(K, value);
    if (is(node, K.PropertyAccessExpression)) return mayRename(node.expression);
    if (is(node, K.Identifier)) return watched.has(node.text);
    return is(node, K.AwaitExpression) && (node.expression as ts.CallExpression).expression?.kind === K.ImportKeyword;
  };
  const watch = (name: ts.BindingName): void => {
    if (is(name, K.Identifier)) watched.add(name.text);
    else for (const element of name.elements) if (is(element, K.BindingElement) && element.name) watch(element.name);
  };

  walk(file, (child) => {
    const node = known(child);
    switch (node.kind) {
      case K.Identifier:
        if (isReference(view, node)) identifiers.push(node);
        return false;
      case K.ImportDeclaration:
      case K.TypeAliasDeclaration:
        return false;
      case K.ExportDeclaration:
        return !node.moduleSpecifier && !node.isTypeOnly;
      case K.HeritageClause:
        return node.token === K.ExtendsKeyword;
      case K.ClassDeclaration:
      case K.ClassExpression:
        classes.push(node);
        return true;
      case K.Decorator:
        decorators.push(node);
        return true;
      case K.VariableDeclaration:
        if (node.initializer && mayRename(node.initializer)) watch(node.name);
        return true;
      default:
        return child.kind !== K.InterfaceDeclaration && (child.kind < K.FirstTypeNode || child.kind > K.LastTypeNode);
    }
  });

  const outline = { classes, decorators, references: identifiers.filter(({ text }) => watched.has(text)) };
  cache.set(file, outline);
  return outline;
}

/** False for an identifier that declares a name, or picks a property. */
function isReference({ SyntaxKind: K }: CompilerView, node: ts.Identifier): boolean {
  const parent = known(node.parent);
  switch (parent.kind) {
    case K.ShorthandPropertyAssignment:
      return true;
    case K.ExportSpecifier:
      return !parent.isTypeOnly && (parent.propertyName ?? parent.name) === node;
    case K.QualifiedName:
      return parent.left === node;
    case K.BindingElement:
      return parent.initializer === node;
    default:
      return nameOf(parent) !== node;
  }
}
