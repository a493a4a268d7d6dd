// Questions about syntax alone, which cost no checker work.
import type ts from "typescript";
import type { Location } from "../../../model/location.js";

export type Kinds = typeof ts.SyntaxKind;

/** The nodes that the reader looks into. Testing `kind` narrows among them. */
export type Known =
  | ts.ArrayLiteralExpression
  | ts.ArrayTypeNode
  | ts.ArrowFunction
  | ts.AsExpression
  | ts.AwaitExpression
  | ts.BinaryExpression
  | ts.BindingElement
  | ts.Block
  | ts.BooleanLiteral
  | ts.CallExpression
  | ts.ClassDeclaration
  | ts.ClassExpression
  | ts.ComputedPropertyName
  | ts.ConditionalExpression
  | ts.ConditionalTypeNode
  | ts.ConstructorDeclaration
  | ts.Decorator
  | ts.DeleteExpression
  | ts.ElementAccessExpression
  | ts.EnumDeclaration
  | ts.EnumMember
  | ts.ExportAssignment
  | ts.ExportDeclaration
  | ts.ExportSpecifier
  | ts.ExpressionWithTypeArguments
  | ts.FunctionDeclaration
  | ts.FunctionExpression
  | ts.GetAccessorDeclaration
  | ts.HeritageClause
  | ts.Identifier
  | ts.ImportDeclaration
  | ts.ImportEqualsDeclaration
  | ts.ImportTypeNode
  | ts.IndexedAccessTypeNode
  | ts.IntersectionTypeNode
  | ts.LiteralTypeNode
  | ts.MethodDeclaration
  | ts.ModuleDeclaration
  | ts.NamedImports
  | ts.NamespaceImport
  | ts.NewExpression
  | ts.NonNullExpression
  | ts.NoSubstitutionTemplateLiteral
  | ts.NullLiteral
  | ts.NumericLiteral
  | ts.ObjectLiteralExpression
  | ts.ParameterDeclaration
  | ts.ParenthesizedExpression
  | ts.ParenthesizedTypeNode
  | ts.PrefixUnaryExpression
  | ts.PrivateIdentifier
  | ts.PropertyAccessExpression
  | ts.PropertyAssignment
  | ts.PropertyDeclaration
  | ts.PropertySignature
  | ts.QualifiedName
  | ts.ReturnStatement
  | ts.SatisfiesExpression
  | ts.SetAccessorDeclaration
  | ts.ShorthandPropertyAssignment
  | ts.SourceFile
  | ts.SpreadAssignment
  | ts.SpreadElement
  | ts.StringLiteral
  | ts.TemplateExpression
  | ts.TupleTypeNode
  | ts.TypeAliasDeclaration
  | ts.TypeAssertion
  | ts.TypeLiteralNode
  | ts.TypeOperatorNode
  | ts.TypeParameterDeclaration
  | ts.TypeQueryNode
  | ts.TypeReferenceNode
  | ts.UnionTypeNode
  | ts.VariableDeclaration;

export type ClassNode = ts.ClassDeclaration | ts.ClassExpression;
export type FunctionNode = ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction;

/** For a `switch` on the kind, whose `default` takes the nodes that are not known. */
export function known(node: ts.Node): Known {
  return node as Known;
}

export function is<Kind extends Known["kind"]>(
  node: ts.Node | undefined,
  kind: Kind,
): node is Extract<Known, { kind: Kind }> {
  return node?.kind === kind;
}

export function isClass(K: Kinds, node: ts.Node | undefined): node is ClassNode {
  return is(node, K.ClassDeclaration) || is(node, K.ClassExpression);
}

export function isFunction(K: Kinds, node: ts.Node | undefined): node is FunctionNode {
  return is(node, K.FunctionDeclaration) || is(node, K.FunctionExpression) || is(node, K.ArrowFunction);
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (node as ts.HasModifiers).modifiers?.some((modifier) => modifier.kind === kind) ?? false;
}

export function nameOf(node: ts.Node): ts.Node | undefined {
  return (node as ts.NamedDeclaration).name;
}

/** The text of an identifier, or of the one that names a declaration. */
export function spelling(K: Kinds, node: ts.Node): string | undefined {
  const name = nameOf(node) ?? node;
  return is(name, K.Identifier) ? name.text : undefined;
}

/** Whether a declaration only describes something that is defined elsewhere. */
export function isAmbient(K: Kinds, node: ts.Node): boolean {
  if (is(node, K.SourceFile)) return node.isDeclarationFile;
  return hasModifier(node, K.DeclareKeyword) || isAmbient(K, node.parent);
}

/** Whether a node gives the value of its `expression` unchanged. */
export function isWrapper(K: Kinds, node: ts.Node): node is ts.Node & { readonly expression: ts.Expression } {
  switch (node.kind) {
    case K.ParenthesizedExpression:
    case K.AsExpression:
    case K.SatisfiesExpression:
    case K.NonNullExpression:
    case K.TypeAssertionExpression:
    case K.ExpressionWithTypeArguments:
      return true;
    default:
      return false;
  }
}

export function unwrap(K: Kinds, node: ts.Node): Known {
  return isWrapper(K, node) ? unwrap(K, node.expression) : known(node);
}

/** The outermost of the wrappers around an expression, or the expression. */
export function withWrappers(K: Kinds, node: ts.Node): ts.Node {
  return isWrapper(K, node.parent) ? withWrappers(K, node.parent) : node;
}

export function extendsClause(K: Kinds, node: ClassNode): ts.ExpressionWithTypeArguments | undefined {
  return node.heritageClauses?.find((clause) => clause.token === K.ExtendsKeyword)?.types[0];
}

/**
 * Visits a tree in the order of its text, and skips what is inside a node for which `enter` gives false. It keeps its
 * own stack, as generated code has chains of operators that are longer than the call stack is deep.
 */
export function walk(root: ts.Node, enter: (node: ts.Node) => boolean): void {
  const stack = [root];
  const children: ts.Node[] = [];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (enter(node)) node.forEachChild(collect);
    for (let child = children.pop(); child; child = children.pop()) stack.push(child);
  }
}

/** The expression that a function returns, if it returns in just one place. */
export function soleReturn(K: Kinds, { body }: FunctionNode): ts.Node | undefined {
  if (!is(body, K.Block)) return body;
  const returns: ts.ReturnStatement[] = [];
  walk(body, (node) => {
    if (is(node, K.ReturnStatement)) returns.push(node);
    return !is(node, K.ReturnStatement) && !(node as ts.MethodDeclaration).body && !isClass(K, node);
  });
  return returns.length === 1 ? returns[0]?.expression : undefined;
}

/** Which argument a parameter takes. A `this` parameter takes none. */
export function positionOf(K: Kinds, parameter: ts.ParameterDeclaration): number {
  return parameter.parent.parameters.filter((other) => spelling(K, other) !== "this").indexOf(parameter);
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  let node: ts.Node | undefined = inner;
  while (node && node !== outer) node = node.parent;
  return node === outer;
}

export function locate(node: ts.Node): Location {
  const file = node.getSourceFile();
  return { file: file.fileName, start: node.getStart(file), end: node.end };
}

/** A node's text for a message: on one line, and cut where it is long. */
export function excerpt(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

/** TypeScript 7 has renamed the property. */
export function defaultOf(
  parameter: ts.TypeParameterDeclaration & { defaultType?: ts.TypeNode },
): ts.TypeNode | undefined {
  return parameter.default ?? parameter.defaultType;
}
