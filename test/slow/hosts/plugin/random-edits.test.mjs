// After each edit of a random sequence, every kind of rebuild must give the output and errors of a clean build.
import { isDeepStrictEqual } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { closeWatches, codes, openProject } from "../../../plugin/command.mjs";
import { seeds } from "../../../property/random.mjs";
import { changes, filesOf, randomStates, START } from "./edits.mjs";

const SETUPS = [
  ["ts-patch 6.0", { incremental: true, declaration: true, sourceMap: true }, ["", "--watch", "-b --watch"]],
  ["ts-patch 5.9", { incremental: true, isolatedModules: true, experimentalDecorators: true }, ["-b"]],
];

/** The compiler leaves the outputs of a deleted file behind. */
function outputsLike(expected, project) {
  return Object.fromEntries(Object.entries(project.outputs()).filter(([name]) => name in expected));
}

for (const [seed, compiler, options, modes] of seeds(1).flatMap((seed) => SETUPS.map((setup) => [seed, ...setup]))) {
  test(`${compiler}, seed ${seed}`, async () => {
    const clean = openProject({}, compiler);
    const builds = modes.map((mode) => {
      const project = openProject(filesOf(START, options), compiler);
      const args = mode.startsWith("-b") ? ["-b"] : [];
      return { mode, project, args, watch: mode.endsWith("--watch") ? project.watch(...args) : undefined };
    });
    let previous = START;
    for (const state of randomStates(seed)) {
      clean.write({ out: null, "tsconfig.tsbuildinfo": null, ...filesOf(state, options) });
      const errors = codes(clean.tsc().output);
      const expected = clean.outputs();
      assert.is(errors.length, state.mistake ? 1 : 0, errors.join("\n"));

      const edit = changes(previous, state, options);
      for (const { project } of builds) project.write(edit);
      for (const { mode, project, args, watch } of builds) {
        const context = `tsc ${mode} after editing ${Object.keys(edit)} for ${JSON.stringify(state)}`;
        // A watch may build once more on the way, as when it sees a file go before it reads the folder again.
        const isFresh = (output) =>
          isDeepStrictEqual([codes(output), outputsLike(expected, project)], [errors, expected]);
        const { output, status } = watch ? await watch.build(isFresh) : project.tsc(...args);
        assert.equal(outputsLike(expected, project), expected, context);
        assert.equal(codes(output), errors, context);
        if (!watch) assert.is(status !== 0, state.mistake, context);
      }
      previous = state;
    }
  });
}

test.after.each(closeWatches);
test.run();
