// The typings of every entry, checked as they are in a project that has no skipLibCheck.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { COMPILERS, checkout, createProject, ENV, modulesOf, tsconfig } from "../support/project.mjs";

const { exports } = JSON.parse(fs.readFileSync(path.join(checkout, "package.json"), "utf8"));
const entries = Object.keys(exports).flatMap((entry) => (entry.endsWith(".json") ? [] : `inlaid${entry.slice(1)}`));

const USE = `import { columnOf, Embeddable, Entity, Id } from "inlaid";
@Embeddable class Address { city!: string }
@Entity class Shop { @Id id!: number; address?: Address }
columnOf(Shop, "address.city");
// @ts-expect-error
columnOf(Shop, "address.town");
// @ts-expect-error
columnOf(Shop, "place.city");`;

const imports = (names) => names.map((name) => `import "${name}";`).join("\n");
const compilers = {
  ...Object.fromEntries(Object.entries(COMPILERS).map(([name, { modules }]) => [name.split(" ")[1], modules])),
  7: () => ({ typescript: modulesOf(checkout, "typescript-7")["typescript-7"] }),
};

for (const [version, modules] of Object.entries(compilers)) {
  test(`TypeScript ${version} finds no fault in them`, () => {
    // The transformer's entry is typed by the compiler's classic API, which TypeScript 7 lacks.
    const usable = entries.filter((name) => version !== "7" || name !== "inlaid/transformer");
    const options = { skipLibCheck: false, skipDefaultLibCheck: true, noEmit: true, experimentalDecorators: true };
    const files = {
      "tsconfig.json": tsconfig(options, null),
      "src/required.cts": imports(usable),
      "src/imported.mts": imports(usable),
      "src/use.ts": USE,
    };
    const { dir } = createProject(files, {
      compiler: null,
      modules: { typescript: modules().typescript, ...modulesOf(checkout, "kysely") },
    });
    const { status, stdout, stderr } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc"], {
      cwd: dir,
      env: ENV,
      encoding: "utf8",
    });
    assert.equal([status, stdout + stderr], [0, ""], stdout + stderr);
  });
}

test.run();
