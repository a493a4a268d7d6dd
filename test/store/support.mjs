import assert from "node:assert/strict";
import fs from "node:fs";
import { inspect } from "node:util";
import { schemaSql } from "inlaid/schema";
import { createStore } from "inlaid/store";
import { CompiledQuery } from "kysely";
import { suite } from "uvu";
import { compile } from "../support/compile.mjs";

export const modelSource = fs.readFileSync(new URL("model.ts", import.meta.url), "utf8");
export const compiled = compile({ "model.ts": modelSource });
assert.deepEqual(compiled.errors, []);
export const model = compiled.load("model.js");
export const entities = Object.values(model).filter((value) => "$inlaid" in value);

export const make = (type, values) => Object.assign(new type(), values);
export const names = (items) => [...items].map(({ name }) => name);

/** All that can be seen of some objects, to compare before and after a failure. */
export const picture = (value) => inspect(value, { depth: null });

const CONTROL = /^(begin|commit|rollback|savepoint|release|pragma defer|select 1 from sqlite_master)/;

/**
 * Runs the tests that each of `topics` declares on one database with the schema of `classes`, which is emptied between
 * them. A test gets `store`, what `open` gives, and:
 *
 * - `sql(text)`, which runs a statement that has its names in [brackets], as the mapping writes them;
 * - `watched(listener)`, a store that calls the listener after each statement but those of transactions;
 * - `dump()`, the rows of all tables.
 */
export function runOn(database, topics, classes = entities) {
  const { dialect } = database;
  const test = suite(database.name);
  const statements = schemaSql(classes, dialect);
  const tables = statements.flatMap((statement) => /^CREATE TABLE (\S+)/.exec(statement)?.[1] ?? []);
  const quote = (_, name) =>
    dialect === "mysql" ? `\`${name}\`` : `"${dialect === "postgres" ? name.toLowerCase() : name}"`;
  let opened;
  let log;
  let listening;

  test.before(async () => {
    opened = await database.open(statements);
    listening = opened.connect({ log: ({ query }) => !CONTROL.test(query.sql) && log?.(query) });
  });
  test.after(() => opened.close());
  test.before.each(async (context) => {
    log = undefined;
    await empty(opened, tables, statements);
    Object.assign(context, opened, {
      store: createStore(opened.db, { entities: classes, dialect }),
      sql: (text) => opened.query(text.replace(/\[(\w+)\]/g, quote)),
      watched(listener) {
        log = listener;
        return createStore(listening, { entities: classes, dialect });
      },
      async dump() {
        const rows = [];
        for (const table of tables)
          rows.push([table, (await opened.query(`select * from ${table}`)).map(picture).sort()]);
        return rows;
      },
    });
  });
  for (const topic of topics) topic(test, database);
  test.run();
}

/** Leaves the tables as they were made, and the sequences too. */
function empty({ db, dialect }, tables, statements) {
  const checks = {
    postgres: (on) => `set session_replication_role = ${on ? "origin" : "replica"}`,
    mysql: (on) => `set foreign_key_checks = ${+on}`,
    sqlite: (on) => `pragma foreign_keys = ${+on}`,
  }[dialect];
  const restarts = statements.flatMap((statement) => {
    const sequence = /^CREATE SEQUENCE (\S+)/.exec(statement)?.[1];
    return sequence ? `alter sequence ${sequence} restart` : statement.startsWith("INSERT") ? statement : [];
  });
  return db.connection().execute(async (connection) => {
    for (const text of [checks(false), ...tables.map((table) => `delete from ${table}`), ...restarts, checks(true)])
      await connection.executeQuery(CompiledQuery.raw(text));
  });
}

/** A team with something in each of its relations and collections. */
export function fullTeam(name = "Reds") {
  const { Address, Kit, Player, Sponsor, Team } = model;
  const players = ["Ann", "Bob"].map((player) => make(Player, { name: `${player} of ${name}` }));
  const [one, two] = ["One", "Two"].map((sponsor) => make(Sponsor, { name: sponsor }));
  return make(Team, {
    name,
    notes: "noted",
    address: make(Address, { city: "Leeds" }),
    players,
    captain: players[0],
    sponsors: [two, one, two],
    kit: make(Kit, { colour: "red" }),
    tags: new Set(["a", "b"]),
    grounds: [make(Address, { city: "York" }), make(Address, { city: "Hull" })],
    ranks: new Map([["2020", 1]]),
  });
}

export const EVERYTHING = {
  players: true,
  captain: true,
  sponsors: true,
  kit: true,
  tags: true,
  grounds: true,
  ranks: true,
};
