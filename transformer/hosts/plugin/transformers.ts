import type * as ts from "typescript";
import { transformDeclarations, transformSource } from "../../emit/tree.js";
import type { Emitter } from "../../emit/tree-emitter.js";
import { CODES } from "../../model/codes.js";
import type { Compilation } from "./compilation.js";
import { type Emit, isEmittedImport } from "./internals.js";
import { noteEmit } from "./loader-caches.js";

/** Fits both `before` and `afterDeclarations`. */
export type Transformer = <Root extends ts.SourceFile | ts.Bundle>(
  context: ts.TransformationContext,
) => (root: Root) => Root;

export function transformerOf(compilation: Pick<Compilation, "ts" | "program" | "planOf">): Transformer {
  const { ts } = compilation;
  return <Root extends ts.SourceFile | ts.Bundle>(context: ts.TransformationContext) => {
    const emitter: Emitter = { ts, context, isEmitted: (binding) => isEmittedImport(ts, context, binding) };
    function transform(file: ts.SourceFile): ts.SourceFile {
      expectAnalysed(compilation.program, file);
      const plan = compilation.planOf(file);
      if (!plan) return file;
      return (file.isDeclarationFile ? transformDeclarations : transformSource)(emitter, file, plan);
    }
    return (root: Root) =>
      (ts.isBundle(root)
        ? context.factory.updateBundle(root, root.sourceFiles.map(transform))
        : transform(root)) as Root;
  };
}

/** An `emit` that applies the plans, ahead of any other transformer. */
export function withTransformers(compilation: Compilation, emit: Emit): Emit {
  const transformer = transformerOf(compilation);
  return (file, write, token, only, others, forceDeclarations, ...rest) => {
    // A builder forces a .d.ts only to see whether a file's importers need emitting. A mapping is no reason for that,
    // but where .d.ts files are written it compares with those, and the two must agree.
    if (forceDeclarations && !compilation.emitsDeclarations)
      return emit(file, write, token, only, others, true, ...rest);
    noteEmit(compilation, file);
    const before = [transformer, ...(others?.before ?? [])];
    const afterDeclarations = [transformer, ...(others?.afterDeclarations ?? [])];
    return emit(file, write, token, only, { ...others, before, afterDeclarations }, forceDeclarations, ...rest);
  };
}

/** A plan holds positions, which mean nothing in another text. */
function expectAnalysed(program: ts.Program, file: ts.SourceFile): void {
  if (program.getSourceFile(file.fileName)?.text === file.text) return;
  throw new Error(
    `error TS${CODES["unsupported-host"].code}: inlaid was asked to transform ${file.fileName}, but the program that ` +
      'it was given lacks this file or has another version of it. Turn off "transpileOnly", and call the plugin anew ' +
      "with each program.",
  );
}
