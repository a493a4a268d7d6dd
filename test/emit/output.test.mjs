// What compiled classes do when they run.
import fs from "node:fs";
import { createRequire, SourceMap } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, loadModel, programOf } from "../support/compile.mjs";
import { toolchain } from "../support/toolchain.mjs";

const require = createRequire(import.meta.url);
const { columnOf, isEntity, mappingOf, tableOf } = require("inlaid");
const IMPORT = 'import { Column, Entity, Id, ManyToOne, MappedSuperclass, Table, tableOf } from "inlaid";\n';

test("a mapping is a read-only, hidden member, parsed once", () => {
  const { A } = loadModel({ "a.ts": `${IMPORT} @Entity export class A { @Id id!: number }` });
  Object.freeze(A);
  assert.is(mappingOf(A), mappingOf(new A()));
  assert.equal(Object.keys(A), []);
  assert.is(Object.getOwnPropertyDescriptor(A, "$inlaid").set, undefined);
  assert.not(isEntity(class extends A {}));
});

test("static initialisers and other decorators can look the class up", () => {
  const source = `${IMPORT}
    export const seen: string[] = [];
    function note(target: any, ..._: unknown[]): any { seen.push(tableOf(target).name); }
    @note @Entity @Table("T") export class A { @Id id!: number; static table: string = tableOf(this).name }`;
  for (const options of [{}, { target: "es2017" }]) {
    const { A, seen } = loadModel({ "a.ts": source }, {}, options);
    assert.equal([A.table, seen], ["T", ["T"]]);
  }
  const legacy = loadModel({ "a.ts": source.replace("(this)", "(A)") }, {}, { experimentalDecorators: true });
  assert.equal([legacy.A.table, legacy.seen], ["T", ["T"]]);
});

test("the file's own names do not disturb the getter", () => {
  const { A } = loadModel({ "a.ts": `${IMPORT} @Entity export class A { @Id id!: number } const JSON = 1;` });
  assert.is(tableOf(A).name, "A");
});

test("a later transformer finds a field's text, comment, type and class, though its decorators are gone", () => {
  const ts = require("typescript");
  const { program } = programOf({
    "a.ts": `${IMPORT} @Entity export class A {
      /** The key. @example 1 */ @Id id!: number;
      constructor(@Column("N") public name: string) {}
    }`,
  });
  const seen = [];
  const later = (context) => (file) => {
    const visit = (node) => {
      if (ts.isPropertyDeclaration(node) || ts.isParameter(node)) {
        const type = program.getTypeChecker().typeToString(program.getTypeChecker().getTypeAtLocation(node));
        const tags = ts.getJSDocTags(node).map(({ tagName }) => tagName.text);
        const owner = ts.findAncestor(node, ts.isClassDeclaration).name.text;
        seen.push([node.getText().split(" ").at(-1), type, tags, owner, ts.getDecorators(node)?.length ?? 0]);
      }
      return ts.visitEachChild(node, visit, context);
    };
    return visit(file);
  };
  const { before } = require("inlaid/transformer")(program, {}, { ts });
  program.emit(undefined, () => {}, undefined, false, { before: [before, later].flat() });
  assert.equal(seen, [
    ["number;", "number", ["example"], "A", 0],
    ["string", "string", [], "A", 0],
  ]);
});

test("text in names stays text", () => {
  const names = [
    "a'b",
    "a\\",
    'a""b',
    "a\nb",
    "a\u2028b",
    "</script><!--",
    "${x}`",
    "*/",
    "'); throw 1; ('",
    "ü😀",
    "$&",
  ];
  const fields = names.map((name, index) => `@Column(${JSON.stringify(`"${name}"`)}) f${index}!: string;`);
  const source = `${IMPORT} @Entity export class A { @Id id!: number; "__proto__"!: string; ${fields.join("\n")} }`;
  const { errors, load, read } = compile({ "a.ts": source }, {}, { declaration: true, useDefineForClassFields: false });
  assert.equal(errors, []);
  const { A } = load("a.js");
  for (const [index, name] of names.entries()) assert.is(columnOf(A, `f${index}`).name, `"${name}"`);
  assert.is(columnOf(A, "__proto__").name, "__proto__");
  assert.not.match(read("a.js"), /<\/script|<!--|\u2028/);

  const keys = names.map((name) => `@Column("c${names.indexOf(name)}") ${JSON.stringify(name)}!: string;`).join("\n");
  const base = compile({ "b.ts": `${IMPORT} @MappedSuperclass export class B { ${keys} }` }, {}, { target: "es2020" });
  assert.equal(base.load("b.js").B.$inlaid.attributes, names);
  assert.not.match(base.read("b.js"), /<\/script|<!--|\u2028/);

  const subclass = `${IMPORT} import { A } from "./a.js"; @Entity export class B extends A {}`;
  const parent = source.replace("@Entity", "@MappedSuperclass");
  const declarations = compile({ "a.ts": parent }, {}, { declaration: true }).read("a.d.ts");
  const downstream = compile({ "a.d.ts": declarations, "out/a.js": "exports.A = class {};", "b.ts": subclass });
  assert.equal(downstream.errors, []);
  assert.equal(
    mappingOf(downstream.load("b.js").B).attributes.map(({ column }) => column.name),
    mappingOf(A).attributes.map(({ column }) => column.name),
  );
});

test("entities that import each other load in any order", async () => {
  const entity = (name, other) => `${IMPORT} import { ${other} } from "./${other}.js";
    @Entity export class ${name} {
      @Id id!: number;
      @ManyToOne({ targetEntity: () => ${other} }) next?: ${other};
      static otherTable(): string { return tableOf(${other}).name; }
    }`;
  const files = { "A.ts": entity("A", "B"), "B.ts": entity("B", "C"), "C.ts": entity("C", "A") };
  for (const type of ["commonjs", "module"]) {
    const options = { experimentalDecorators: true, emitDecoratorMetadata: true };
    const { dir, errors } = compile({ ...files, "package.json": { type } }, {}, options);
    assert.equal(errors, []);
    for (const [first, next] of ["AB", "BC", "CA"]) {
      fs.cpSync(path.join(dir, "out"), path.join(dir, first), { recursive: true });
      const loaded = (await import(pathToFileURL(path.join(dir, first, `${first}.js`))))[first];
      assert.equal([loaded.otherTable(), columnOf(loaded, "next").name], [next, "next_id"]);
    }
  }
});

test("source maps point at the right lines and columns", () => {
  const source = `${IMPORT}
    @Entity
    @Table({
      name: "T",
    })
    export class A {
      @Id
      id = first();
      @Column("N") name = second();
    }
    function first() { return 1; } function second() { return third(); } function third() { return ""; }`;
  const at = (text, word) => {
    const lines = text.slice(0, text.indexOf(word)).split("\n");
    return [lines.length - 1, lines.at(-1).length];
  };
  for (const options of [{}, { target: "es2017", experimentalDecorators: true }]) {
    const { read } = compile({ "a.ts": source }, {}, { sourceMap: true, ...options });
    const map = new SourceMap(JSON.parse(read("a.js.map")));
    for (const word of ["first()", "second()", "third()"]) {
      const { originalLine, originalColumn } = map.findEntry(...at(read("a.js"), word));
      assert.equal([originalLine, originalColumn], at(source, word), word);
    }
  }
});

test("names survive minifying", () => {
  const { transformSync } = createRequire(path.join(toolchain("bundlers"), "index.js"))("esbuild");
  const source = `${IMPORT} @Entity class Magazine { @Id isbn!: string } export const classes = [Magazine];`;
  const { code } = transformSync(compile({ "a.ts": source }).read("a.js"), { minify: true, format: "cjs" });
  const exports = {};
  vm.runInNewContext(code, { exports });
  const [minified] = exports.classes;
  assert.is.not(minified.name, "Magazine");
  assert.equal([tableOf(minified).name, columnOf(minified, "isbn").name], ["Magazine", "isbn"]);
});

test("a broken class, and those that depend on it, refuse every lookup", () => {
  const { errors, load } = compile({
    "a.ts": `${IMPORT}
      @Entity @Table(String(Date.now())) export class Broken { @Id id!: number }
      @Entity export class Child extends Broken {}
      @MappedSuperclass export class Base { @Id @Column(String(1)) id!: number }
      @Entity export class Heir extends Base {}
      @Entity export class Pointer { @Id id!: number; @ManyToOne heir?: Heir }
      @Entity export class Sound { @Id id!: number }`,
  });
  assert.is(errors.length, 2);
  const { Sound, Base, ...broken } = load("a.js");
  for (const [name, entity] of Object.entries(broken)) {
    assert.throws(() => tableOf(entity), new RegExp(`${name} was compiled with mapping errors`), name);
  }
  assert.is(tableOf(Sound).name, "Sound");
});

test("without the plugin, the program stops and says how to set it up", () => {
  for (const decorator of ["@Entity", '@Entity("A")']) {
    for (const experimentalDecorators of [false, true]) {
      const { dir, program } = programOf({ "a.ts": `${IMPORT} ${decorator} class A {}` }, { experimentalDecorators });
      program.emit();
      assert.throws(() => require(path.join(dir, "out/a.js")), /plugin did not run.*"inlaid build".*inlaid\/register/s);
    }
  }
});

test.run();
