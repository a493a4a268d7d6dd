// Every edit is made twice, since a first rebuild can hide a missed dependency.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ormXml, projectOn, whileRunning } from "../../../support/hosts.mjs";
import { PLUGIN, tsconfig } from "../../../support/project.mjs";
import { BROKEN, BROKEN_ERROR, BUNDLED, BUNDLERS, VITE_CONFIG, VITE_SERVER } from "./support.mjs";

const IMPORTS = 'import { Entity, Id, Table } from "inlaid";';
const base = (table) => ({
  "src/base.ts": `${IMPORTS} @Entity @Table("${table}") export class Base { @Id id!: number; }`,
});
const config = (naming) => ({ "tsconfig.json": tsconfig(BUNDLED, { ...PLUGIN, naming, mappingFiles: ["orm.xml"] }) });
const xml = (table) => ({
  "orm.xml": ormXml(
    table ? `<entity class="Plain"><table name="${table}"/><attributes><id name="id"/></attributes></entity>` : "",
  ),
});
const SUBCLASS =
  'import { Entity } from "inlaid"; import { LoneRoot } from "./lone.js"; @Entity export class Late extends LoneRoot {}';

const FILES = {
  ...base("B0"),
  ...xml(),
  ...config("jpa"),
  "src/barrel.ts": 'export * from "./base.js";',
  "src/leaf.ts":
    'import { Entity } from "inlaid"; import { Base } from "./barrel.js"; @Entity export class Leaf extends Base {}',
  "src/lone.ts": 'import { Entity, Id } from "inlaid"; @Entity export class LoneRoot { @Id id!: number; }',
  "src/plain.ts": "export class Plain { id!: number; }",
  "src/main.ts": `
    import { isEntity, mappingOf, tableOf } from "inlaid";
    import { Leaf } from "./leaf.js";
    import { LoneRoot } from "./lone.js";
    import { Plain } from "./plain.js";
    declare const console: { log(text: string): void };
    const tables = [Leaf, Plain, LoneRoot].map((type) => (isEntity(type) ? tableOf(type).name : "none"));
    console.log(\`facts: \${tables.join(" ")} \${/dtype/i.test(JSON.stringify(mappingOf(LoneRoot)))}.\`);`,
};

/** Each edit, with the facts that follow from it or the error. */
const STEPS = [
  [{}, "B0 none LoneRoot false"],
  [base("B1"), "B1 none LoneRoot false"],
  [base("B2"), "B2 none LoneRoot false"],
  [xml("X1"), "B2 X1 LoneRoot false"],
  [xml("X2"), "B2 X2 LoneRoot false"],
  [{ "orm.xml": ormXml('<entity class="Plain"><id-class="x"/></entity>') }, /orm\.xml[(:]2[,:]/],
  [xml("X3"), "B2 X3 LoneRoot false"],
  [{ "src/late.ts": SUBCLASS }, "B2 X3 LoneRoot true"],
  [{ "src/late.ts": null }, "B2 X3 LoneRoot false"],
  [BROKEN, BROKEN_ERROR],
  [{ "src/broken.ts": null, ...base("B3") }, "B3 X3 LoneRoot false"],
  [config("snake_case"), "b3 x3 lone_root false"],
];

function runBundle(project) {
  let printed = "";
  new Function("console", "exports", project.read("out/main.js"))({ log: (text) => (printed += text) }, {});
  return printed;
}

const WATCHERS = {
  vite: BUNDLERS.vite,
  esbuild: BUNDLERS.esbuild,
  rollup: BUNDLERS["rollup with esbuild"],
  rolldown: BUNDLERS.rolldown,
  webpack: BUNDLERS["webpack with esbuild-loader"],
  // Each of its builds checks types, so it gets only the first edits.
  "webpack with ts-loader": { ...BUNDLERS["webpack with ts-loader"], version: 5, steps: STEPS.slice(0, 4) },
  "Vite's server": VITE_SERVER,
  // It follows the server above, and starts a worker for each run.
  Vitest: {
    packages: ["vitest"],
    files: {
      "vite.config.mjs": VITE_CONFIG,
      "main.test.ts": 'import "./src/main.js"; import { test } from "vitest"; test("loads", () => {});',
    },
    watch: ["node_modules/vitest/vitest.mjs", "--watch", "--pool=threads"],
    prints: true,
    steps: STEPS.slice(0, 4),
  },
};

for (const [name, { packages, files, watch, prints, version = 7, steps = STEPS }] of Object.entries(WATCHERS)) {
  test(`${name} follows edits of the files that a mapping depends on`, async () => {
    const project = projectOn(version, { ...FILES, ...files }, packages);
    await whileRunning(project, watch, async ({ output, forget, until }) => {
      for (const [edit, expected] of steps) {
        forget();
        project.write(edit);
        // A tool can finish its first build before its watcher listens, and none says when it does.
        const again = edit === steps[1][0] ? setInterval(() => project.write(edit), 10_000) : undefined;
        const shown = () => (prints || expected instanceof RegExp ? output() : runBundle(project));
        const wanted = expected instanceof RegExp ? expected : `facts: ${expected}.`;
        await until(() => assert.match(shown(), wanted)).finally(() => clearInterval(again));
      }
    });
  });
}

test.run();
