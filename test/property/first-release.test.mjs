// With no new option set, a model maps as the first release mapped it. That release is built from its commit.
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CASES } from "../conformance/cases.mjs";
import { analyseSources, programOf } from "../support/analyse.mjs";
import { releasedPackage } from "../support/release.mjs";
import { randomModel, sourcesOf } from "./models.mjs";
import { mutated } from "./mutations.mjs";
import { randomOf, seeds } from "./random.mjs";
import { about } from "./support.mjs";

const require = createRequire(import.meta.url);
const dist = path.join(releasedPackage(), "dist/cjs");
const released = (file) => require(path.join(dist, "transformer", file));
const COMPILER_OPTIONS = { lib: ["es2015"] };

function analyseAsReleased(files, options) {
  const program = programOf(files, { ...COMPILER_OPTIONS, paths: { inlaid: [path.join(dist, "runtime/index.d.ts")] } });
  const view = released("read/compiler/classic.js").classicView(require("typescript"), program);
  return released("analyse.js").analyse(view, { ...released("model/options.js").DEFAULT_OPTIONS, ...options });
}

const isError = ({ severity }) => severity === "error";

function mappingsIn({ classes }) {
  return [...classes.values()].map(({ mapping: { format, ...mapping } }) => mapping);
}

/** Compares the two builds, and says whether the release accepted the model at all. */
function compare(files, options) {
  const before = analyseAsReleased(files, options);
  if (before.diagnostics.some(isError)) return false;
  const now = analyseSources(files, options, COMPILER_OPTIONS);
  assert.equal(now.diagnostics.filter(isError), []);
  assert.equal(mappingsIn(now), mappingsIn(before));
  return true;
}

test("the conformance cases that need nothing after JPA 2.0", () => {
  const cases = CASES.filter(({ expected }) => expected.providers.includes("Hibernate 3.6"));
  assert.is(cases.length, 35);
  for (const { name, read } of cases) assert.ok(compare({ "model.ts": read("model.ts") }, {}), name);
});

test("random models, under each naming and nullability", async () => {
  for (const seed of seeds(16)) {
    const random = randomOf(seed);
    const files = sourcesOf(randomModel(random));
    const options = { naming: random.pick(["jpa", "snake_case"]), nullability: random.pick(["jpa", "types"]) };
    await about(`seed ${seed}`, files, () => assert.ok(compare(files, options)));
  }
});

test("models that were edited at random, where the release accepted them", async () => {
  let compared = 0;
  for (const seed of seeds(40)) {
    const random = randomOf(seed);
    const files = sourcesOf(mutated(randomModel(random), random));
    if (await about(`seed ${seed}`, files, () => compare(files, {}))) compared++;
  }
  assert.ok(compared > 0);
});

test.run();
