// What a host hands to the syntax-tree transformers.
import type * as ts from "typescript";

export type ImportBinding = ts.ImportClause | ts.NamespaceImport | ts.ImportSpecifier;

export interface Emitter {
  readonly ts: typeof ts;
  readonly context: ts.TransformationContext;
  /** Whether the compiler would write this binding of an import to JavaScript. */
  isEmitted(binding: ImportBinding): boolean;
}
