import assert from "node:assert/strict";
import { createStore } from "inlaid/store";
import { CamelCasePlugin, ParseJSONResultsPlugin, sql as raw } from "kysely";
import { entities, fullTeam, make, model, names } from "../support.mjs";

const { Address, Country, Demanding, Player, Sample, Team } = model;

async function league(store) {
  const country = await store.insert(make(Country, { code: "fr" }));
  const teams = [
    make(Team, { name: "c", notes: "x", address: make(Address, { city: "Lyon", country }) }),
    make(Team, { name: "a", notes: "y", address: make(Address, { city: "Bath" }) }),
    make(Team, { name: "b", notes: "x" }),
  ];
  return store.insert(teams);
}

export default function (test, { dialect }) {
  test("where matches values, lists, NULL, embedded values and relations", async ({ store }) => {
    const [c] = await league(store);
    const found = async (where) => names(await store.findAll(Team, { where, orderBy: { name: "asc" } })).join("");
    assert.equal(await found({}), "abc");
    assert.equal(await found({ notes: "x", name: ["a", "b"] }), "b");
    assert.equal(await found({ name: [] }), "");
    assert.equal(await found({ address: null }), "b");
    assert.equal(await found({ address: { city: ["Bath", null] } }), "ab");
    assert.equal(await found({ address: { country: c.address.country } }), "c");
    assert.equal(await found({ address: { country: "fr" } }), "c");
    assert.equal(await found({ address: { country: [{ code: "fr" }] } }), "c");
    assert.equal(await found({ address: { country: null } }), "ab");
    assert.equal(await store.count(Team, { where: { notes: "x" } }), 2);
    assert.equal(await store.find(Team, c.id + 100), undefined);
  });

  test("where takes a Kysely expression over columns", async ({ store }) => {
    const [, a] = await league(store);
    await store.insert(make(Player, { name: "p", team: a }));
    const found = async (where) =>
      names(await store.findAll(Team, { where, orderBy: { name: "asc" }, limit: 5 })).join("");
    const stored = (name) => (dialect === "postgres" ? name.toLowerCase() : name);
    assert.equal(
      await found((eb, column) => eb.or([eb(column("address.city"), "like", "L%"), eb(column("notes"), "=", "y")])),
      "ac",
    );
    // Both of the team's tables have a column of this name.
    assert.equal(await found((eb) => eb("ID", "=", a.id)), "a");
    assert.equal(await found((eb) => eb("TEAM_NOTES.notes", "=", "y")), "a");
    assert.equal(await found(raw`name > ${"a"} or name is null`), "bc");
    assert.equal(
      await found((eb, column) =>
        eb.exists(
          eb.selectFrom(stored("Player")).select("id").where("name", "=", "p").where("team_id", "=", column("id")),
        ),
      ),
      "a",
    );
  });

  test("dates and booleans in an expression are bound as they are stored", async ({ store }) => {
    const [day, stamp] = [new Date("2021-03-14"), new Date("2021-03-14T02:30:00.5Z")];
    await store.insert(make(Sample, { day, stamp, instant: stamp, flag: true }));
    const count = (where) => store.count(Sample, { where });
    assert.equal(
      await count((eb) =>
        eb.and([eb("day", "=", day), eb("day", "in", [day]), eb("instant", ">=", stamp), eb("flag", "=", true)]),
      ),
      1,
    );
    assert.equal(await count((eb) => eb.between("day", day, day)), 1);
    assert.equal(await count(raw`stamp = ${stamp}`), 1);
    assert.equal(await count((eb) => eb("stamp", ">", stamp)), 0);
  });

  test("orderBy, limit and offset", async ({ store }) => {
    await league(store);
    const found = async (options) => names(await store.findAll(Team, options)).join("");
    assert.equal(await found({ orderBy: { notes: "desc", name: "desc" } }), "acb");
    assert.equal(await found({ orderBy: [{ notes: "asc" }, { name: "asc" }], offset: 1 }), "ca");
    assert.equal(await found({ orderBy: { address: { city: "asc" } }, where: { name: ["a", "c"] } }), "ac");
    assert.equal(await found({ limit: 2, offset: 1, include: { tags: true } }), "ab");
    assert.equal(await found({ limit: 0 }), "");
  });

  test("an option that cannot be honoured is refused", async ({ store }) => {
    const refused = [
      [{ were: {} }, /findAll has no option "were"/],
      [{ where: { nam: "a" } }, /Team has no persistent property "nam" for "where"/],
      [{ where: { name: undefined } }, /"where" has undefined for Team\.name/],
      [{ where: { players: null } }, /Team\.players has no column of its own/],
      [{ where: { captain: new Player() } }, /is no id of Player/],
      [{ where: new Map([["name", "a"]]) }, /"where" for Team must be an object/],
      [{ where: { captain: { id: 1, nam: "a" } } }, /Player has no persistent property "nam" for "where"/],
      [{ where: () => true }, /must return a Kysely expression/],
      [{ where: (_, column) => column("tags") }, /Team\.tags has no column of its own/],
      [{ orderBy: "name" }, /"orderBy" for Team must be an object such as/],
      [{ orderBy: { name: "asc; --" } }, /"orderBy" takes "asc" or "desc"/],
      [{ limit: -1 }, /"limit" must be a whole number/],
      [{ offset: "1" }, /"offset" must be a whole number/],
      [{ include: ["players"] }, /"include" for Team must be an object/],
      [{ include: { players: { name: true } } }, /Player has no relation or element collection "name"/],
    ];
    for (const [options, message] of refused)
      await assert.rejects(store.findAll(Team, options), { name: "StoreError", message });
    await assert.rejects(store.find(Team, undefined), /undefined is no id of Team/);
    await assert.rejects(store.find(Team, { id: 1, name: "a" }), /"name" is not part of the id of Team/);
    await assert.rejects(store.find(Team, "1"), /Team\.id must be a number/);
  });

  test("instances are of their classes, and constructors run where they can", async ({ store }) => {
    const { id } = await store.insert(Object.assign(fullTeam(), { cache: "used" }));
    const team = await store.find(Team, id);
    assert.deepEqual([team.cache, team.address.line()], ["fresh", "in Leeds"]);
    assert.deepEqual(Reflect.ownKeys(team), Reflect.ownKeys(new Team()));
    const demanding = await store.insert(new Demanding({ id: 1 }));
    assert.deepEqual(await store.findAll(Demanding, { include: { wishes: true } }), [demanding]);
  });

  test("Kysely's plugins do not change what is read", async ({ connect }) => {
    const db = connect({ plugins: [new CamelCasePlugin(), new ParseJSONResultsPlugin()] });
    const store = createStore(db, { entities, dialect });
    const { id } = await store.insert(make(Sample, { text: '{"a_b":1}', data: { a_b: 1 } }));
    const { text, data } = await store.find(Sample, id);
    assert.deepEqual([text, data], ['{"a_b":1}', { a_b: 1 }]);
  });

  if (dialect === "postgres") {
    test("withSchema moves the tables that name no schema", async ({ db, store, sql }) => {
      await sql("create schema tenant");
      await sql("create table tenant.country (code varchar(2) primary key)");
      await createStore(db.withSchema("tenant"), { entities, dialect }).insert(make(Country, { code: "fr" }));
      assert.deepEqual([await sql("select * from tenant.country"), await store.count(Country)], [[{ code: "fr" }], 0]);
    });
  }
}
