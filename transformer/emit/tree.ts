// Applies a plan to a file's syntax tree, before the compiler's own transformers see it or after they made its .d.ts.
import type * as ts from "typescript";
import { MAPPING_KEY } from "../../runtime/format.js";
import type { FilePlan } from "../model/analysis.js";
import { type MappingMember, mappingMembers } from "./member.js";
import type { Emitter } from "./tree-emitter.js";
import { dropImports } from "./tree-imports.js";

/** The file without its mapping decorators and with its mappings. */
export function transformSource(emitter: Emitter, file: ts.SourceFile, plan: FilePlan): ts.SourceFile {
  const { ts, context } = emitter;
  const { factory } = context;
  // No two decorators and no two classes end in one place, and a node keeps its end when a transformer updates it.
  const decorators = new Set(plan.decorators.map((span) => span.end));
  const members = mappingMembers(plan.classes, file.text);
  const membersByEnd = new Map(members.map((member) => [member.plan.span.end, member]));
  const ends = [...decorators, ...membersByEnd.keys()].sort((a, b) => a - b);

  function visit(node: ts.Node): ts.Node | undefined {
    if (ts.isDecorator(node) && decorators.has(node.end)) return undefined;
    if (node.pos >= 0 && !containsAny(node, ends)) return node;
    const visited = ts.visitEachChild(node, visit, context);
    // The compiler knows a `declare` field by a flag that an update loses, and would define the field.
    if (ts.isPropertyDeclaration(visited)) Object.assign(visited, { flags: visited.flags | node.flags });
    const member = membersByEnd.get(node.end);
    return member && ts.isClassLike(visited) ? withMember(emitter, visited, getterOf(emitter, member)) : visited;
  }

  const statements = dropImports(emitter, ts.visitEachChild(file, visit, context).statements, plan.unusedImports);
  if (members.length > 0) {
    const caches = members.map(({ cache }) => factory.createVariableDeclaration(cache));
    statements.push(factory.createVariableStatement(undefined, caches));
  }
  return factory.updateSourceFile(file, ts.setTextRange(factory.createNodeArray(statements), file.statements));
}

/** The .d.ts with the member that describes each mapped class to projects downstream. */
export function transformDeclarations(emitter: Emitter, file: ts.SourceFile, plan: FilePlan): ts.SourceFile {
  const { ts, context } = emitter;
  const { factory } = context;
  const namesByEnd = new Map(plan.classes.map(({ span, libraryMember }) => [span.end, libraryMember]));

  function visit(node: ts.Node): ts.Node {
    if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) return ts.visitEachChild(node, visit, context);
    const name = namesByEnd.get(ts.getOriginalNode(node).end);
    if (!name || !ts.isClassDeclaration(node)) return node;
    const modifiers = factory.createModifiersFromModifierFlags(ts.ModifierFlags.Private | ts.ModifierFlags.Static);
    const key = factory.createStringLiteral(name);
    return withMember(
      emitter,
      node,
      factory.createPropertyDeclaration(modifiers, key, undefined, undefined, undefined),
    );
  }

  const visited = ts.visitEachChild(file, visit, context);
  if (plan.libraryType === undefined) return visited;
  const text = factory.createLiteralTypeNode(factory.createStringLiteral(plan.libraryType));
  const alias = factory.createTypeAliasDeclaration(undefined, MAPPING_KEY, undefined, text);
  // Without an export list, a .d.ts exports all that it declares.
  const exportNothing = factory.createExportDeclaration(undefined, false, factory.createNamedExports([]));
  return factory.updateSourceFile(visited, [...visited.statements, alias, exportNothing]);
}

/** Whether one of the sorted positions is inside a node or at its end. */
function containsAny({ pos, end }: ts.TextRange, positions: readonly number[]): boolean {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((positions[middle] ?? 0) <= pos) low = middle + 1;
    else high = middle;
  }
  return (positions[low] ?? Number.POSITIVE_INFINITY) <= end;
}

function withMember(
  { ts, context: { factory } }: Emitter,
  node: ts.ClassLikeDeclaration,
  member: ts.ClassElement,
): ts.ClassLikeDeclaration {
  const { modifiers, name, typeParameters, heritageClauses } = node;
  const members = ts.setTextRange(factory.createNodeArray([...node.members, member]), node.members);
  return ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration(node, modifiers, name, typeParameters, heritageClauses, members)
    : factory.updateClassExpression(node, modifiers, name, typeParameters, heritageClauses, members);
}

/** The tree of `memberText`. */
function getterOf({ ts, context: { factory } }: Emitter, { cache, json, shadowsJson }: MappingMember): ts.ClassElement {
  const owner = shadowsJson
    ? factory.createPropertyAccessExpression(factory.createIdentifier("globalThis"), "JSON")
    : factory.createIdentifier("JSON");
  const literal = ts.setEmitFlags(factory.createStringLiteral(json, true), ts.EmitFlags.NoAsciiEscaping);
  const parse = factory.createCallExpression(factory.createPropertyAccessExpression(owner, "parse"), undefined, [
    literal,
  ]);
  const filled = factory.createAssignment(factory.createIdentifier(cache), parse);
  const result = factory.createReturnStatement(factory.createLogicalOr(factory.createIdentifier(cache), filled));
  const modifiers = [factory.createModifier(ts.SyntaxKind.StaticKeyword)];
  return factory.createGetAccessorDeclaration(modifiers, MAPPING_KEY, [], undefined, factory.createBlock([result]));
}
