import type ts from "typescript";
import { type ClassNode, excerpt, type FunctionNode } from "../syntax/nodes.js";

export type Primitive = string | number | boolean | null | undefined;

/** What an expression is known to be at compile time. `node` is the expression. */
export type Constant = { readonly node: ts.Node } & (
  | { readonly kind: "primitive"; readonly value: Primitive }
  | { readonly kind: "array"; readonly items: readonly Constant[] }
  | { readonly kind: "object"; readonly properties: ReadonlyMap<string, Property> }
  | { readonly kind: "class"; readonly declaration: ClassNode }
  | { readonly kind: "function"; readonly declaration: FunctionNode }
  /** A module, a namespace or an enum. */
  | { readonly kind: "namespace"; readonly declaration: ts.Node }
  | Unknown
);

export interface Property {
  readonly key: ts.Node;
  readonly value: Constant;
}

/** It is a value like the others, so that an object is still of use when a property that nobody reads is unknown. */
export interface Unknown {
  readonly kind: "unknown";
  readonly node: ts.Node;
  /** The innermost node that is not constant, and why. */
  readonly cause: ts.Node;
  readonly reason: string;
  /** The references that lead to the cause, outermost first. */
  readonly trace: readonly ts.Node[];
}

/** Evaluates expressions at compile time. */
export interface Constants {
  evaluate(expression: ts.Node): Constant;
  /** The items of an array literal, or the arguments of a call. */
  list(node: ts.Node, elements: readonly ts.Node[]): Constant;
  /** The name of a property, unless it is private, a symbol or computed at run time. */
  key(name: ts.Node): string | undefined;
  /** `node` is what picks the member. */
  member(node: ts.Node, owner: Constant, name: string): Constant;
}

export function primitive(node: ts.Node, value: Primitive): Constant {
  return { kind: "primitive", node, value };
}

export function unknown(node: ts.Node, reason: string, cause: ts.Node = node): Unknown {
  return { kind: "unknown", node, cause, reason, trace: [] };
}

/** An expression that cannot be evaluated, because of an operand if one is given. */
export function unfit(node: ts.Node, operand?: Constant): Constant {
  return operand?.kind === "unknown" ? operand : unknown(node, `${excerpt(node)} is only known at run time`);
}

/** A value as a reference to it gives it. */
export function through(reference: ts.Node, value: Constant): Constant {
  if (value.kind !== "unknown") return { ...value, node: reference };
  return { ...value, node: reference, trace: [reference, ...value.trace] };
}

/** The result of a binary operator that always evaluates both sides, or nothing for one that is not folded. */
export function fold(operator: string, left: Primitive, right: Primitive): Primitive {
  if (operator === "===") return left === right;
  if (operator === "!==") return left !== right;
  if (operator === "+" && (typeof left === "string" || typeof right === "string")) return `${left}${right}`;
  return typeof left === "number" && typeof right === "number" ? ARITHMETIC[operator]?.(left, right) : undefined;
}

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "|": (a, b) => a | b,
  "&": (a, b) => a & b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
