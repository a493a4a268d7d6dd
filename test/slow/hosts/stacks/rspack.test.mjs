import { test } from "uvu";
import * as assert from "uvu/assert";
import { projectOn, whileRunning } from "../../../support/hosts.mjs";
import { tsconfig } from "../../../support/project.mjs";
import { assertFollowsEdits, assertNeverStale, MAIN, modelWith, STACK_PLACE } from "./support.mjs";

const SWC =
  '{ loader: "builtin:swc-loader", options: { jsc: { target: "es2022", parser: { syntax: "typescript" } } } }';

/** Builds, with the cache on disk unless it watches, and runs the result. */
const script = (use, plugins = "") => `
  import { execFileSync } from "node:child_process";
  import { rspack } from "@rspack/core";
  import plugin from "inlaid/webpack";
  const watch = process.argv.includes("--watch");
  const compiler = rspack({
    mode: "development",
    target: "node",
    entry: "./src/main.ts",
    devtool: "source-map",
    cache: watch || { type: "persistent" },
    output: { path: import.meta.dirname + "/out" },
    resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
    module: { rules: [{ test: /\\.ts$/, use: [${use}] }] },
    plugins: [${plugins}],
  });
  function report(error, stats) {
    console.log(error ?? stats.toString("errors-warnings"));
    if (error || stats.hasErrors()) process.exitCode = 1;
    else execFileSync(process.execPath, ["--enable-source-maps", "out/main.js"], { stdio: "inherit" });
    if (!watch) compiler.close(() => {});
  }
  if (watch) compiler.watch({}, report);
  else compiler.run(report);`;

function projectOf(version, build = script(`${SWC}, "inlaid/loader"`)) {
  const files = { "tsconfig.json": tsconfig({ lib: ["es2015"] }), "build.mjs": build, ...modelWith(), ...MAIN };
  return projectOn(version, files, ["@rspack/core"], "rspack");
}

for (const version of [6, 7]) {
  test(`TypeScript ${version}: the persistent cache is never stale, and source maps lead to the source`, () => {
    const project = projectOf(version);
    assert.match(project.node("build.mjs").output, STACK_PLACE);
    assertNeverStale(project, () => project.node("build.mjs"));
  });

  test(`TypeScript ${version}: a watch follows files that are never loaded`, async () => {
    const project = projectOf(version);
    await whileRunning(project, ["build.mjs", "--watch"], (running) => assertFollowsEdits(project, running));
  });
}

test("the wrong order of loaders, and the plugin for webpack, each get a message", () => {
  // Unless it is told to parse decorators, SWC stops at the first one and inlaid is never reached.
  const first = SWC.replace('"typescript"', '"typescript", decorators: true');
  assert.match(projectOf(7, script(`"inlaid/loader", ${first}`)).node("build.mjs").output, 'Put "inlaid/loader" last.');
  assert.match(projectOf(7, script(SWC, "plugin()")).node("build.mjs").output, 'use the loader "inlaid/loader"');
});

test.run();
