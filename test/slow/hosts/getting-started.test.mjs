// Follows docs/getting-started.md: saves each file, runs each command, and compares the output that the page shows.
import { spawnSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { blocksOf, PAGES } from "../../docs/pages.mjs";
import { ENV, modulesOf, tarball, temporaryFolder, writeFiles } from "../../support/project.mjs";
import { toolchain } from "../../support/toolchain.mjs";

test("the page leads from an empty folder to a migrated row", () => {
  const cwd = temporaryFolder();
  // These two come from this checkout, and from a copy of the driver that is compiled already.
  const sources = { inlaid: tarball(), ...modulesOf(toolchain("sqlite"), "better-sqlite3") };
  const local = (line) => line.replace(/ (inlaid|better-sqlite3)(?:@\d+)?(?= |$)/g, (_, name) => ` "${sources[name]}"`);
  const settings = { audit: "false", fund: "false", ignore_scripts: "true", prefer_offline: "true" };
  const env = {
    ...ENV,
    ...Object.fromEntries(Object.entries(settings).map(([key, value]) => [`npm_config_${key}`, value])),
  };

  let printed = "";
  let compared = 0;
  for (const { language, text } of blocksOf(PAGES["docs/getting-started.md"])) {
    if (language === "typescript") writeFiles(cwd, { [/^\/\/ (\S+)\n/.exec(text)[1]]: text });
    else if (language === "sh") {
      const script = text.replace(/^npm install .*/gm, local);
      const { status, stdout, stderr } = spawnSync("sh", ["-ec", script], { cwd, env, encoding: "utf8" });
      printed = stdout + stderr;
      assert.is(status, 0, script + printed);
    } else {
      assert.is(language, "text");
      assert.is(printed, text);
      compared++;
    }
  }
  assert.is(compared, 3);
});

test.run();
