// Hibernate 3.6, whose generators are hi/lo by default, and the store on a model that was imported from its Java.
import assert from "node:assert/strict";
import fs from "node:fs";
import { verifySchema } from "inlaid/schema";
import { createStore } from "inlaid/store";
import { test } from "uvu";
import { fromJava } from "../../import/support.mjs";
import { DATABASES } from "../../support/databases.mjs";
import { startService } from "./java.mjs";

const TURNS = 120;
const read = (name) => fs.readFileSync(new URL(name, import.meta.url), "utf8");
const sources = {
  "Generated.java": read("java/Generated.java"),
  "Optimized.java": read("java-hibernate/Optimized.java"),
};
const names = Object.values(sources).flatMap((text) => text.match(/(?<=^class )\w+/gm));

const database = DATABASES.find(({ name }) => name === "PostgreSQL");
if (!database) throw new Error("These tests need a PostgreSQL server. Set INLAID_TEST_POSTGRES to its URL.");

let opened;
let java;
let model;

test.before(async () => {
  const imported = await fromJava({
    ...sources,
    "build.gradle": "implementation 'org.hibernate:hibernate-core:3.6.10.Final', 'org.postgresql:postgresql:42.5.4'",
  });
  assert.deepEqual(imported.gaps, []);
  model = imported.model;
  opened = await database.open();
  java = startService("hibernate", opened.url, "UTC");
  assert.equal(await java.ask("count ByAuto"), "0");
});
test.after(async () => {
  await java?.stop();
  await opened?.close();
});

test("verify finds no error in Hibernate's schema", async () => {
  const drift = await verifySchema(opened.db, { entities: model.entities, dialect: "postgres" });
  assert.deepEqual(
    drift.filter(({ severity }) => severity !== "warning"),
    [],
  );
});

for (const [index, name] of names.entries()) {
  test(`${TURNS} inserts from each side in turn repeat no id of ${name}`, async () => {
    const store = createStore(opened.db, { entities: model.entities, dialect: "postgres" });
    const sides = [
      async () => Number(await java.ask(`generate ${name}`)),
      async () => (await store.insert(Object.assign(new model[name](), { side: "store" }))).id,
    ];
    // Either side may be the first to use a counter.
    if (index % 2) sides.reverse();
    const ids = [];
    for (let turn = 0; turn < TURNS; turn++) for (const insert of sides) ids.push(await insert());
    assert.equal(new Set(ids).size, 2 * TURNS);
    assert.equal(await java.ask(`count ${name}`), `${2 * TURNS}`);
  });
}

test.run();
