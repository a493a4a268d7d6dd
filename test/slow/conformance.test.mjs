import { isEntity } from "inlaid";
import { schemaSql, verifySchema } from "inlaid/schema";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CASES } from "../conformance/cases.mjs";
import { factsOf, LISTS } from "../conformance/facts.mjs";
import { loadModel } from "../support/compile.mjs";
import { DATABASES, withDatabase } from "../support/databases.mjs";

function assertFacts(facts, expected) {
  assert.equal(Object.keys(facts).sort(), Object.keys(expected).sort());
  for (const [table, wanted] of Object.entries(expected)) {
    const got = facts[table];
    assert.equal(got.columns.toSorted(), wanted.columns.toSorted(), `the columns of ${table}`);
    if (wanted.primaryKey) assert.is(got.primaryKey, wanted.primaryKey, `the primary key of ${table}`);
    for (const [column, type] of Object.entries(wanted.types ?? {})) assert.is(got.types[column], type, column);
    for (const kind of LISTS) {
      for (const fact of wanted[kind] ?? []) assert.ok(got[kind].includes(fact), `${table} lacks ${kind} ${fact}`);
    }
  }
}

/** Drops a column that no constraint names, as every database can. Where there is none, one is renamed instead. */
async function removeColumn(query, statements) {
  const constraints = statements.flatMap((sql) => sql.split("\n")).filter((line) => /KEY|UNIQUE|INDEX/.test(line));
  const checks = statements.flatMap((sql) => sql.match(/CHECK .*/g) ?? []).join();
  const columns = statements.flatMap((sql) => {
    const table = /^CREATE TABLE (\S+)/.exec(sql)?.[1];
    const names = Array.from(sql.matchAll(/^ {2}(["`]\w+["`])/gm), ([, column]) => column);
    return names.map((column) => ({ table, column, alone: names.length === 1 }));
  });
  const free = columns.find(
    ({ column, alone }) =>
      !alone && !checks.includes(column.slice(1, -1)) && !constraints.some((line) => line.includes(column)),
  );
  const { table, column } = free ?? columns[0];
  await query(`ALTER TABLE ${table} ${free ? `DROP COLUMN ${column}` : `RENAME COLUMN ${column} TO renamed`}`);
  return { table: table.replace(/["`]/g, ""), columns: [column.slice(1, -1)] };
}

for (const { name, read, expected } of CASES) {
  let model;
  const load = () => (model ??= loadModel({ "model.ts": read("model.ts") }, expected.options));

  for (const database of DATABASES) {
    test(`${name}: ${database.name} creates the schema, which verifies until a column is dropped`, async () => {
      const { dialect } = database;
      const entities = Object.values(load()).filter(isEntity);
      const statements = schemaSql(entities, dialect);
      assert.equal(schemaSql(entities.toReversed(), dialect), statements);
      await withDatabase(database, statements, async ({ db, query }) => {
        if (dialect === "postgres") assertFacts(await factsOf(query), expected.tables);
        assert.equal(await verifySchema(db, { entities, dialect }), []);
        const removed = await removeColumn(query, statements);
        const drift = (await verifySchema(db, { entities, dialect })).filter(({ kind }) => kind !== "unmapped-column");
        assert.equal(
          drift.map(({ kind, table, columns }) => ({ kind, table, columns })),
          [{ kind: "missing-column", ...removed }],
        );
      });
    });
  }
}

test.run();
