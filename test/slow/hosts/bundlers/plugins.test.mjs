// How the plugins find their project, and what they refuse.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { projectOn } from "../../../support/hosts.mjs";
import { PLUGIN, tsconfig } from "../../../support/project.mjs";
import { BUNDLED, BUNDLERS, webpack } from "./support.mjs";

const IMPORTS = 'import { Entity, Id, Inheritance, Table, tableOf } from "inlaid";';
const LOG = "declare const console: { log(text: string): void };";
const base = (table) => `${IMPORTS}\n@Entity @Table("${table}") @Inheritance export class Base { @Id id!: number; }`;
const leaf = (from) =>
  `${IMPORTS} import { Base } from "${from}"; ${LOG}\n@Entity class Leaf extends Base {} console.log(tableOf(Leaf).name);`;
const CONFIG = tsconfig({ ...BUNDLED, noUnusedLocals: false });
const FILES = { "tsconfig.json": CONFIG, "src/base.ts": base("FirstName"), "src/main.ts": leaf("./base.js") };

function bundle({ packages, files, build }, sources) {
  const project = projectOn(7, { ...files, ...sources }, packages);
  const run = () => {
    const built = project.node(...build);
    return built.status === 0 ? project.node("out/main.js").output.trim() : built.output;
  };
  return { project, run };
}

test("each plugin is the default export under import, under require and in compiled ES imports", () => {
  const script = `
    import { createRequire } from "node:module";
    for (const name of ["vite", "esbuild", "rollup", "webpack"]) {
      const [imported, required] = [(await import("inlaid/" + name)).default, createRequire(import.meta.url)("inlaid/" + name)];
      console.log([imported === required, required.default === required, (name === "webpack" ? "apply" : "name") in imported()].join());
      for (const options of [{ naming: "jpa" }, { tsConfig: "x" }]) {
        try { imported(options); } catch (error) { console.log(error.message); }
      }
    }`;
  const expected = [
    "true,true,true",
    `inlaid: set "naming" in the plugin's entry in the tsconfig, where every tool reads it.`,
    `inlaid: the plugin's only option is "tsconfig", a path. It was given "tsConfig": "x".\n`,
  ];
  assert.is(projectOn(7, { "load.mjs": script }).node("load.mjs").output, expected.join("\n").repeat(4));
});

test("each plugin has the type that its bundler asks for", () => {
  const source = `
    import type { Plugin as Esbuild } from "esbuild";
    import esbuild from "inlaid/esbuild";
    import rollup from "inlaid/rollup";
    import vite from "inlaid/vite";
    import webpack from "inlaid/webpack";
    import type { Plugin as Rollup } from "rollup";
    import type { Plugin as Vite } from "vite";
    import type { WebpackPluginInstance as Webpack } from "webpack";
    const options: vite.Options = { tsconfig: "tsconfig.app.json" };
    export const plugins: [Vite, Esbuild, Rollup, Webpack] = [vite(options), esbuild(), rollup(), webpack()];
    // @ts-expect-error
    vite({ naming: "jpa" });`;
  const files = { "tsconfig.json": tsconfig({ module: "nodenext", noEmit: true }), "src/config.mts": source };
  const project = projectOn(7, files, ["vite", "esbuild", "rollup", "webpack"]);
  assert.is(project.node("node_modules/typescript/bin/tsc").output, "");
});

test("the tsconfig option names the project", () => {
  const { esbuild } = BUNDLERS;
  const { project, run } = bundle(esbuild, {
    ...FILES,
    "build.mjs": esbuild.files["build.mjs"].replace("inlaid()", 'inlaid({ tsconfig: "other.json" })'),
  });
  assert.match(run(), /There is no tsconfig at .*other\.json/);
  project.write({ "other.json": tsconfig(BUNDLED, { ...PLUGIN, naming: "snake_case" }) });
  assert.is(run(), "first_name");
});

for (const name of ["vite", "esbuild", "rollup with esbuild", "webpack with esbuild-loader"]) {
  test(`${name} refuses an entity outside the project`, () => {
    const { run } = bundle(BUNDLERS[name], { ...FILES, "tsconfig.json": { ...CONFIG, include: ["src/base.ts"] } });
    assert.match(run(), /main\.ts maps a class, but is not part of .*tsconfig\.json\. Add it to "include"/);
  });
}

for (const name of ["vite", "esbuild", "rollup with esbuild"]) {
  test(`${name} maps .tsx, .mts and JavaScript files, in a project that emits nothing`, () => {
    const options = { noEmit: true, outDir: undefined, allowJs: true, jsx: "react", allowImportingTsExtensions: true };
    const { run } = bundle(BUNDLERS[name], {
      "tsconfig.json": tsconfig({ ...BUNDLED, ...options, verbatimModuleSyntax: true }),
      "src/base.mts": base("FirstName"),
      "src/middle.tsx":
        'import { Entity } from "inlaid"; import { Base } from "./base.mts"; @Entity export class Middle extends Base {}',
      "src/leaf.js":
        'import { Entity } from "inlaid"; import { Middle } from "./middle.tsx"; @Entity export class Leaf extends Middle {}',
      "src/main.ts": `import { tableOf } from "inlaid"; import { Leaf } from "./leaf.js"; ${LOG} console.log(tableOf(Leaf).name);`,
    });
    assert.is(run(), "FirstName");
  });
}

test("Vite bundles the sources of a referenced project that was never built", () => {
  const { run } = bundle(BUNDLERS.vite, {
    "tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }] },
    "tsconfig.app.json": { ...tsconfig({ ...BUNDLED, noEmit: true }), references: [{ path: "lib" }] },
    "lib/tsconfig.json": tsconfig({ ...BUNDLED, composite: true }, { ...PLUGIN, naming: "snake_case" }),
    "lib/src/base.ts": base("FirstName"),
    "src/main.ts": leaf("../lib/src/base.js"),
  });
  assert.is(run(), "first_name");
});

test("Vite leaves a source that is imported as text, and refuses one that another plugin has changed", () => {
  const { vite } = BUNDLERS;
  const { project, run } = bundle(vite, {
    ...FILES,
    "src/main.ts": `import text from "./base.ts?raw"; ${LOG} console.log(text);`,
  });
  assert.is(run(), FILES["src/base.ts"]);
  const earlier = '{ name: "early", enforce: "pre", transform: { order: "pre", handler: (code) => " " + code } }';
  project.write({
    ...FILES,
    "vite.config.mjs": vite.files["vite.config.mjs"].replace("[inlaid()]", `[${earlier}, inlaid()]`),
  });
  assert.match(run(), /Another plugin has changed .* List inlaid\(\) before that plugin/);
});

test("webpack's cache on disk does not keep a subclass's old table", () => {
  const cache = '{ type: "filesystem", cacheDirectory: __dirname + "/.cache" }';
  const { project, run } = bundle(webpack("esbuild-loader", { target: "es2022" }, { cache }), FILES);
  for (const table of ["A", "B", "C"]) {
    project.write({ "src/base.ts": base(table) });
    assert.is(run(), table);
    assert.ok(project.exists(".cache"));
  }
});

test.run();
