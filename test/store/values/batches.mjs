// Writes of so many rows that PostgreSQL is given each column's values as one array.
import assert from "node:assert/strict";
import { createStore, StaleVersionError } from "inlaid/store";
import { make, mapped, model } from "./support.mjs";

const { Crate, Lists, Parcel, Payload, Stock } = model;
const many = (type, valuesOf, length = 120) => Array.from({ length }, (_, n) => make(type, valuesOf(n)));
const TEXTS = ["", "NULL", null, ' "a", {b} ', "back\\slash\\", "it's $1", "line\nbreak", "日本 😀"];
const STOCK = "name varchar(9) primary key, version int, place int unique, deleted boolean";

export default function (test, { dialect, name: driver }) {
  /** A store, and whether each insert and update that it has run took arrays. */
  function spied(connect, options) {
    const listed = [];
    const log = ({ query }) => /^(insert|update)/.test(query.sql) && listed.push(query.sql.includes("unnest"));
    return { listed, store: createStore(connect({ log }), { entities: mapped(model), dialect, ...options }) };
  }

  test("an update of many rows is refused whole for one that is stale, gone or soft-deleted", async (context) => {
    const { store, table, query, cells } = context;
    await table("Stock", STOCK);
    const stocks = await store.insert(many(Stock, (n) => ({ name: `s${n}`, place: n })));
    for (const stock of stocks) stock.place += 1000;
    const isOfSeventh = (error) => error instanceof StaleVersionError && error.entity.name === "s7";
    for (const [spoil, mend] of [
      ["version = 2 where name = 's7'", "version = 1"],
      ["deleted = true where name = 's7'", "deleted = false"],
      ["name = 'S7' where name = 's7'", "name = lower(name)"],
    ]) {
      await query(`update Stock set ${spoil}`);
      await assert.rejects(store.update(stocks), isOfSeventh);
      await query(`update Stock set ${mend}`);
    }
    await assert.rejects(
      store.update([...stocks, Object.assign(await store.find(Stock, "s7"), { place: -1 })]),
      isOfSeventh,
    );
    assert.deepEqual(await cells("select max(place) from Stock"), ["119"]);
    await store.update(stocks.toReversed());
    assert.deepEqual(await store.findAll(Stock, { orderBy: { place: "asc" } }), stocks);
    assert.ok(stocks.every(({ version }) => version === 2));
  });

  if (dialect !== "postgres") return;

  /** Makes Parcel's table. `types` are those that differ from text. */
  function parcels(table, types) {
    const names = "label token state code bits shape weight fragile sent due body plain".split(" ");
    const usual = { weight: "float8", fragile: "boolean" };
    const columns = names.map((name) => `${name} ${types[name] ?? usual[name] ?? "text"}`);
    return table("Parcel", `id ${types.id ?? "serial"} primary key, ${columns}`);
  }

  test("many rows are written as single ones are, whatever types their columns have", async (context) => {
    const { table, query, connect, cells } = context;
    await query(`create type "Parcel ""state""" as enum ('new', 'on its way')`);
    await query("create domain mass as numeric(8, 3) check (value >= 0)");
    await parcels(table, {
      ...{ token: "uuid", state: '"Parcel ""state"""', code: "char(4)", bits: "bit(3)", shape: "box" },
      ...{ weight: "mass", sent: "timestamp", due: "timestamptz", body: "jsonb", plain: "json" },
    });
    const valuesOf = (n) => ({
      label: TEXTS[n % TEXTS.length],
      token: `00000000-0000-4000-8000-${`${n}`.padStart(12, "0")}`,
      state: n % 2 ? "new" : "on its way",
      code: `c${n}`,
      bits: n % 2 ? "101" : "011",
      shape: `(${n + 1},1),(0,0)`,
      weight: n / 7,
      fragile: n % 2 === 0,
      sent: new Date(Date.UTC(2020, n, 1, 12, 0, 0, n)),
      due: new Date(Date.UTC(1900 + n, 5, 1)),
      body: { text: TEXTS[n % TEXTS.length], n },
      plain: n % 2 ? [n] : `"${n}"`,
    });
    const { store, listed } = spied(connect, { timeZone: "Europe/Berlin" });
    const together = await store.insert(many(Parcel, valuesOf));
    const apart = many(Parcel, valuesOf, 16);
    for (const parcel of apart) await store.insert(parcel);
    async function compare() {
      const rows = await cells("select (to_jsonb(Parcel) - 'id')::text from Parcel order by id");
      assert.deepEqual(rows.slice(0, 16), rows.slice(120));
    }
    await compare();
    for (const list of [together, apart]) for (const [n, each] of list.entries()) Object.assign(each, valuesOf(n + 1));
    await store.update(together);
    for (const parcel of apart) await store.update(parcel);
    await compare();
    const round = [true, ...apart.map(() => false)];
    assert.deepEqual(listed, [...round, ...round]);
  });

  test("a string for a JSON column is the document's text, in few rows as in many", async (context) => {
    const { store, table, query, cells } = context;
    await table("Payload", "id int primary key, body jsonb, plain json");
    const valuesOf = (n) => ({ body: `{"n": ${n}}`, plain: `[${n} ]` });
    for (const count of [1, 3, 120]) {
      await query("delete from Payload");
      const all = await store.insert(many(Payload, (id) => ({ id, ...valuesOf(id) }), count));
      assert.deepEqual(await cells("select count(*) from Payload where body->>'n' = plain->>0"), [`${count}`]);
      await store.update(all.map((each) => Object.assign(each, valuesOf(each.id + 1))));
      assert.deepEqual(await store.findAll(Payload, { orderBy: { id: "asc" } }), all);
      assert.deepEqual(await store.findAll(Payload, { where: valuesOf(1) }), [all[0]]);
    }
  });

  test("many arrays keep their items apart", async ({ table, connect }) => {
    await table(
      "Lists",
      "id int primary key, texts varchar(20)[], wholes int[], reals float8[], bigs int8[], amounts numeric[], flags bool[], moments timestamp[], blobs bytea[], moods text[]",
    );
    const { store, listed } = spied(connect);
    const valuesOf = (n) => ({ texts: TEXTS.slice(n % 9), reals: [n, Number.NaN], moments: [new Date(n)] });
    const picked = (all) => all.map(({ texts, reals, moments }) => ({ texts, reals, moments }));
    const lists = await store.insert(many(Lists, (id) => ({ id, ...valuesOf(id) })));
    assert.deepEqual(picked(await store.findAll(Lists, { orderBy: { id: "asc" } })), picked(lists));
    await store.update(lists.map((each) => Object.assign(each, valuesOf(each.id + 1))));
    assert.deepEqual(picked(await store.findAll(Lists, { orderBy: { id: "asc" } })), picked(lists));
    assert.deepEqual(listed, [true, true]);
    lists[5].texts = ["x".repeat(21)];
    await assert.rejects(store.insert(lists.map((each) => make(Lists, { ...each, id: each.id + 500 }))), /too long/);
  });

  test("text that is too long is refused among many rows too, and never cut", async ({ store, table, query }) => {
    await query("create domain short as varchar(3)");
    await query("create domain shorter as short check (value <> 'no')");
    await parcels(table, { label: "varchar(3)", code: "char(3)", bits: "bit(3)", state: "short", shape: "shorter" });
    const stored = await store.insert(many(Parcel, () => ({})));
    for (const name of ["label", "code", "bits", "state", "shape"]) {
      const valuesOf = (n) => ({ [name]: n === 77 ? "1010" : "101" });
      await assert.rejects(store.insert(many(Parcel, valuesOf)), /too long|does not match/);
      const changed = (await store.findAll(Parcel)).map((parcel, n) => Object.assign(parcel, valuesOf(n)));
      await assert.rejects(store.update(changed), /too long|does not match/);
    }
    assert.equal(await store.count(Parcel), stored.length);
  });

  test("among many rows, one without a value takes a default that the mapping does not know", async (context) => {
    const { table, query, connect, cells } = context;
    await query("create domain fallback as text default 'of the domain'");
    await parcels(table, { label: "text default 'of the column'", state: "fallback" });
    const { store, listed } = spied(connect);
    for (const [name, expected] of Object.entries({ label: "of the column", state: "of the domain", code: "null" })) {
      await query("delete from Parcel");
      await store.insert(many(Parcel, (n) => ({ [name]: ["given", undefined, null][n % 3], weight: n })));
      assert.deepEqual(await cells(`select ${name} from Parcel order by id limit 3`), ["given", expected, "null"]);
    }
    assert.deepEqual(listed, [false, false, true]);
  });

  test("many rows through a view take the defaults of its table", async ({ store, table, query, cells }) => {
    await table("Behind", "id serial primary key, label text default 'of the table'");
    await query("create view Parcel as select * from Behind");
    await store
      .insert(many(Parcel, (n) => ({ label: n === 1 ? undefined : "given" })))
      .finally(() => query("drop view Parcel"));
    assert.deepEqual(await cells("select label from Behind order by id limit 2"), ["given", "of the table"]);
  });

  test("each of many objects gets the id of its own row, and triggers see every row", async (context) => {
    const { table, query, connect } = context;
    await parcels(table, { id: "int generated always as identity (increment by -1 start with 900 maxvalue 900)" });
    await query(
      "create function tally() returns trigger language plpgsql as $$ begin new.code = concat(old.code, '+'); return new; end $$",
    );
    await query("create trigger tally before insert or update on Parcel for each row execute function tally()");
    const { store, listed } = spied(connect);
    const all = await store.insert(many(Parcel, (n) => ({ label: `${n}`.padEnd(10_000, ".") })));
    await store.update(all.map((parcel) => Object.assign(parcel, { token: parcel.label })));
    assert.deepEqual(listed, [true, true, true, true]);
    assert.deepEqual(
      await query("select id, token as label, code from Parcel order by id desc").then((rows) => [...rows]),
      all.map(({ id, label }) => ({ id, label, code: "++" })),
    );
  });

  test("many rows may take each other's unique values", async ({ store, table }) => {
    await table("Stock", STOCK);
    const stocks = await store.insert(many(Stock, (n) => ({ name: `s${n}`, place: n })));
    for (const [n, stock] of stocks.entries()) stock.place = n < 2 ? 1 - n : n + 1000;
    await store.update(stocks);
    assert.deepEqual(await store.find(Stock, "s0"), make(Stock, { name: "s0", version: 2, place: 1 }));
  });

  test("an update of many rows adds those that a secondary table lacks", async ({ store, table, query, cells }) => {
    await table("Crate", "id int primary key");
    await table("Crate_notes", "id int primary key, note text");
    const crates = await store.insert(many(Crate, (id) => ({ id, note: "old" }), 250));
    await query("delete from Crate_notes where id in (0, 249)");
    await store.update(crates.map((crate) => Object.assign(crate, { note: `${crate.id}` })));
    assert.deepEqual(await cells("select count(*) from Crate_notes where note = id::text"), ["250"]);
  });

  // It comes without the extension.
  if (driver === "PGlite") return;

  test("many keys are matched exactly where their column ignores case", async ({ store, table, query }) => {
    await query("create extension if not exists citext");
    await table("Stock", STOCK.replace("varchar(9)", "citext"));
    const stocks = await store.insert(many(Stock, (n) => ({ name: `s${n}`, place: n })));
    await store.update(stocks.map((stock) => Object.assign(stock, { place: stock.place + 1000 })));
    await query("update Stock set name = 'S7' where name = 's7'");
    await assert.rejects(
      store.update(stocks.map((stock) => Object.assign(stock, { place: stock.place + 1000 }))),
      StaleVersionError,
    );
  });
}
