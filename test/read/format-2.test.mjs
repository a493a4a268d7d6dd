// A package that was published in format 2 has to stay usable, and the release before has to refuse it.
import { createRequire } from "node:module";
import path from "node:path";
import { columnOf, mappingOf, tableOf } from "inlaid";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { programOf } from "../support/analyse.mjs";
import { loadModel } from "../support/compile.mjs";
import { checkout, readFolder } from "../support/project.mjs";
import { releasedPackage } from "../support/release.mjs";

const require = createRequire(import.meta.url);
const published = (name) =>
  Object.fromEntries(
    Object.entries(readFolder(path.join(checkout, "test/fixtures", name))).flatMap(([file, text]) =>
      file === "package.json" || file.startsWith("dist") ? [[`node_modules/${name}/${file}`, text]] : [],
    ),
  );

const model = loadModel({
  ...published("format-1"),
  ...published("format-2"),
  "model.ts": `import { Entity, ManyToOne } from "inlaid";
    import { Party } from "format-1";
    import { Item, Money } from "format-2";
    export * from "format-2";
    export { Party };
    @Entity export class Print extends Item { frame!: Money; @ManyToOne maker?: Party; }
    @Entity export class Trader extends Party { @ManyToOne favourite?: Item; }
    @Entity export class Dealer extends Trader { licence?: string; }`,
});
const expected = JSON.parse(published("format-2")["node_modules/format-2/dist/mappings.json"]);

test("the lookups unpack its JavaScript to what the compiler had resolved", () => {
  assert.is(expected.length, 6);
  for (const mapping of expected) assert.equal(mappingOf(model[mapping.className]), mapping);
});

test("a subclass compiled from its .d.ts agrees with its JavaScript", () => {
  const [item, print] = [mappingOf(model.Item), mappingOf(model.Print)];
  assert.equal(print.attributes.slice(0, -2), item.attributes);
  assert.equal([print.parts, print.softDelete, print.callbacks], [item.parts, item.softDelete, item.callbacks]);
  assert.is(columnOf(model.Print, "frame").converter, "Cents");
});

test("a package in format 1 works beside it, and beneath classes in format 2", () => {
  const [party, dealer] = [mappingOf(model.Party), mappingOf(model.Dealer)];
  assert.equal([party.format, dealer.format, dealer.parent], [1, 2, "Trader"]);
  assert.equal(dealer.attributes.slice(0, -2), party.attributes);
  assert.equal(tableOf(model.Dealer), party.table);
});

test("the first release says to upgrade, at run time and in the compiler", () => {
  const released = (file) => require(path.join(releasedPackage(), "dist/cjs", file));
  const runtime = released("runtime/index.js");
  assert.ok(runtime.isEntity(model.Book));
  const upgrade = /Book was compiled with a newer inlaid\. Upgrade inlaid\./;
  assert.throws(() => runtime.tableOf(model.Book), upgrade);
  assert.throws(() => released("schema/index.js").schemaSql([model.Book], "sqlite"), upgrade);

  const source = `import { Entity } from "inlaid"; import { Keyed } from "format-2"; @Entity class Own extends Keyed {}`;
  const paths = { inlaid: [path.join(releasedPackage(), "dist/cjs/runtime/index.d.ts")] };
  const program = programOf({ ...published("format-2"), "model.ts": source }, { paths, lib: ["es2015"] });
  const view = released("transformer/read/compiler/classic.js").classicView(require("typescript"), program);
  const { DEFAULT_OPTIONS } = released("transformer/model/options.js");
  const { diagnostics } = released("transformer/analyse.js").analyse(view, DEFAULT_OPTIONS);
  assert.equal(
    diagnostics.map(({ code, message }) => [code, message.endsWith("Upgrade inlaid.")]),
    [[77107, true]],
  );
});

test("a later format meets the same message", () => {
  const Later = Object.assign(class {}, { $inlaid: { format: 3, kind: "entity", name: "Later", packed: "?" } });
  assert.throws(() => tableOf(Later), /Later was compiled with a newer inlaid/);
});

test.run();
