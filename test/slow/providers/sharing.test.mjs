// A real provider and the store on one PostgreSQL database, which the provider created.
import assert from "node:assert/strict";
import fs from "node:fs";
import { verifySchema } from "inlaid/schema";
import { createStore, StaleVersionError } from "inlaid/store";
import { suite } from "uvu";
import { loadModel } from "../../support/compile.mjs";
import { DATABASES } from "../../support/databases.mjs";
import { startService } from "./java.mjs";

const ZONE = "America/New_York";
const TURNS = 500;
const include = { phones: true, settings: true, payments: true, offers: true };
const source = fs.readFileSync(new URL("model.ts", import.meta.url), "utf8");
const make = (type, values) => Object.assign(new type(), values);

// This process is neither in UTC nor where the JVM is.
process.env.TZ = "Asia/Kathmandu";

const database = DATABASES.find(({ name }) => name === "PostgreSQL");
if (!database) throw new Error("These tests need a PostgreSQL server. Set INLAID_TEST_POSTGRES to its URL.");

for (const provider of ["eclipselink", "openjpa"]) {
  const test = suite(provider);
  const model = loadModel({ "model.ts": source }, { provider });
  const { Address, CardPayment, Coupon, Customer, Payment, Tier } = model;
  const entities = Object.values(model).filter((value) => typeof value === "function");
  let opened;
  let java;
  let store;

  test.before(async () => {
    opened = await database.open();
    java = startService(provider, opened.url, ZONE);
    assert.equal(await java.ask("count Customer"), "0");
    store = createStore(opened.db, { entities, dialect: "postgres", timeZone: ZONE });
  });
  test.after(async () => {
    await java?.stop();
    await opened.close();
  });

  /** What `create` in Service.java stores. */
  const customerNamed = (name) =>
    make(Customer, {
      name,
      active: true,
      points: 9007199254740993n,
      balance: "12345678901234567890.1234",
      tier: Tier.GOLD,
      wanted: Tier.BASIC,
      seen: new Date("2024-07-01T02:30:00.123Z"),
      born: new Date("1990-02-03"),
      opens: new Date("1970-01-01T08:15:30Z"),
      notes: "Zoë's notes",
      photo: Uint8Array.of(0, 1, 255),
      address: make(Address, { street: "High Street", city: "Leeds" }),
      phones: ["2", "1"],
      settings: new Map([["theme", "dark"]]),
      payments: [make(Payment, { cents: 100 }), make(CardPayment, { cents: 200, card: "visa" })],
      offers: new Set([make(Coupon, { code: name, discount: 5 })]),
    });

  /** What `change` in Service.java does. It moves `seen` from summer into winter. */
  function change(customer) {
    customer.points++;
    customer.seen = new Date("2024-12-28T02:30:00.123Z");
    customer.notes += "!";
    customer.address.city = "York";
    customer.phones.push("3");
    customer.settings.set("theme", "light");
    customer.payments.push(make(CardPayment, { cents: 300, card: "amex" }));
    return customer;
  }

  const values = ({ id, version, payments, ...rest }) => ({
    ...rest,
    payments: payments.map(({ constructor: type, cents, card }) => [type, cents, card]),
  });

  test("verify finds no error in the provider's schema", async () => {
    const drift = await verifySchema(opened.db, { entities, dialect: "postgres" });
    assert.deepEqual(
      drift.filter(({ severity }) => severity !== "warning"),
      [],
    );
  });

  test("the store reads and updates the provider's rows", async () => {
    const id = Number(await java.ask("create Ann"));
    const customer = await store.find(Customer, id, { include });
    assert.deepEqual(values(customer), values(customerNamed("Ann")));
    await store.update(change(customer));
    assert.equal(
      await java.ask(`describe ${id}`),
      "Ann | 2 | true | 9007199254740994 | 12345678901234567890.1234 | GOLD | BASIC | 2024-12-28T02:30:00.123Z | " +
        "1990-02-03 | 08:15:30 | Zoë's notes! | [0, 1, -1] | High Street | York | [2, 1, 3] | {theme=light} | " +
        "[100, 200 by visa, 300 by amex] | [Ann less 5]",
    );
  });

  test("the provider reads and updates the store's rows", async () => {
    const customer = await store.insert(customerNamed("Bob"));
    assert.equal(
      await java.ask(`describe ${customer.id}`),
      "Bob | 1 | true | 9007199254740993 | 12345678901234567890.1234 | GOLD | BASIC | 2024-07-01T02:30:00.123Z | " +
        "1990-02-03 | 08:15:30 | Zoë's notes | [0, 1, -1] | High Street | Leeds | [2, 1] | {theme=dark} | " +
        "[100, 200 by visa] | [Bob less 5]",
    );
    await java.ask(`change ${customer.id}`);
    assert.deepEqual(
      values(await store.find(Customer, customer.id, { include })),
      values(change(customerNamed("Bob"))),
    );
    await assert.rejects(store.update(Object.assign(customer, { name: "Robert" })), StaleVersionError);
  });

  for (const [index, type] of entities.filter(({ name }) => name.startsWith("By")).entries()) {
    test(`${TURNS} inserts from each side in turn repeat no id of ${type.name}`, async () => {
      const sides = [
        async () => Number(await java.ask(`generate ${type.name}`)),
        async () => (await store.insert(make(type, { side: "store" }))).id,
      ];
      // Either side may be the first to use a counter.
      if (index % 2) sides.reverse();
      const ids = [];
      for (let turn = 0; turn < TURNS; turn++) for (const insert of sides) ids.push(await insert());
      assert.equal(new Set(ids).size, 2 * TURNS);
      assert.ok(Math.min(...ids) >= (type.name.startsWith("ByLate") ? 1000 : 1));
      assert.equal(await store.count(type, { where: { side: "java" } }), TURNS);
      assert.equal(await java.ask(`count ${type.name}`), `${2 * TURNS}`);
    });
  }

  test.run();
}
