// Where features meet, on tables that inlaid did not make.
import assert from "node:assert/strict";
import fs from "node:fs";
import { createStore, none, some } from "inlaid/store";
import { suite } from "uvu";
import { loadModel } from "../../support/compile.mjs";
import { DATABASES, withDatabase } from "../../support/databases.mjs";

const model = loadModel({ "model.ts": fs.readFileSync(new URL("model.ts", import.meta.url), "utf8") });
const { Book, Contest, Day, Desk, Folder, Hour, Judge, Lot, Panel, Robe, Rota, Shelf, Shelving, Slot, Vault } = model;
const entities = Object.values(model).filter((value) => Object.hasOwn(value, "$inlaid"));
const make = (type, values) => Object.assign(new type(), values);
const GENERATED = { postgres: "serial", mysql: "int auto_increment", sqlite: "integer" };

// PGlite would add seconds, and nothing here depends on the driver.
for (const database of DATABASES.filter(({ name }) => name !== "PGlite")) {
  const { dialect } = database;
  const tests = suite(database.name);
  /** `run` gets a store, and `rows(sql)`, which gives each row as its cells with spaces between them. */
  function test(name, statements, run) {
    tests(name, () =>
      withDatabase(database, statements, ({ db, connect, query }) =>
        run({
          connect,
          query,
          store: createStore(db, { entities, dialect }),
          rows: async (sql) => (await query(sql)).map((row) => Object.values(row).map(String).join(" ")),
        }),
      ),
    );
  }

  test(
    "a converter that never repeats itself makes no value look changed",
    [
      "create table Vault (id int primary key, name text, secret text, settings text)",
      "create table Vault_words (Vault_id int, word text)",
      "create table Vault_cards (Vault_id int, pin text)",
    ],
    async ({ store, rows }) => {
      const read = () => store.find(Vault, 1, { include: { words: true, cards: true } });
      const values = { secret: "a", settings: { codes: [1] }, words: ["x", "x", "y"], cards: [{ pin: "1" }] };
      const stale = [await store.create(Vault, { id: 1, ...values }), await read()];
      const other = Object.assign(await read(), { secret: "b", words: ["x", "x"], cards: [] });
      other.settings.codes.push(2);
      await store.update(other);
      const cells = () => rows("select secret, settings, word from Vault, Vault_words order by word");
      const before = await cells();
      for (const vault of stale) await store.update(Object.assign(vault, { name: "renamed" }));
      assert.deepEqual(await cells(), before);
      assert.deepEqual(await read(), Object.assign(other, { name: "renamed" }));
      assert.deepEqual(other.settings, { codes: [1, 2] });

      other.settings.codes[1] = 3;
      other.words.pop();
      await store.update(other);
      assert.deepEqual(await read(), other);
    },
  );

  test(
    "under such a converter, an instance is unchanged only if its class can vouch for that",
    ["create table Safe (id int primary key, hidden text, salted text, plain text, opened text)"],
    async ({ store, rows }) => {
      const { Iban, Password, Safe } = model;
      const values = { hidden: new Password("a"), salted: new Iban("de1"), plain: new Iban("de1") };
      const inserted = await store.create(Safe, { id: 1, ...values, opened: new Set([new Date(1)]) });
      const cells = () => rows("select salted, opened from Safe");
      const before = await cells();
      for (const safe of [inserted, await store.find(Safe, 1)]) await store.update(safe);
      assert.deepEqual(await cells(), before);

      Object.assign(inserted, { hidden: new Password("b"), salted: new Iban("de2"), plain: new Iban("DE1") });
      for (const date of inserted.opened) date.setTime(2);
      await store.update(inserted);
      const { hidden, salted, plain, opened } = await store.find(Safe, 1);
      assert.deepEqual([hidden.reveal(), salted.reveal(), plain.reveal(), ...opened], ["b", "de2", "DE1", new Date(2)]);
    },
  );

  test(
    "the entry of a hidden key is in no filter, and outlasts a new map",
    [
      "create table Judge (id int primary key, deleted boolean not null)",
      "create table Contest (id int primary key)",
      "create table Contest_scores (Contest_id int, judge int, score int)",
      "create table Verdict (id int primary key, contest int, judge int)",
      "insert into Judge values (1, false), (2, true)",
      "insert into Contest values (1), (2)",
      "insert into Contest_scores values (1, 1, 10), (1, 2, 20), (2, 2, 30)",
      "insert into Verdict values (1, 1, 1), (2, 1, 2), (3, 2, 2)",
    ],
    async ({ store, rows }) => {
      const found = async (where) => (await store.findAll(Contest, { where })).map(({ id }) => id);
      for (const name of ["scores", "verdicts"]) {
        assert.deepEqual(await found({ [name]: some() }), [1]);
        assert.deepEqual(await found({ [name]: none() }), [2]);
      }
      assert.deepEqual(await found({ scores: some(20) }), []);
      await store.update(Object.assign(await store.find(Contest, 1), { scores: new Map(), verdicts: new Map() }));
      assert.deepEqual(await rows("select score from Contest_scores order by 1"), ["20", "30"]);
      assert.deepEqual(await rows("select * from Verdict order by 1"), ["1 null null", "2 1 2", "3 2 2"]);
    },
  );

  const library = [
    "create table Book (id int primary key, title text, state text)",
    "create table Shelf (id int primary key)",
    `create table Shelving (id ${GENERATED[dialect]} primary key, shelf_id int, book_id int, note text)`,
    "insert into Book values (1, 'One', 'worn'), (2, 'Two', 'worn')",
  ];

  test("an id that create is given for a target does not blank its row later", library, async ({ store, rows }) => {
    const shelf = await store.create(Shelf, { id: 1, books: [{ id: 1 }, { id: 2 }] });
    shelf.books[1].state = "lost";
    await store.update(shelf);
    assert.deepEqual(await rows("select * from Book order by id"), ["1 One worn", "2 Two lost"]);
  });

  test("a link that is also inserted as an entity has one row", library, async ({ store, rows }) => {
    const [one, two] = await store.findAll(Book, { orderBy: { id: "asc" } });
    const shelf = await store.create(Shelf, { id: 1, books: [one], shelvings: [{ book: one, note: "first" }] });
    shelf.books.push(two, one);
    shelf.shelvings.push(make(Shelving, { book: two, note: "second" }));
    await store.update(shelf);
    assert.deepEqual(await rows("select book_id, note from Shelving order by id"), ["1 first", "2 second", "1 null"]);
  });

  test(
    "an entity can be updated when the one that gives it its id is hidden",
    [
      "create table Judge (id int primary key, deleted boolean not null)",
      "create table Robe (id int primary key, colour text)",
      "insert into Judge values (1, true)",
      "insert into Robe values (1, 'red')",
    ],
    async ({ store, rows }) => {
      await store.update(Object.assign(await store.find(Robe, 1), { colour: "black" }));
      assert.deepEqual(await rows("select * from Robe"), ["1 black"]);
    },
  );

  test(
    "a child that points at another parent is no orphan of a one-way collection",
    [
      "create table Folder (id int primary key, up_id int not null)",
      "insert into Folder values (1, 0), (2, 0), (3, 1), (4, 1), (5, 1)",
    ],
    async ({ store, rows }) => {
      const [from, to, moved, dropped, adopted] = await store.findAll(Folder, {
        include: { up: true, down: true },
        orderBy: { id: "asc" },
      });
      from.down = [];
      moved.up = to;
      to.down.push(adopted);
      await store.update([from, to, moved, dropped]);
      assert.deepEqual(await rows("select * from Folder order by id"), ["1 0", "2 0", "3 2", "5 2"]);
      // It still points at its first parent, which is no move.
      to.down = [];
      await store.update(to);
      assert.deepEqual(await rows("select id from Folder order by id"), ["1", "2", "3"]);
    },
  );

  test(
    "an item that moves to another of its owner's collections is no orphan",
    [
      "create table Desk (id int primary key)",
      "create table Task (id int primary key, done boolean, desk_id int)",
      "create table Desk_Task (Desk_id int, parked_id int)",
      "insert into Desk values (1)",
      "insert into Task values (1, false, 1), (2, false, 1), (3, false, null), (4, false, 1)",
      "insert into Desk_Task values (1, 3)",
    ],
    async ({ store }) => {
      const read = () => store.find(Desk, 1, { include: { open: true, closed: true, parked: true } });
      const desk = await read();
      const [finished, put] = desk.open;
      desk.open = [Object.assign(desk.parked[0], { desk })];
      desk.closed = [Object.assign(finished, { done: true })];
      desk.parked = [Object.assign(put, { desk: null })];
      await store.update(desk);
      const { open, closed, parked } = await read();
      assert.deepEqual(
        [open, closed, parked].map((tasks) => tasks.map(({ id }) => id)),
        [[3], [1], [2]],
      );
      assert.equal(await store.count(model.Task), 3);
    },
  );

  test(
    "an orphan that is only marked keeps its place in a list",
    [
      "create table Panel (id int primary key)",
      "create table Judge (id int primary key, deleted boolean, panel int not null, seat int not null, unique (panel, seat))",
    ],
    async ({ store, query }) => {
      const seated = async () => (await store.find(Panel, 1, { include: { judges: true } })).judges.map(({ id }) => id);
      const panel = await store.create(Panel, { id: 1, judges: [{ id: 1 }, { id: 2 }, { id: 3 }, { id: 4 }] });
      panel.judges = [panel.judges[3], panel.judges[1], make(Judge, { id: 5 })];
      await store.update(panel);
      assert.deepEqual(await seated(), [4, 2, 5]);
      await query("update Judge set deleted = false");
      assert.deepEqual(await seated(), [1, 4, 3, 2, 5]);
    },
  );

  if (dialect === "sqlite") {
    const midnight = ["'2024-01-10'", "'2024-01-10 00:00:00'", "'2024-01-10T00:00:00.000Z'", 1704844800000];
    /** For each relation: its target, the spellings of one key, and the keys next to it. */
    const KEYS = [
      [
        "slots",
        Slot,
        ["'2024-01-10 10:20:30.5'", "'2024-01-10T10:20:30.500Z'", "'2024-01-10 10:20:30.500000+00:00'", 1704882030500],
        ["'2024-01-10 10:20:30.05'", "'2024-01-10 10:20:30.500001'"],
      ],
      ["slots", Slot, midnight, ["'2024-01-01'", "'2024-01-10 00:00:00.001'"]],
      ["days", Day, midnight, ["'2024-01-01'"]],
      ["hours", Hour, ["'10:00'", "'10:00:00'", "'10:00:00.000'", 36000000], ["'01:00'", "'10:00:10'"]],
      ["lots", Lot, ["'10'", "'10.0'", "'10.000'"], ["'1'", "'100'", "'10.001'"]],
      ["lots", Lot, ["'12345678901234567890.5'", "'12345678901234567890.500'"], ["'12345678901234567891.5'"]],
    ];
    const tables = ["create table Rota (id int primary key)", "create table Slot_notes (id primary key, note)"];
    for (const [name, type] of new Map(KEYS))
      tables.push(
        `create table ${type.name} (id primary key)`,
        `create table Rota_${type.name} (Rota_id, ${name}_id, primary key (Rota_id, ${name}_id))`,
      );

    test("keys join however each table spells them", tables, async ({ store, query, rows }) => {
      await query("insert into Rota values (1)");
      for (const [name, type, spellings, neighbours] of KEYS) {
        for (const [own, linked] of spellings.flatMap((one) => spellings.map((other) => [one, other]))) {
          const label = `${own} and ${linked}`;
          for (const table of [type.name, "Slot_notes"]) await query(`delete from ${table}`);
          await query(`insert into ${type.name} values ${[own, ...neighbours].map((key) => `(${key})`)}`);
          await query(`insert into Rota_${type.name} values (1, ${linked})`);
          await query(`insert into Slot_notes values (${linked}, 'noted')`);
          const rota = await store.find(Rota, 1, { include: { [name]: true } });
          assert.equal(rota[name].length, 1, label);
          assert.equal(rota[name][0].note, type === Slot ? "noted" : undefined, label);
          assert.equal(await store.count(Rota, { where: { [name]: some({ id: rota[name][0].id }) } }), 1, label);
          rota[name] = [];
          await store.update(rota);
          assert.deepEqual(await rows(`select * from Rota_${type.name}`), [], label);
        }
      }
    });

    test("such a join looks its keys up in their index", tables, async ({ connect, query }) => {
      await query("insert into Rota values (1), (2)");
      const queries = [];
      const store = createStore(connect({ log: (event) => queries.push(event.query) }), { entities, dialect });
      for (const [name, type] of new Map(KEYS)) {
        for (const limit of [1, 2]) {
          await store.findAll(Rota, { limit, include: { [name]: true } });
          const { sql, parameters } = queries.at(-1);
          const plan = (await query(`explain query plan ${sql}`, parameters)).map(({ detail }) => detail).join("\n");
          assert.match(plan, new RegExp(`SEARCH ${type.name} USING`));
          assert.doesNotMatch(plan, /SCAN (?!json_each)/);
        }
      }
    });
  }
  tests.run();
}
