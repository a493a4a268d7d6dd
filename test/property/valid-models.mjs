import { createRequire } from "node:module";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DATABASES } from "../support/databases.mjs";
import { FEATURES } from "./features.mjs";
import { randomModel, sourcesOf } from "./models.mjs";
import { randomOf, seeds } from "./random.mjs";
import { about, createSchema, resolveSources, seedsFor } from "./support.mjs";

const { schemaOf } = createRequire(import.meta.url)("../../dist/cjs/schema/tables/index.js");

export const test = suite("valid models");

const COUNT = 24;
const PORTABLE_FEATURES = FEATURES.filter((feature) => feature !== "arrays");
const models = seeds(COUNT).map((seed) => {
  const random = randomOf(seed);
  const model = randomModel(random, seed % 3 === 0 ? [] : PORTABLE_FEATURES);
  const options = {
    naming: random.pick(["jpa", "snake_case"]),
    nullability: random.pick(["jpa", "types"]),
    provider: random.pick([undefined, undefined, "hibernate", "eclipselink", "openjpa"]),
  };
  const files = sourcesOf(model);
  return {
    seed,
    files,
    options,
    shuffled: sourcesOf(model, random.shuffled(model)),
    ...resolveSources(files, options),
  };
});

function always(title, check, among = models) {
  test(title, async () => {
    for (const model of among) await about(`seed ${model.seed}`, model.files, () => check(model));
  });
}

always("a valid model gives no diagnostic", ({ diagnostics, mappings }) => {
  // Some providers pass over a generator that the id does not name.
  assert.equal(
    diagnostics.filter(({ code }) => code !== 77610),
    [],
  );
  assert.equal([...new Set(mappings.map(({ kind }) => kind))], ["entity"]);
});

always("the mappings do not depend on the order of the files", ({ mappings, shuffled, options }) => {
  assert.equal(resolveSources(shuffled, options).mappings, mappings);
});

always("every foreign key meets a key of the same types", ({ mappings }) => {
  const { tables } = schemaOf(mappings);
  const types = (table, names) =>
    names.map((name) => {
      const { type, length, precision, scale } = table.columns.find((column) => column.name === name);
      return [type, length, precision, scale];
    });
  for (const table of tables) {
    for (const { columns, referencedTable, referencedColumns } of table.foreignKeys) {
      const target = tables.find(({ name }) => name === referencedTable.name);
      const keys = [target.primaryKey, ...target.uniques].map((key) => key.columns.map(({ name }) => name).join());
      assert.ok(keys.includes(referencedColumns.join()), `${table.name} (${columns}) meets no key`);
      assert.equal(types(table, columns), types(target, referencedColumns));
    }
  }
});

for (const database of DATABASES) {
  const share = models.slice(0, seedsFor(database, COUNT).length);
  always(`${database.name} creates the schema`, ({ mappings }) => createSchema(database, mappings), share);
}
