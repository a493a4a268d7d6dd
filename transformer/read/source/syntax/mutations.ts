import type ts from "typescript";
import { is, type Kinds, unwrap, walk } from "./nodes.js";

const MUTATING_METHOD = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;
const cache = new WeakMap<ts.SourceFile, readonly ts.Identifier[]>();

/** The names on the way to what a file visibly changes, such as the `x` of `x.a = 1`, `space.x.push(1)` or `Object.assign(x)`. */
export function mutatedIn(K: Kinds, file: ts.SourceFile): readonly ts.Identifier[] {
  const cached = cache.get(file);
  if (cached) return cached;

  const found: ts.Identifier[] = [];
  const add = (target: ts.Node): void => {
    const node = unwrap(K, target);
    if (is(node, K.PropertyAccessExpression) || is(node, K.ElementAccessExpression)) add(node.expression);
    const name = is(node, K.PropertyAccessExpression) ? node.name : node;
    if (is(name, K.Identifier)) found.push(name);
  };
  const addAssigned = (target: ts.Node): void => {
    if (is(target, K.ArrayLiteralExpression)) target.elements.forEach(addAssigned);
    else if (is(target, K.ObjectLiteralExpression)) target.properties.forEach(addAssigned);
    else if (is(target, K.PropertyAssignment)) addAssigned(target.initializer);
    else add(is(target, K.SpreadElement) || is(target, K.SpreadAssignment) ? target.expression : target);
  };
  walk(file, (node) => {
    if (is(node, K.BinaryExpression)) {
      const operator = node.operatorToken.kind;
      if (operator >= K.FirstAssignment && operator <= K.LastAssignment) addAssigned(node.left);
    } else if (is(node, K.DeleteExpression)) {
      add(node.expression);
    } else if (node.kind === K.PostfixUnaryExpression || is(node, K.PrefixUnaryExpression)) {
      const { operator, operand } = node as ts.PrefixUnaryExpression;
      if (operator === K.PlusPlusToken || operator === K.MinusMinusToken) add(operand);
    } else if (is(node, K.CallExpression) && is(node.expression, K.PropertyAccessExpression)) {
      if (MUTATING_METHOD.test(node.expression.name.text)) add(node.expression);
      else if (node.arguments[0] && node.expression.getText() === "Object.assign") add(node.arguments[0]);
    }
    return true;
  });
  cache.set(file, found);
  return found;
}
