import { test } from "uvu";
import * as assert from "uvu/assert";
import { projectOn } from "../../../support/hosts.mjs";
import { BROKEN, BROKEN_ERROR, BUNDLERS, MAGAZINE_FACTS, magazineProject, PROBE_PLACE } from "./support.mjs";

// ts-loader and Rollup's TypeScript plugin need the classic compiler.
const VERSIONS = {
  vite: 6,
  esbuild: 7,
  "rollup with esbuild": 7,
  "rollup with its TypeScript plugin": 5,
  "webpack with esbuild-loader": 7,
  "webpack with ts-loader": 5,
  rolldown: 7,
};

for (const [name, { packages, files, build }] of Object.entries(BUNDLERS)) {
  test(`${name} bundles the magazine example on TypeScript ${VERSIONS[name]}`, () => {
    const project = projectOn(VERSIONS[name], { ...magazineProject(), ...files }, packages);
    const built = project.node(...build);
    assert.is(built.status, 0, built.output);
    assert.match(built.output, "TS77702", "a warning is shown");
    assert.not.match(built.output, /TS(?!77702)\d+/, built.output);

    const { output } = project.node("--enable-source-maps", "out/main.js");
    assert.is(output.split("\n")[0], MAGAZINE_FACTS, output);
    assert.match(output, PROBE_PLACE);

    const bundle = project.read("out/main.js");
    const isMapped = (entity) => new RegExp(`\\bname: ?\\W${entity}\\b`).test(bundle);
    assert.equal(["LineItem", "Lifetime", "Company", "Probe"].filter(isMapped), ["LineItem"], "the rest is dropped");
    assert.not.match(bundle, /__(?:es)?decorate/i);

    // The plugin fails a build before any file is compiled, so each bundler shows that once.
    if (VERSIONS[name] === 5) return;
    project.write(BROKEN);
    const failed = project.node(...build);
    assert.is(failed.status, 1, failed.output);
    assert.match(failed.output, BROKEN_ERROR);
    assert.match(failed.output, /broken\.ts(?:\(2,22\)|:2:21)/);
  });
}

test.run();
