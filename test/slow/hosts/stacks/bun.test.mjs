import { test } from "uvu";
import * as assert from "uvu/assert";
import { INLAID, projectOn, whileRunning } from "../../../support/hosts.mjs";
import { tsconfig } from "../../../support/project.mjs";
import { assertFollowsEdits, assertNeverStale, bun, MAIN, modelWith, QUIET, run } from "./support.mjs";

const PRELOAD = ["--preload", "inlaid/bun"];

function projectOf(version, files = {}) {
  const config = tsconfig({ lib: ["es2015"], module: "preserve", verbatimModuleSyntax: true });
  return projectOn(version, {
    "package.json": { type: "module" },
    "tsconfig.json": config,
    ...modelWith(),
    ...MAIN,
    ...files,
  });
}

for (const version of [6, 7]) {
  test(`TypeScript ${version}: --preload is never stale, and stack traces keep their lines`, () => {
    const project = projectOf(version);
    const attempt = () => run(project, bun(), [...PRELOAD, "src/main.ts"]);
    assert.match(attempt().stdout, /holder\.ts:10:/);
    assertNeverStale(project, attempt);
  });

  test(`TypeScript ${version}: bun test is never stale`, () => {
    const project = projectOf(version, {
      "bunfig.toml": 'preload = ["inlaid/bun"]\n\n[test]\npreload = ["inlaid/bun"]\n',
      "test/a.test.ts": `import { expect, test } from "bun:test";
        import { fact } from "../src/fact";
        test("maps", () => { console.log(fact()); expect(fact()).toStartWith("leaf_"); });`,
    });
    assertNeverStale(project, () => run(project, bun(), ["test"]));
  });

  test(`TypeScript ${version}: Bun.build is never stale, also when one plugin builds again`, () => {
    const project = projectOf(version, {
      "build.ts": `import inlaid from "inlaid/bun";
        const options = { entrypoints: ["src/main.ts"], target: "bun", plugins: [inlaid()] };
        await Bun.build({ ...options, outdir: "out" });
        if (process.argv.includes("again")) {
          await Bun.write("src/base.ts", (await Bun.file("src/base.ts").text()).replace("THREE", "FOUR"));
          await Bun.build({ ...options, outdir: "out" });
        }
        await import("./out/main.js");`,
    });
    assertNeverStale(project, () => run(project, bun(), ["build.ts"]));
    assert.match(run(project, bun(), ["build.ts", "again"]).output, /^leaf_FOUR /);
  });

  const flag = version === 6 ? "--hot" : "--watch";
  test(`TypeScript ${version}: ${flag} follows files that are never loaded`, async () => {
    const project = projectOf(version);
    const use = (running) => assertFollowsEdits(project, running);
    await whileRunning(project, [flag, ...PRELOAD, "src/main.ts"], use, { command: bun(), env: QUIET });
  });
}

test("Bun alone runs the command on TypeScript 6", () => {
  const project = projectOf(6);
  const { status, output } = run(project, bun(), ["--bun", INLAID, "build"], { PATH: "" });
  assert.is(status, 0, output);
  assert.match(run(project, bun(), ["out/main.js"]).output, /^leaf_ONE /);
});

test("where Bun cannot run something, a message says so", () => {
  const project = projectOf(7, {
    "build.ts": `import inlaid from "inlaid/esbuild";
      await Bun.build({ entrypoints: ["src/main.ts"], plugins: [inlaid()] });`,
  });
  for (const [args, env, message] of [
    [["--bun", INLAID, "build"], {}, /Bun cannot drive TypeScript 7.*typescript@6/],
    [[...PRELOAD, "src/main.ts"], { PATH: "" }, /Bun cannot drive TypeScript 7.*Install Node/],
    [["--preload", "inlaid/register", "src/main.ts"], {}, /Under Bun, preload "inlaid\/bun"/],
    [["build.ts"], {}, /under Bun\.build, use "inlaid\/bun"/],
  ]) {
    const { status, stderr } = run(project, bun(), args, env);
    assert.match(stderr, message, stderr);
    assert.ok(status > 0);
  }
});

test.run();
