// Packing and unpacking are exact inverses, for every mapping and for properties that no mapping has yet.
import { createRequire } from "node:module";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CASES } from "../conformance/cases.mjs";
import { randomModel, sourcesOf } from "../property/models.mjs";
import { randomOf, seeds } from "../property/random.mjs";
import { analyseSources } from "../support/analyse.mjs";

const require = createRequire(import.meta.url);
const { mappingOf, tableOf } = require("inlaid");
const { memberText } = require("../../dist/cjs/transformer/emit/member.js");

const plain = (value) => JSON.parse(JSON.stringify(value));

function plansOf(files, options) {
  const { plans } = analyseSources(files, options, { lib: ["es2015"] });
  return [...plans.values()].flatMap(({ classes }) => classes).filter(({ mapping }) => mapping.kind === "entity");
}

/** Runs the getter as it is emitted, in a class whose parent has its mapping in version 1. */
function assertInverse({ mapping, parent }, label) {
  const Base = parent ? Object.assign(class {}, { $inlaid: plain(parent) }) : Object;
  const type = new Function("Base", `return class extends Base { ${memberText({ mapping, parent })} }`)(Base);
  // Unlike uvu's, Node's comparison tells a property that is undefined from one that is absent.
  require("node:assert").deepStrictEqual(mappingOf(type), plain(mapping), label);
  if (mapping.table) assert.is(tableOf(type), mappingOf(type).table);
}

const random = seeds(16).flatMap((seed) => {
  const random = randomOf(seed);
  const options = {
    naming: random.pick(["jpa", "snake_case"]),
    nullability: random.pick(["jpa", "types"]),
    provider: random.pick([undefined, "hibernate", "eclipselink", "openjpa"]),
  };
  return plansOf(sourcesOf(randomModel(random)), options).map((plan) => ({ seed, plan }));
});

test("the conformance cases", () => {
  const plans = CASES.flatMap(({ read }) => plansOf({ "model.ts": read("model.ts") }));
  assert.ok(plans.length > CASES.length && plans.some(({ parent }) => parent));
  for (const plan of plans) assertInverse(plan);
});

test("random models, with their parents and without", () => {
  assert.ok(random.some(({ plan }) => plan.parent));
  for (const { seed, plan } of random) {
    assertInverse(plan, `seed ${seed}`);
    assertInverse({ mapping: plan.mapping }, `seed ${seed}`);
  }
});

test("mappings in which properties were added, changed and taken away at random", () => {
  const objectsIn = (value) =>
    typeof value !== "object"
      ? []
      : [...(Array.isArray(value) ? [] : [value]), ...Object.values(value).flatMap(objectsIn)];
  for (const [index, { plan }] of random.entries()) {
    const { pick } = randomOf(index + 1);
    const mapping = plain(plan.mapping);
    const objects = objectsIn(mapping);
    for (let edits = 0; edits < 6; edits++) {
      const object = pick(objects);
      const name = pick(
        [...Object.keys(object), "novel", "other"].filter((one) => !/^(format|kind|name|attributes)$/.test(one)),
      );
      const borrowed = plain(pick(objectsIn(plain(plan.mapping))));
      const isStructural = object === mapping && name === "table";
      if (!isStructural) object[name] = pick([undefined, false, 0, "", "text", [], {}, [1, "a"], borrowed, [borrowed]]);
    }
    assertInverse({ mapping, parent: plan.parent }, `edited mapping ${index}`);
  }
});

test("a class spells out its own names, and no default and nothing of its parent", () => {
  const [sub, trial] = plansOf({
    "model.ts": `import { Column, Entity, Id, ManyToOne, Table } from "inlaid";
      @Entity @Table("SUB") class Sub { @Id id!: number; @Column({ name: "NOTE", length: 80 }) remark!: string; @ManyToOne up?: Sub }
      @Entity class Trial extends Sub { until!: Date }`,
  }).map(memberText);
  assert.match(sub, /"SUB".*"id",\d+,"remark","NOTE",\d+,\{"length":80\},"up",\d+,\["Sub",.*"up_id"/);
  assert.not.match(sub, /nullable|insertable|cascade/);
  assert.match(trial, /"SUB".*"until",\d+\]/);
  assert.not.match(trial, /NOTE|up_id|DTYPE/);
});

test.run();
