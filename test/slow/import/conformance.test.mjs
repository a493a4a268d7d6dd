// Every conformance case's schema, read back from each database, gives a model in which `verify` finds nothing.
import { isEntity } from "inlaid";
import { schemaSql, verifySchema } from "inlaid/schema";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CASES } from "../../conformance/cases.mjs";
import { fromDatabase, MARIADB, POSTGRES, SQLITE } from "../../import/support.mjs";
import { loadModel } from "../../support/compile.mjs";
import { withDatabase } from "../../support/databases.mjs";

for (const { name, read, expected } of CASES) {
  let original;
  for (const database of [POSTGRES, SQLITE, MARIADB].filter(Boolean)) {
    test(`${name}: what is imported from ${database.name} verifies`, async () => {
      const { dialect } = database;
      original ??= Object.values(loadModel({ "model.ts": read("model.ts") }, expected.options)).filter(isEntity);
      await withDatabase(database, schemaSql(original, dialect), async (opened) => {
        const { model, gaps } = await fromDatabase(opened);
        const entities = model.entities.filter(isEntity);
        assert.equal(
          (await verifySchema(opened.db, { entities, dialect })).map(({ message }) => message),
          [],
        );
        // Only a table that nothing identifies a row of may be lost, such as one that stands in for a sequence.
        assert.equal(
          gaps.filter((gap) => /^(mapping|code) /.test(gap) && !/has no primary key/.test(gap)),
          [],
        );
      });
    });
  }
}

test.run();
