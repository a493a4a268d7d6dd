// The plugin in a script that calls `program.emit` itself.
import fs from "node:fs";
import { createRequire } from "node:module";
import inlaid from "inlaid/transformer";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { layOut, programOf, shareDeclarations } from "../support/compile.mjs";
import { COMPILERS, PLUGIN } from "../support/project.mjs";

const require = createRequire(import.meta.url);
const ts = require("typescript");
const SOURCE = 'import { Entity, Id } from "inlaid"; @Entity export class LineItem { @Id id!: number }';

function emit(program, transformers) {
  const outputs = {};
  const write = (file, text) => (outputs[file.split("/").at(-1)] = text);
  program.emit(undefined, write, undefined, false, transformers);
  return outputs;
}

test("inlaid(program) finds the compiler that made the program, and the tsconfig's options", () => {
  for (const compiler of [ts, require(COMPILERS["ttypescript 4.9"].modules().typescript)]) {
    const { dir, program } = programOf(
      { "a.ts": SOURCE },
      { declaration: true, experimentalDecorators: true },
      compiler,
    );
    const plugins = [{ ...PLUGIN, naming: "snake_case" }];
    fs.writeFileSync(`${dir}/tsconfig.json`, JSON.stringify({ compilerOptions: { plugins } }));
    const outputs = emit(program, inlaid(program));
    assert.match(outputs["a.js"], '"line_item"');
    assert.match(outputs["a.d.ts"], /private static "inlaid:\d+:/);
  }
});

test("a program of relative paths, without a tsconfig, works too", () => {
  const dir = layOut({ "src/a.ts": SOURCE, "src/b.ts": SOURCE.replace("LineItem", "B").replace("@Id ", "") });
  process.chdir(dir);
  const options = { module: ts.ModuleKind.Node16, lib: ["lib.es5.d.ts"], declaration: true };
  const host = { ...shareDeclarations(ts, ts.createCompilerHost(options)), getCurrentDirectory: () => dir };
  const program = ts.createProgram(["src/a.ts", "./src/b.ts"], options, host);
  const transformers = inlaid(program);
  const outputs = emit(program, transformers);
  assert.match(outputs["a.js"], '"LineItem"');
  assert.match(outputs["a.d.ts"], "'key':'src/a#LineItem'");
  assert.is(transformers.diagnostics[0].file, program.getSourceFile("src/b.ts"));
});

test("the result is also one transformer, which works after another", () => {
  const { program } = programOf({ "a.ts": SOURCE.replace("!: number", " = 1") });
  const double = (context) => (file) => {
    const visit = (node) =>
      ts.isNumericLiteral(node) ? context.factory.createNumericLiteral(2) : ts.visitEachChild(node, visit, context);
    return visit(file);
  };
  const output = emit(program, { before: [double, inlaid(program, {}, { ts })] })["a.js"];
  assert.match(output, /id = 2;\s+static get \$inlaid/);
  assert.not.match(output, "require");
});

test("errors are in the result and among the program's own, and stop the emit under noEmitOnError", () => {
  const { program } = programOf({ "a.ts": SOURCE.replace("@Id ", "") }, { noEmitOnError: true });
  const transformers = inlaid(program, {}, { ts });
  for (const found of [transformers.diagnostics, ts.getPreEmitDiagnostics(program)]) {
    assert.equal(
      found.map(({ code, source, file, start, length }) => [code, source, file.text.slice(start, start + length)]),
      [[77601, "inlaid", "LineItem"]],
    );
  }
  assert.equal(emit(program, transformers), {});
});

test("a wrong option is an error without a place", () => {
  const [found] = inlaid(programOf({ "a.ts": SOURCE }).program, { nameing: "jpa" }).diagnostics;
  assert.equal([found.code, found.file], [77001, undefined]);
  assert.match(found.messageText, 'Did you mean "naming"?');
});

test("misuse says what to do", () => {
  const { program } = programOf({ "a.ts": SOURCE });
  assert.throws(() => inlaid({ naming: "jpa" }), /needs the program/);
  assert.throws(() => inlaid("tsconfig.json"), /needs the program/);
  const transformers = inlaid(program, { naming: "jpa" });
  assert.throws(() => inlaid(program, { naming: "snake_case" }), /with other options/);
  assert.throws(() => ts.transpileModule(SOURCE, { transformers }), /TS77002: .*lacks this file/);
});

test.run();
