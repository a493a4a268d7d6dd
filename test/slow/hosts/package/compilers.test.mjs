// The packed package under each compiler's own command, with both forms of the plugin's entry.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS, createProject, PLUGIN, readFolder, tsconfig } from "../../../support/project.mjs";
import { EXAMPLE, TABLES } from "./example.mjs";

const FORMS = { full: PLUGIN, short: { transform: "inlaid/transformer" } };
const QUICK = { lib: ["es2015"] };
const WARNING = /^src\/subscribe\/subscription\.ts\(6,15\): warning TS77702: .*JOINED.*\n$/;

const BROKEN = {
  "src/broken.ts": `import { Entity, Id, Inheritance, Table } from "inlaid";
@Entity @Table(String(1)) export class A { @Id id!: number }
@Entity export class B { name!: string }
@Entity @Inheritance("SINGLE_TABLE") export class C { @Id id!: number }
@Entity @Table("D") export class D extends C {}`,
};

for (const compiler of Object.keys(COMPILERS)) {
  for (const [form, plugin] of Object.entries(FORMS)) {
    const isLegacy = compiler.startsWith("ttypescript") || form === "short";
    const decorators = { experimentalDecorators: isLegacy, emitDecoratorMetadata: isLegacy };
    const config = { "tsconfig.json": tsconfig({ ...QUICK, ...decorators, declaration: true }, plugin) };

    test(`${compiler}, ${form} entry: Example 13.1 gives the guide's tables`, () => {
      const project = createProject({ ...config, ...EXAMPLE }, { compiler });
      const { status, output } = project.compile();
      assert.match(output, WARNING);
      assert.is(status, 0);
      assert.is(project.node("out/main.js").output, TABLES);
      for (const [name, text] of Object.entries(readFolder(project.path("out")))) {
        assert.not.match(text, /__decorate|__esDecorate|__metadata|Reflect/, name);
        if (!name.startsWith("main.")) assert.not.match(text, '"inlaid"', name);
      }
      assert.match(project.read("out/article.d.ts"), /private static "inlaid:\d+:/);
    });
  }
}

for (const [compiler, form] of [
  ["ts-patch 6.0", "full"],
  ["ts-patch 5.9", "short"],
  ["ttypescript 4.9", "short"],
]) {
  test(`${compiler}, ${form} entry: mistakes fail the build at their places`, () => {
    const config = tsconfig({ ...QUICK, experimentalDecorators: true }, FORMS[form]);
    const { status, output } = createProject({ "tsconfig.json": config, ...BROKEN }, { compiler }).compile();
    assert.equal(output.match(/^.*TS\d+/gm), [
      "src/broken.ts(2,16): error TS77101",
      "src/broken.ts(3,22): error TS77601",
      "src/broken.ts(5,9): error TS77701",
    ]);
    assert.is(status, 2);
  });
}

test.run();
