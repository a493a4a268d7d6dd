// After any edit, an incremental or watching `inlaid build` leaves what a clean build does.
import fs from "node:fs";
import { createRequire } from "node:module";
import { isDeepStrictEqual } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { GLOBALS } from "../../../plugin/command.mjs";
import { seeds } from "../../../property/random.mjs";
import { INLAID, projectOn, whileRunning } from "../../../support/hosts.mjs";
import { readFolder } from "../../../support/project.mjs";
import { changes, filesOf, randomStates, START } from "../plugin/edits.mjs";

const OPTIONS = { declaration: true, sourceMap: true, incremental: true, tsBuildInfoFile: "info" };

/** Builds in this process, where the compiler is loaded only once. Nothing else is kept from one call to the next. */
async function build(project) {
  const { write } = process.stdout;
  process.stdout.write = () => true;
  try {
    const load = createRequire(project.path("package.json"));
    const status = await load("./node_modules/inlaid/dist/cjs/transformer/hosts/build/index.js").build(project.dir);
    return { status, out: readFolder(project.path("out")) };
  } finally {
    process.stdout.write = write;
  }
}

for (const [seed, version] of seeds(1).flatMap((seed) => [7, 6].map((version) => [seed, version]))) {
  test(`random edits leave incremental and watch builds equal to a clean one, on TypeScript ${version}, seed ${seed}`, async () => {
    const files = { ...filesOf(START, OPTIONS), "src/globals.d.ts": GLOBALS };
    const [clean, incremental, watched] = [1, 2, 3].map(() => projectOn(version, files));
    let previous = { state: START, out: {} };
    await whileRunning(watched, [INLAID, "build", "--watch"], async ({ output, forget, until }) => {
      for (const state of randomStates(seed)) {
        const edit = changes(previous.state, state, OPTIONS);
        const label = `after editing ${Object.keys(edit)} for ${JSON.stringify(state)}`;
        if (state !== START) forget();
        for (const project of [clean, incremental, watched]) project.write(edit);
        clean.write({ out: null, info: null });
        const expected = await build(clean);
        assert.is(expected.status, state.mistake ? 2 : 0, label);

        const names = Object.keys(expected.out);
        const stamps = () =>
          names.map((name) => fs.statSync(incremental.path(`out/${name}`), { throwIfNoEntry: false })?.mtimeMs);
        const before = stamps();
        assert.equal(await build(incremental), expected, label);
        const after = stamps();
        assert.equal(
          names.filter((_, index) => after[index] !== before[index]),
          names.filter((name) => expected.out[name] !== previous.out[name]),
          `only what differs is rewritten ${label}`,
        );

        await until(() => {
          assert.match(output(), state.mistake ? /error TS77303[\s\S]*Found 1 error/ : "Found 0 errors", label);
          assert.ok(isDeepStrictEqual(readFolder(watched.path("out")), expected.out), label);
        });
        previous = { state, out: expected.out };
      }
    });
  });
}

test.run();
