// test/slow/conformance.test.mjs creates each case's schema, and compares the rest.
import { tableOf } from "inlaid";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadModel } from "../support/compile.mjs";
import { CASES } from "./cases.mjs";

for (const { name, read, expected } of CASES) {
  test(`${name}: each entity has its table`, () => {
    const model = loadModel({ "model.ts": read("model.ts") }, expected.options);
    for (const [entity, wanted] of Object.entries(expected.entities)) {
      const { schema, name } = tableOf(model[entity]);
      assert.is([schema, name].filter(Boolean).join(".").toLowerCase(), wanted);
    }
  });
}

test.run();
