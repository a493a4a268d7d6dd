// Ways of building in which the plugin cannot do its whole job, and says so: TS77002 and TS77003.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { codes, config, GLOBALS, openProject } from "../../../plugin/command.mjs";
import { ormXml, whileRunning } from "../../../support/hosts.mjs";
import { COMPILERS, createProject, PLUGIN, tsconfig } from "../../../support/project.mjs";

const SHORT = { transform: "inlaid/transformer" };
const GOOD = { "src/a.ts": 'import { Entity, Id } from "inlaid";\n@Entity export class A { @Id id!: number }' };
const BAD = { "src/a.ts": GOOD["src/a.ts"].replace("@Id ", "") };
const MISSING_ID = "src/a.ts(2,22): error TS77601";

function projectOf(compiler, options, plugin, files) {
  const json = tsconfig({ lib: undefined, noLib: true, experimentalDecorators: true, ...options }, plugin);
  const project = createProject({ "tsconfig.json": json, "src/globals.d.ts": GLOBALS, ...files }, { compiler });
  const lines = project.read("tsconfig.json").split("\n");
  const entry = `tsconfig.json(${lines.findIndex((line) => line.includes('"plugins"')) + 2},7)`;
  return { ...project, stale: `${entry}: warning TS77003` };
}

for (const [compiler, plugin, fix] of [
  ["ts-patch 6.0", SHORT, 'Add "transformProgram": true'],
  ["ttypescript 4.9", PLUGIN, 'use "inlaid build"'],
]) {
  test(`${compiler}: an incremental build names the fix, and an error fails each run`, () => {
    const project = projectOf(compiler, { incremental: true }, plugin, BAD);
    for (const { status, output } of [project.compile(), project.compile()]) {
      assert.equal([status, codes(output)], [2, [project.stale, MISSING_ID]]);
      assert.match(output, fix);
    }
    project.write(GOOD);
    const { status, output } = project.compile();
    assert.equal([status, codes(output)], [0, [project.stale]]);
  });

  test(`${compiler}: an error in a mapping file fails --noEmit, and stops --noEmitOnError`, () => {
    const files = { ...GOOD, "orm.xml": ormXml('<entity class="B"/>') };
    const project = projectOf(compiler, {}, { ...plugin, mappingFiles: ["orm.xml"] }, files);
    for (const { status, output } of [project.compile("--noEmit"), project.compile("--noEmitOnError")]) {
      assert.match(output, /^orm\.xml\(2,\d+\): error TS77207: .*\n$/);
      assert.ok(status > 0);
    }
    assert.not(project.exists("out"));
  });
}

test("ttsc --build fails each run, whether or not the project is incremental", () => {
  for (const options of [{}, { composite: true }]) {
    const project = projectOf("ttypescript 4.9", options, PLUGIN, BAD);
    for (const { status, output } of [project.compile("-b"), project.compile("-b")]) {
      assert.equal([status > 0, codes(output)], [true, [project.stale, MISSING_ID]]);
    }
  }
});

test("a one-off build gets no warning about stale output, and it can be turned off", () => {
  const output = (options, ...args) =>
    openProject({ "tsconfig.json": config({}, { transformProgram: undefined, ...options }), ...GOOD }).tsc(...args)
      .output;
  assert.match(output({}, "--incremental"), "warning TS77003");
  assert.is(output({}), "");
  assert.is(output({ severity: { 77003: "off" } }, "--incremental"), "");
});

for (const [form, plugin] of Object.entries({ short: SHORT, full: PLUGIN })) {
  test(`tspc --watch with the ${form} entry clears an error on the fix`, async () => {
    const project = projectOf("ts-patch 6.0", {}, plugin, BAD);
    const args = [COMPILERS["ts-patch 6.0"].bin, "--watch", "--preserveWatchOutput"];
    await whileRunning(project, args, async ({ output, forget, until }) => {
      const always = plugin === SHORT ? [project.stale] : [];
      const lastBuild = () =>
        output().match(/(?<=compilation)(?:(?!compilation).)*(?=Watching for file changes\.\s*$)/s)[0];
      await until(() => assert.equal(codes(lastBuild()), [...always, MISSING_ID]));
      forget();
      project.write(GOOD);
      await until(() => {
        assert.equal(codes(lastBuild()), always);
        assert.match(project.read("out/a.js"), /kind: .entity/);
      });
    });
  });
}

test("a loader that compiles only the edited file again is told which other is out of date", () => {
  const base = (table) => GOOD["src/a.ts"].replace("@Entity", `@Entity("${table}")`);
  const script = `const ts = require("ts-patch/compiler"), fs = require("node:fs");
    const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(__dirname + "/tsconfig.json", {}, ts.sys);
    const service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => options,
      getScriptFileNames: () => fileNames,
      getScriptVersion: (name) => ts.sys.readFile(name),
      getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name)),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    });
    const emit = (...names) => names.forEach((name) => service.getEmitOutput(__dirname + "/src/" + name + ".ts"));
    emit("a", "b", "c");
    fs.writeFileSync("src/a.ts", ${JSON.stringify(base("Renamed"))});
    emit("a", "b");
    setTimeout(() => {}, 1500);`;
  const child = (name) =>
    `import { Entity } from "inlaid"; import { A } from "./a"; @Entity export class ${name} extends A {}`;
  const files = { "src/a.ts": base("First"), "src/b.ts": child("B"), "src/c.ts": child("C"), "script.js": script };
  const project = projectOf("ts-patch 6.0", {}, PLUGIN, files);
  const { stderr } = project.node("script.js");
  assert.equal(codes(stderr), [project.stale], stderr);
  assert.match(stderr, "The mapping in src/c.ts has changed");
});

test("a file that is compiled on its own is refused if it has a decorator, and passes if not", () => {
  const script = `const ts = require("ts-patch/compiler");
    const compilerOptions = { plugins: [${JSON.stringify(PLUGIN)}], experimentalDecorators: true };
    ts.transpileModule("export class Plain {}", { fileName: "src/plain.ts", compilerOptions });
    ts.transpileModule(${JSON.stringify(GOOD["src/a.ts"])}, { fileName: "src/a.ts", compilerOptions });`;
  const { status, stderr } = projectOf("ts-patch 6.0", {}, PLUGIN, { "script.js": script }).node("script.js");
  assert.match(
    stderr,
    /^src\/a\.ts\(2,1\): error TS77002: inlaid needs the whole program.*"transpileOnly".*\n$/,
    stderr,
  );
  assert.is(status, 2);
});

test.run();
