// What `inlaid build` and the analysis behind the other commands make of a project's set-up.
import fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readWatchOptions } from "../../../../dist/cjs/transformer/hosts/changes/watch-options.js";
import { INLAID, projectOn, whileRunning } from "../../../support/hosts.mjs";
import { createProject, PLUGIN, readFolder, tsconfig } from "../../../support/project.mjs";

const IMPORTS = 'import { Entity, Id, Inheritance, Table } from "inlaid";';
const ENTITY = { "src/a.ts": `${IMPORTS}\n@Entity export class Thing { @Id id!: number; }` };

const base = (table) => ({
  "lib/src/base.ts": `${IMPORTS} @Entity @Table("${table}") @Inheritance export class Base { @Id myId!: number; }`,
});
const SOLUTION = {
  ...base("first"),
  "tsconfig.json": { files: [], references: [{ path: "app" }, { path: "lib" }] },
  "lib/package.json": { name: "@shop/lib", exports: "./out/base.js" },
  "lib/tsconfig.json": tsconfig({ composite: true, removeComments: true }, { ...PLUGIN, naming: "snake_case" }),
  "app/tsconfig.json": {
    ...tsconfig({ composite: true, paths: { "@lib/*": ["../lib/out/*"] } }),
    references: [{ path: "../lib" }],
  },
  "app/src/by-name.ts": `${IMPORTS} import { Base } from "@shop/lib"; @Entity export class ByName extends Base {}`,
  "app/src/leaf.ts": `${IMPORTS} import { Base } from "@lib/base.js"; @Entity export class Leaf extends Base { ownField = 1; }`,
};

function solutionOn(version) {
  const project = projectOn(version, SOLUTION);
  fs.mkdirSync(project.path("node_modules/@shop"));
  fs.symlinkSync(project.path("lib"), project.path("node_modules/@shop/lib"), "junction");
  return project;
}

for (const version of [6, 7]) {
  test(`referenced projects are read without a build, on TypeScript ${version}`, () => {
    const project = solutionOn(version);
    for (const config of version === 7 ? ["app", "."] : ["."]) {
      const { status, stdout, output } = project.inlaid("schema", "-p", config, "--dialect", "sqlite");
      assert.is(status, 0, output);
      assert.is(stdout.match(/create table/gi).length, 1, output);
      assert.match(stdout, /"first"[\s\S]*"my_id"[\s\S]*"ownField"/, "each project keeps its naming");
    }
    assert.not(project.exists("lib/out"));
  });

  test(`referenced projects are built first and followed, on TypeScript ${version}`, async () => {
    const project = solutionOn(version);
    await whileRunning(project, [INLAID, "build", "-p", "app", "--watch"], async ({ until }) => {
      for (const table of ["first", "second", "third"]) {
        project.write(base(table));
        await until(() => assert.match(project.read("app/out/leaf.js"), `"${table}"`));
      }
    });
  });
}

test("output options are honoured on TypeScript 7", () => {
  const project = projectOn(7, { ...ENTITY, "src/data.json": {}, "src/b.mts": "export {};" });
  const outputs = (options) => {
    project.write({ out: null, "tsconfig.json": { ...tsconfig(options), include: ["src", "src/*.json"] } });
    const { status, output } = project.inlaid("build");
    assert.is(status, 0, output);
    return readFolder(project.path("out"));
  };
  const declarations = outputs({
    declaration: true,
    emitDeclarationOnly: true,
    declarationDir: "out/types",
    resolveJsonModule: true,
  });
  assert.equal(Object.keys(declarations), ["types/a.d.ts", "types/b.d.mts"]);
  assert.match(declarations["types/a.d.ts"], /private static "inlaid:\d+:/);

  const out = outputs({
    resolveJsonModule: true,
    declaration: true,
    inlineSourceMap: true,
    inlineSources: true,
    emitBOM: true,
    newLine: "crlf",
  });
  assert.equal(Object.keys(out), ["a.d.ts", "a.js", "b.d.mts", "b.mjs", "data.json"]);
  for (const text of [out["a.js"], out["a.d.ts"]]) assert.ok(text.startsWith("\ufeff") && !/[^\r]\n/.test(text), text);
  const map = JSON.parse(Buffer.from(out["a.js"].split("base64,")[1], "base64"));
  assert.equal(map.sourcesContent, [ENTITY["src/a.ts"]]);
});

test("TypeScript 7's errors in a tsconfig have their place", () => {
  const project = projectOn(7, {
    ...ENTITY,
    "tsconfig.json": tsconfig({ strcit: true, emitDeclarationOnly: true }),
  });
  const { status, output } = project.inlaid("build");
  assert.not.equal(status, 0);
  assert.match(output, /^tsconfig\.json\(\d+,\d+\): error TS502[35]: .*strcit/m, output);
  assert.match(output, /^tsconfig\.json\(\d+,\d+\): error TS5069: /m, output);
});

test("watchOptions can ask for polling, and leave files unwatched", async () => {
  const project = projectOn(7, {
    ...ENTITY,
    "tsconfig.json": { ...tsconfig(), watchOptions: { watchFile: "fixedPollingInterval" } },
  });
  await whileRunning(project, [INLAID, "build", "--watch"], async ({ until }) => {
    for (const name of ["One", "Two", "Six"]) {
      project.write({ "src/a.ts": ENTITY["src/a.ts"].replace("Thing", name) });
      await until(() => assert.match(project.read("out/a.js"), `class ${name} `));
    }
  });
  project.write({
    "tsconfig.json": { extends: "./config/base.json", watchOptions: { excludeFiles: ["src/*.gen.ts"] } },
    "config/base.json": { watchOptions: { excludeDirectories: ["../**/cache"] } },
  });
  const { polls, isExcluded } = readWatchOptions(project.path("tsconfig.json"));
  const files = ["src/a.ts", "src/a.gen.ts", "src/b/a.gen.ts", "cache", "src/cache/a.ts", "src/cached/a.ts"];
  assert.not(polls);
  assert.equal(
    files.filter((file) => isExcluded(project.path(file))),
    ["src/a.gen.ts", "cache", "src/cache/a.ts"],
  );
});

test("TypeScript 4.9 builds too", () => {
  const project = projectOn(4, {
    ...ENTITY,
    "tsconfig.json": tsconfig({ experimentalDecorators: true, declaration: true }),
  });
  assert.equal(project.inlaid("build").output, "tsconfig.json: mapped 1 entity and wrote 2 files to out.\n");
  assert.is(project.node("-p", 'require("inlaid").tableOf(require("./out/a.js").Thing).name').output, "Thing\n");
});

test("an incremental build restores an output that something else has changed", () => {
  const project = projectOn(7, { ...ENTITY, "tsconfig.json": tsconfig({ incremental: true }) });
  project.inlaid("build");
  const built = project.read("out/a.js");
  assert.is(project.inlaid("build").output, "tsconfig.json: mapped 1 entity, and out is up to date.\n");
  assert.is(project.node("node_modules/typescript/bin/tsc").status, 0);
  assert.not.match(project.read("out/a.js"), "$inlaid", "plain tsc ignores the plugin");
  project.inlaid("build");
  assert.is(project.read("out/a.js"), built);
  project.write({ "tsconfig.json": tsconfig({ incremental: true, noEmit: true }) });
  assert.is(
    project.inlaid("build").output,
    'tsconfig.json: mapped 1 entity and wrote nothing, since "noEmit" is set.\n',
  );
});

test("what cannot be honoured is refused, and nothing is written", () => {
  const config = tsconfig({ listFiles: true, plugins: [PLUGIN, { transform: "typia/lib/transform" }] });
  const project = projectOn(7, {
    ...ENTITY,
    "tsconfig.json": { ...config, contentMappers: [{ package: "vue", extensions: [".vue"] }] },
  });
  const { status, output } = project.inlaid("build");
  assert.is(status, 1);
  assert.match(output, /error TS77002: "inlaid build" has no "listFiles"/);
  assert.match(output, /tsconfig\.json\(\d+,\d+\): error TS77002: .*"typia\/lib\/transform" would be left out/);
  assert.match(output, /tsconfig\.json\(\d+,\d+\): error TS77002: .*"contentMappers"/);
  assert.not(project.exists("out"));
});

test("a project that cannot be opened gets one line", () => {
  const cycle = {
    "tsconfig.json": { files: [], references: [{ path: "a" }] },
    "a/tsconfig.json": { files: [], references: [{ path: ".." }] },
  };
  for (const [project, message] of [
    [projectOn(7, {}), /There is no tsconfig at .*tsconfig\.json/],
    [createProject({ "tsconfig.json": {} }, { compiler: null }), /TypeScript is not installed .*npm install/],
    [projectOn(7, cycle), /Project references form a cycle/],
  ]) {
    const { status, output } = project.inlaid("build");
    assert.not.equal(status, 0);
    assert.match(output, message);
    assert.is(output.trim().split("\n").length, 1, output);
  }
});

test.run();
