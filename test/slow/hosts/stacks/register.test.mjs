// inlaid/register on both Nodes, in both module systems, alone and with tsx.
import fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ormXml, projectOn, whileRunning } from "../../../support/hosts.mjs";
import { PLUGIN, tsconfig } from "../../../support/project.mjs";
import { assertFollowsEdits, assertNeverStale, MAIN, modelWith, node24, run, STACK_PLACE } from "./support.mjs";

const NODES = { "this Node": () => process.execPath, "Node 24": node24 };
const REGISTER = ["--import", "inlaid/register"];
const TSX = ["--import", "tsx"];
const TSX_COMMAND = "node_modules/tsx/dist/cli.mjs";
const WAYS = {
  alone: REGISTER,
  "by --require": ["--require", "inlaid/register"],
  "after tsx": [...TSX, ...REGISTER],
  "before tsx": [...REGISTER, ...TSX],
  "under tsx's command": [TSX_COMMAND, ...REGISTER],
};

function projectOf(version, type, files = {}, options = {}) {
  const config = tsconfig({ lib: ["es2015"], ...options });
  const all = { "package.json": { type }, "tsconfig.json": config, ...modelWith(), ...MAIN, ...files };
  return projectOn(version, all, ["tsx"], "runtimes");
}

for (const [name, node] of Object.entries(NODES)) {
  for (const [version, type] of [
    [name === "Node 24" ? 6 : 7, "module"],
    [name === "Node 24" ? 7 : 6, "commonjs"],
  ]) {
    const title = `${name}, ${type}, TypeScript ${version}`;

    test(`${title}: runs alone and with tsx, and stack traces point at the source`, () => {
      const project = projectOf(version, type);
      for (const [way, flags] of Object.entries(WAYS)) {
        const { status, stdout, output } = run(project, node(), [...flags, "src/main.ts"]);
        assert.match(stdout, /^leaf_ONE /, `${way}: ${output}`);
        assert.match(stdout, STACK_PLACE, `${way}: ${output}`);
        assert.is(output, stdout, way);
        assert.is(status, 0);
      }
    });

    test(`${title}: is never stale`, () => {
      const project = projectOf(version, type);
      assertNeverStale(project, () => run(project, node(), [...REGISTER, "src/main.ts"]));
    });

    test(`${title}: --watch follows files that are never loaded`, async () => {
      const project = projectOf(version, type);
      const args = ["--watch", ...(type === "module" ? TSX : []), ...REGISTER, "src/main.ts"];
      const use = (running) => assertFollowsEdits(project, running, { idle: /(?:Completed|Failed) running/ });
      await whileRunning(project, args, use, { command: node() });
    });

    test(`${title}: --test runs files outside the project, with aliases and the other module system`, () => {
      const other = type === "module" ? "cts" : "mts";
      const files = {
        "src/folder/index.ts": "export enum Kind { A = 7 }",
        [`src/other.${other}`]: `import { basename } from "node:path"; export const other: string = basename("a/b");
          export * from "./starred.${other[0]}js";`,
        [`src/starred.${other}`]: "export const starred: number = 1;",
        "src/service.ts": `const seen: string[] = [];
          const note = (_: unknown, { name }: ClassDecoratorContext) => void seen.push(String(name));
          @note export class Service { static seen = seen }`,
        "test/a.test.ts": `import assert from "node:assert";
          import { test } from "node:test";
          import { fact } from "@/fact";
          import { Kind } from "../src/folder";
          import { Service } from "../src/service.ts";
          test("maps", async () => {
            const { other, starred } = await import("../src/other.${other[0]}js");
            assert.deepStrictEqual([fact(), Kind.A, Service.seen, other, starred], ["leaf_ONE", 7, ["Service"], "b", 1]);
          });`,
      };
      const project = projectOf(version, type, files, { target: "esnext", paths: { "@/*": ["./src/*"] } });
      const { status, output } = run(project, node(), [...REGISTER, "--test", "--test-reporter=tap", "test/a.test.ts"]);
      assert.match(output, "# pass 1", output);
      assert.is(status, 0);
    });
  }
}

test("tsx watch follows files that are never loaded", async () => {
  const project = projectOf(7, "module", { "src/main.ts": `${MAIN["src/main.ts"]}\nsetInterval(() => {}, 1000);` });
  await whileRunning(project, [TSX_COMMAND, "watch", ...REGISTER, "src/main.ts"], (running) =>
    assertFollowsEdits(project, running, { idle: /\n/ }),
  );
});

const start = (project, env, file = "src/main.ts") => run(project, process.execPath, [...REGISTER, file], env);

for (const version of [4, 5]) {
  test(`runs on TypeScript ${version}`, () => {
    for (const type of ["module", "commonjs"]) {
      assert.match(start(projectOf(version, type, {}, { experimentalDecorators: true })).output, /^leaf_ONE /);
    }
  });
}

test("compiles JSX, mapped JavaScript and other libraries' decorator metadata", () => {
  const files = {
    "src/old.js": 'import { Entity, Id } from "inlaid";\n@Entity export class Old { @Id id = 1 }',
    "src/view.tsx": "const h = (tag: string) => tag; export const view = <b />;",
    "src/main.ts": `import { tableOf } from "inlaid";
      import { Old } from "./old.js";
      import { view } from "./view.js";
      Object.assign(Reflect, { metadata: (_: string, [type]: Function[]) => () => console.log(type.name) });
      @((_: unknown) => {}) class Service { constructor(old: Old) {} }
      console.log(tableOf(Old).name, view);`,
  };
  const options = {
    allowJs: true,
    jsx: "react",
    jsxFactory: "h",
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  for (const [version, type] of [
    [6, "module"],
    [7, "commonjs"],
  ]) {
    assert.is(start(projectOf(version, type, files, options)).output, "Old\nOld b\n");
  }
});

test("an unchanged project starts without the compiler, and a cache that is damaged or cannot be written is no harm", () => {
  const project = projectOf(6, "commonjs", {
    "src/main.ts": `import { fact } from "./fact.js";
      if (require.main === module) console.log(fact(), Object.keys(require.cache).some((file) => /typescript\\.js$|analyse\\.js$/.test(file)));`,
  });
  assert.is(start(project).output, "leaf_ONE true\n");
  assert.is(start(project).output, "leaf_ONE false\n");
  const cache = project.path("node_modules/.cache/inlaid");
  for (const name of fs.readdirSync(cache)) fs.truncateSync(`${cache}/${name}`, 40);
  assert.is(start(project).output, "leaf_ONE true\n");
  project.write({ "node_modules/.cache": null });
  project.write({ "node_modules/.cache": "not a folder" });
  assert.is(start(project).output, "leaf_ONE true\n");
});

test("the cache notices a new subclass, a mapping file and the tsconfig", () => {
  const project = projectOf(7, "module", {
    "src/main.ts": `import { mappingOf } from "inlaid";
      import { Holder } from "./holder.js";
      const { table, discriminator } = mappingOf(Holder);
      console.log(table.name, discriminator !== undefined);`,
  });
  const entry = (options) => ({ "tsconfig.json": tsconfig({ lib: ["es2015"] }, { ...PLUGIN, ...options }) });
  const xml = (name) => ({ "orm.xml": ormXml(`<entity class="Holder"><table name="${name}"/></entity>`) });
  const heir =
    'import { Entity } from "inlaid"; import { Holder } from "../holder.js"; @Entity class Heir extends Holder {}';
  for (const [edit, expected] of [
    [{}, "Holder false"],
    [{ "src/new/heir.ts": heir }, "Holder true"],
    [entry({ naming: "snake_case" }), "holder true"],
    [{ ...entry({ mappingFiles: ["orm.xml"] }), ...xml("A") }, "A true"],
    [xml("B"), "B true"],
    [{ "src/new": null }, "B false"],
  ]) {
    project.write(edit);
    assert.is(start(project).output, `${expected}\n`);
  }
});

test("says where a syntax error is, that an entity is outside the project, and how to name a tsconfig", () => {
  for (const version of [6, 7]) {
    const project = projectOf(version, "module", {
      "scripts/typo.ts": "\nconst a = (1;",
      "scripts/stray.ts":
        'import { Entity, Id } from "inlaid";\n@Entity class Stray { @Id id = 1 }\nconsole.log("ran");',
      "scripts/all.json": { extends: "../tsconfig.json", include: ["stray.ts"] },
    });
    assert.match(start(project, {}, "scripts/typo.ts").stderr, "scripts/typo.ts(2,13): error TS1005: ')' expected.");
    assert.match(
      start(project, {}, "scripts/stray.ts").stderr,
      /stray\.ts maps a class, but is not part.*INLAID_TSCONFIG/,
    );
    assert.is(start(project, { INLAID_TSCONFIG: "scripts/all.json" }, "scripts/stray.ts").output, "ran\n");
    assert.match(
      start(project, { INLAID_TSCONFIG: "none.json" }).output,
      /^There is no tsconfig at \S+none\.json\.\n$/,
    );
  }
});

test.run();
