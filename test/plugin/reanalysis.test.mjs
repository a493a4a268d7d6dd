// A watch or an editor analyses only part of a program after an edit. The result must be that of analysing it all.
import { createRequire } from "node:module";
import { isDeepStrictEqual } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { programOf, root } from "../support/analyse.mjs";
import { until } from "../support/until.mjs";
import { closeWatches, config, openProject } from "./command.mjs";

const require = createRequire(import.meta.url);
const ts = require("typescript");
const { Compilation } = require("../../dist/cjs/transformer/hosts/plugin/compilation.js");
const { isFarReaching, isPlainMember } = require("../../dist/cjs/transformer/hosts/changes/vocabulary.js");
const { isSameData } = require("../../dist/cjs/transformer/hosts/changes/same-data.js");
const { Session } = require("../../dist/cjs/transformer/hosts/plugin/session.js");

const ORM = 'import * as o from "inlaid";';
const uses = (name) => `import { ${name} } from "./${name.toLowerCase()}";`;
const FILES = {
  ...Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`padding${index}.ts`, "export {};"])),
  "global.ts": 'const GLOBAL = "g";',
  "names.ts": 'export const NAME = "n";',
  "base.ts": `${ORM} @o.MappedSuperclass export class Base { @o.Id id = 1; shared = "" }`,
  "root.ts": `${ORM} ${uses("Base")} @o.Entity export class Root extends Base {}`,
  "leaf.ts": `${ORM} ${uses("Root")} import { NAME } from "./names";
    @o.Entity export class Leaf extends Root { note = ""; @o.Column(NAME) a = ""; @o.Column(GLOBAL) b = "" }`,
  "sibling.ts": `${ORM} ${uses("Root")} @o.Entity export class Sibling extends Root { amount = 1 }`,
  "owner.ts": `${ORM} ${uses("Root")}
    @o.Entity export class Owner { @o.Id id = 1; @o.OneToMany @o.JoinColumn("held") roots?: Root[] }`,
  "alone.ts": `${ORM} @o.SequenceGenerator({ name: "ids", sequenceName: "first" })
    @o.Entity @o.Table("solo") export class Alone { @o.Id id = 1; label = "" }`,
  "stranger.ts": `${ORM} @o.Entity export class Stranger { @o.Id @o.GeneratedValue({ generator: "ids" }) id = 1 }`,
  "keyed.ts": `${ORM} @o.MappedSuperclass export class Keyed { @o.Id @o.GeneratedValue({ generator: "own" }) id = 1; tag = "" }`,
  "counter.ts": `${ORM} @o.SequenceGenerator("own") @o.Entity class Counter { @o.Id id = 1; total = 1 }`,
  "key.ts": "export class Key { id = 1 }",
  "pair.ts": `${ORM} ${uses("Key")} @o.Entity @o.IdClass(() => Key) export class Pair { @o.Id id = 1 }`,
  "heir.ts": `${ORM} ${uses("Key")} @o.MappedSuperclass export class Heir extends Key { title = "" }`,
  "sketch.ts": `${ORM} @o.Entity export class Sketch {}`,
  "switches.ts": `${ORM} @o.Converter({ autoApply: true }) export class Switches {
    convertToDatabaseColumn(on: boolean): string { return on ? "Y" : "N" }
    convertToEntityAttribute(text: string): boolean { return text === "Y" } }`,
  "lamp.ts": `${ORM} @o.Entity export class Lamp { @o.Id id = 1; lit = true; watts = 1 }`,
  "audit.ts": "export class Audit { seen = 1 }",
  "audited.ts": `${ORM} ${uses("Audit")} @o.Entity @o.EntityListeners(() => Audit) export class Audited { @o.Id id = 1; by = "" }`,
  "whole.ts": `${ORM} @o.Entity @o.Table("both") export class Whole { @o.Id id = 1; body = ""; size = 1 }`,
  "summary.ts": `${ORM} @o.Entity @o.Table("both") export class Summary { @o.Id id = 1; lead = "" }`,
  "reader.ts": `${ORM} ${uses("Alone")} o.columnOf(Alone, "label");`,
  "service.ts": `${uses("Alone")} export const alone = new Alone();`,
};

/** A file, a replacement in it, and whether the edit is one that must not cost an analysis of the whole. */
const EDITS = [
  ["leaf.ts", "note", "remark", true],
  ["leaf.ts", "@o.Entity", "// A comment.\n@o.Entity", true],
  ["leaf.ts", 'note = ""', 'note = ""; added = 1', true],
  ["leaf.ts", 'note = ""', '@o.Column({ nullable: false }) note = ""', true],
  ["names.ts", '"n"', '"m"', true],
  ["base.ts", "shared", "common", true],
  ["service.ts", "new Alone()", "[new Alone()]", true],
  ["sketch.ts", "@o.Entity", "\n@o.Entity", true],
  // The .d.ts of each of these draws on a file that it does not import.
  ["keyed.ts", "tag", "mark", true],
  ["counter.ts", "total", "sum", true],
  ["heir.ts", "title", "name", true],
  // Each of these meets a class that it does not import: a converter, or another entity in its table.
  ["lamp.ts", "watts", "lumens", true],
  ["audited.ts", "by", "author", true],
  ["summary.ts", "lead", "opening", true],
  ["summary.ts", "lead", "size"],
  ["summary.ts", "lead", "body"],
  ["leaf.ts", 'note = ""', "note = true"],
  ["switches.ts", "autoApply: true", "autoApply: false"],
  ["switches.ts", /boolean/g, "Date"],
  ["audit.ts", "seen = 1", "count = 1"],
  ["audit.ts", "export class Audit { seen = 1 }", `${ORM} export class Audit { @o.PrePersist note(_: object) {} }`],
  ["audited.ts", "@o.EntityListeners(() => Audit)", ""],
  ["pair.ts", "@o.IdClass(() => Key)", ""],
  ["leaf.ts", "note", "amount"],
  ["leaf.ts", "note", "held"],
  ["leaf.ts", "@o.Entity", '@o.Entity("Stranger")'],
  ["leaf.ts", "extends Root {", "{ @o.Id id = 1;"],
  ["global.ts", '"g"', '"h"'],
  ["alone.ts", '"solo"', '"Stranger"'],
  ["alone.ts", '"first"', '"second"'],
  ["alone.ts", "label", "title"],
  ["service.ts", "export const", `${ORM} @o.Entity class Stranger { @o.Id id = 1 } export const`],
  ["service.ts", "export const", `${ORM} ${uses("Base")} o.tableOf(Base); export const`],
  ["sketch.ts", "{}", "{ @o.Id id = 1 }"],
];

function analysisOf(files, declaration, session) {
  const program = programOf(files, { declaration, lib: ["es5"] });
  const { plans, diagnostics, classes } = new Compilation(ts, program, {}, session).analysis;
  const outputs = [...plans].map(([file, plan]) => [
    file,
    [
      plan.decorators,
      plan.unusedImports,
      plan.classes.map((entry) => [entry.span, entry.mapping, entry.parent, declaration && entry.libraryMember]),
    ],
  ]);
  const places = [...classes].map(([id, { declaration }]) => [id, declaration.at]);
  const facts = { diagnostics, outputs: Object.fromEntries(outputs), places: Object.fromEntries(places) };
  return { facts, untouched: plans.get(`${root}/stranger.ts`) };
}

for (const declaration of [false, true]) {
  test(`each edit, and its undoing, gives what a whole analysis gives ${declaration ? "with" : "without"} declarations`, () => {
    const session = new Session("watch");
    const original = analysisOf(FILES, declaration).facts;
    assert.equal(
      original.diagnostics.filter(({ severity }) => severity === "error"),
      [],
    );
    for (const [file, from, to, isLocal] of EDITS) {
      const before = analysisOf(FILES, declaration, session);
      assert.equal(before.facts, original);
      const edited = { ...FILES, [file]: FILES[file].replace(from, to) };
      const after = analysisOf(edited, declaration, session);
      assert.equal(after.facts, analysisOf(edited, declaration).facts, `${file}: ${to}`);
      if (isLocal)
        assert.ok(after.untouched === before.untouched, `${file}: ${to} was analysed with the whole program`);
    }
  });
}

test("an edit reaches a file that began to import it in an earlier edit", () => {
  const session = new Session("watch");
  const importing = `import { NAME } from "./names"; ${FILES["lamp.ts"].replace("watts", "@o.Column(NAME) watts")}`;
  let files = FILES;
  let last = analysisOf(files, false, session);
  for (const edit of [
    { "leaf.ts": `${FILES["leaf.ts"]}\n` },
    { "lamp.ts": importing },
    { "names.ts": 'export const NAME = "m";' },
  ]) {
    files = { ...files, ...edit };
    const now = analysisOf(files, false, session);
    assert.equal(now.facts, analysisOf(files, false).facts);
    assert.ok(now.untouched === last.untouched);
    last = now;
  }
});

test("two analyses are compared as Node compares them", () => {
  const samples = () => [
    ...[undefined, null, 0, "", Number.NaN, [], [undefined], [[1]], [[2]], { 0: undefined, length: 1 }],
    ...[{}, { a: undefined }, { b: undefined }, { a: { b: 1 } }, { a: { b: 1, c: 1 } }, { constructor: Object }],
    ...[new Map(), new Map([[1, 2]]), new Map([[1, 3]]), new Set([1]), { a: new Date(0) }, { a: new Date(1) }],
  ];
  for (const a of samples()) for (const b of samples()) assert.is(isSameData(a, b), isDeepStrictEqual(a, b));
});

test("a decorator, an option or a field that the watch has never heard of bears on the whole model", () => {
  const { declarations } = new Compilation(ts, programOf(FILES, { lib: ["es5"] }), {}).analysis;
  const alone = declarations.classes.find(({ name }) => name === "Alone");
  const [, label] = alone.members;
  assert.ok(!isFarReaching(alone) && isPlainMember(label));
  assert.ok(isFarReaching({ ...alone, novel: true }));
  assert.ok(isFarReaching({ ...alone, annotations: { ...alone.annotations, Novel: {} } }));
  assert.ok(isFarReaching({ ...alone, members: [{ ...label, annotations: { Novel: {} } }] }));
  assert.not(isPlainMember({ ...label, novel: true }));
  assert.not(isPlainMember({ ...label, annotations: { Column: { novel: { value: 1 } } } }));
});

test("a watch gives a clean build's JavaScript and declarations after a run of such edits", async () => {
  const sources = Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`src/${name}`, text]));
  const files = { "tsconfig.json": config({ declaration: true, lib: ["es5"], module: "preserve" }), ...sources };
  const [watched, clean] = [openProject(files), openProject(files)];
  const watch = watched.watch();
  await watch.build();
  for (const [file, from, to] of EDITS.filter(([, , , isLocal]) => isLocal).slice(1)) {
    const edit = { [`src/${file}`]: clean.read(`src/${file}`).replace(from, to) };
    for (const project of [watched, clean]) project.write(edit);
    await watch.build();
  }
  const { status, output } = clean.tsc();
  assert.is(status, 0, output);
  await until(() => isDeepStrictEqual(watched.outputs(), clean.outputs()));
});

test.after.each(closeWatches);
test.run();
