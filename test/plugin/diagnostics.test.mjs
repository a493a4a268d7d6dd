// Errors and warnings in each mode of the compiler's command, with the full entry.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../support/compile.mjs";
import { ormXml } from "../support/hosts.mjs";
import { closeWatches, codes, config, openProject } from "./command.mjs";

const IMPORT = 'import { Column, columnOf, Entity, Id, Table, tableOf } from "inlaid";\n';
const entity = (type, name) => `${IMPORT}@Entity("${name}") export class ${type} { @Id id!: number }`;

// The mistake is made and mended in a.ts, but reported in b.ts, which never changes.
const GOOD = { "src/a.ts": entity("A", "ONE"), "src/b.ts": entity("B", "TWO") };
const BAD = { "src/a.ts": entity("A", "TWO") };
const CLASH = ["src/b.ts(2,9): error TS77303"];

const MODES = [
  ["", {}],
  ["--noEmit", {}],
  ["--noEmitOnError", {}],
  ["--noCheck", {}],
  ["", { incremental: true }],
  ["--noEmit", { incremental: true }],
  ["--noEmitOnError", { incremental: true }],
  ["--emitDeclarationOnly", { composite: true }],
  ["-b", {}],
  ["-b", { composite: true }],
  ["-b", { composite: true, noEmitOnError: true }],
  ["-b", { incremental: true, noCheck: true }],
];

for (const [flag, options] of MODES) {
  test(`tsc ${flag} ${JSON.stringify(options)} fails, fails again unchanged, and passes after the fix`, () => {
    const project = openProject({ "tsconfig.json": config(options), ...GOOD });
    function run() {
      const { status, output } = project.tsc(...(flag ? [flag] : []));
      return [status !== 0, codes(output)];
    }
    assert.equal(run(), [false, []]);
    const before = project.outputs();
    project.write(BAD);
    assert.equal(run(), [true, CLASH]);
    assert.equal(run(), [true, CLASH]);
    if (flag.startsWith("--noEmit") || options.noEmitOnError) assert.equal(project.outputs(), before);
    project.write({ "src/a.ts": GOOD["src/a.ts"] });
    assert.equal(run(), [false, []]);
    assert.equal(project.outputs(), before);
  });
}

test("--watch counts an error and clears it on the fix", async () => {
  const project = openProject({ ...GOOD, ...BAD });
  const watch = project.watch("--noEmitOnError");
  const { output, emitted } = await watch.build();
  assert.equal([codes(output), emitted], [CLASH, []]);
  assert.match(output, "Found 1 error.");
  project.write({ "src/a.ts": GOOD["src/a.ts"] });
  assert.equal((await watch.build((text) => text.includes("Found 0 errors"))).emitted, ["out/a.js", "out/b.js"]);
});

test("a warning is shown once and fails no build, unless its severity is raised", () => {
  const sketch = { "src/a.ts": `${IMPORT}@Entity export class A {}` };
  for (const args of [["--noEmitOnError"], ["--incremental"], ["-b"]]) {
    const { status, output, emitted } = openProject(sketch).tsc(...args);
    assert.equal([status, codes(output), emitted], [0, ["src/a.ts(2,22): warning TS77602"], ["out/a.js"]]);
  }
  const under = (level) =>
    openProject({ ...sketch, "tsconfig.json": config({}, { severity: { 77602: level } }) }).tsc();
  const [raised, silenced] = [under("error"), under("off")];
  assert.equal([raised.status, codes(raised.output)], [2, ["src/a.ts(2,22): error TS77602"]]);
  assert.equal([silenced.status, silenced.output], [0, ""]);
});

test("an error in a mapping file is shown there, once, in every mode", () => {
  const xml = { "orm.xml": ormXml('  <entity class="A"><tabel name="T"/></entity>') };
  for (const args of [[], ["--noEmit"], ["--incremental"], ["-b"]]) {
    const project = openProject({ ...GOOD, ...xml, "tsconfig.json": config({}, { mappingFiles: ["orm.xml"] }) });
    for (const { status, output } of [project.tsc(...args), project.tsc(...args)]) {
      assert.match(output, /^orm\.xml\(2,2\d\): error TS77203: .*Did you mean .*table.*\n$/);
      assert.ok(status > 0);
    }
  }
});

test("a mistake that the compiler sees too gives one error", () => {
  const member = (text) => `@Entity export class A { @Id id!: number; ${text} }`;
  const cases = [
    [member('@Column({ nmae: "N" }) a!: string'), 77102],
    [member('@Column({ length: "9" }) a!: string'), 77102],
    [member('@Column({ type: "intt" }) a!: number'), 77102],
    [member('@Column("A", "B") a!: string'), 77102],
    [member("@Column(7) a!: string"), 77102],
    [member("@Column(MISSING) a!: string"), 2304],
    [member("@Column(NAMES.missing) a!: string"), 2339],
    [member("a!: Missing"), 2304],
    [member('@Table("T") a!: string'), 77103],
    [member("@Column static a: string"), 77103],
    [member("save(@Column a: string) {}"), 77103],
    [`${member("")} columnOf(A, "idd");`, 77306],
    ["@Entity export class A extends Missing {}", 2304],
    [`import { Base, NAME } from "./missing"; @Entity @Table(NAME) export class A extends Base {}`, 2307],
    [`import { Nothing as None } from "inlaid"; ${member("a!: None")}`, 2305],
  ];
  for (const experimentalDecorators of [false, true]) {
    const source = (text) => `${IMPORT}const NAMES = { a: "A" } as const; ${text}`;
    const files = cases.map(([text], index) => [`${index}.ts`, source(text).replace(/\bA\b(?!")/g, `A${index}`)]);
    const { errors } = compile(Object.fromEntries(files), {}, { experimentalDecorators });
    const found = (index) => errors.filter((error) => error.startsWith(`${index}.ts`));
    assert.equal(
      cases.map(([text], index) => [text, ...found(index).map((error) => Number(error.match(/TS(\d+)/)[1]))].join(" ")),
      cases.map((expected) => expected.join(" ")),
    );
  }
});

test("the compiler's other errors stay, inside a decorator too", () => {
  const source = `${IMPORT}@Entity export class A { @Id id: number = "1"; @Column(String(1 + {})) a!: string }`;
  assert.equal(codes(compile({ "a.ts": source }).errors.join("\n")), [
    "a.ts(2,30): error TS2322",
    "a.ts(2,56): error TS77101",
    "a.ts(2,63): error TS2365",
  ]);
});

test.after.each(closeWatches);
test.run();
