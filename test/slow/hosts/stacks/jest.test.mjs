// inlaid/jest, with Jest's cache on and isolatedModules set.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { projectOn, whileRunning } from "../../../support/hosts.mjs";
import { tsconfig } from "../../../support/project.mjs";
import { assertFollowsEdits, assertNeverStale, modelWith, QUIET, run, STACK_PLACE } from "./support.mjs";

const JEST = ["node_modules/jest/bin/jest.js", "--no-watchman"];

const CONFIG = {
  transform: { "\\.ts$": "inlaid/jest" },
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  cacheDirectory: "<rootDir>/node_modules/.cache/jest",
};

function projectOf(version, files = {}) {
  const all = {
    "tsconfig.json": tsconfig({ lib: ["es2015"], isolatedModules: true }),
    "jest.config.json": CONFIG,
    ...modelWith(),
    "test/fact.test.ts": `import { fact } from "../src/fact.js";
      import { stack } from "../src/holder.js";
      test("maps", () => { process.stdout.write(fact() + stack()); expect(fact()).toMatch(/^leaf_/); });`,
    ...files,
  };
  return projectOn(version, all, ["jest"]);
}

for (const version of [6, 7]) {
  test(`TypeScript ${version}: the cache is never stale, and stack traces point at the source`, () => {
    const project = projectOf(version);
    const attempt = () => run(project, process.execPath, JEST);
    assert.match(attempt().output, STACK_PLACE);
    assertNeverStale(project, attempt);
  });

  test(`TypeScript ${version}: jest.mock runs before the imports, in workers and with coverage`, () => {
    const project = projectOf(version, {
      "test/global.test.ts": `import { fact } from "../src/fact.js"
        jest.mock("../src/fact.js", () => ({ fact: () => "mocked" }))
        test("mocks", () => expect([fact(), new Error().stack]).toEqual(["mocked", expect.stringContaining("test.ts:3:45")]))`,
      "test/imported.test.ts": `import { fact } from "../src/fact.js";
        import { expect, jest as tool, test } from "@jest/globals";
        tool.mock("../src/fact.js");
        test("mocks", () => expect(fact()).toBe(undefined));`,
    });
    const { status, output } = run(project, process.execPath, [...JEST, "--maxWorkers=2", "--coverage"]);
    assert.match(output, /Tests: +3 passed, 3 total/, output);
    assert.match(output, /holder\.ts +\| +100 /, output);
    assert.is(status, 0);
  });
}

test("runs ES modules, with the tsconfig that its option names", () => {
  const project = projectOf(7, {
    "package.json": { type: "module" },
    "tsconfig.json": null,
    "tsconfig.test.json": tsconfig({ lib: ["es2015"] }),
    "jest.config.json": {
      ...CONFIG,
      extensionsToTreatAsEsm: [".ts"],
      transform: { "\\.ts$": ["inlaid/jest", { tsconfig: "<rootDir>/tsconfig.test.json" }] },
    },
    "test/meta.test.ts": 'test("is a module", () => expect(import.meta.url).toMatch("meta.test.ts"));',
  });
  const { output } = run(project, process.execPath, ["--experimental-vm-modules", ...JEST]);
  assert.match(output, /Tests: +2 passed, 2 total/, output);
  assert.match(output, "leaf_ONE");
});

for (const flags of [["--watchAll"], ["--watchAll", "--runInBand"]]) {
  test(`${flags.join(" ")} is never stale`, async () => {
    const project = projectOf(7);
    const use = (running) => assertFollowsEdits(project, running, { idle: "Ran all test suites" });
    await whileRunning(project, [...JEST, ...flags], use, { env: QUIET });
  });
}

test.run();
