import assert from "node:assert/strict";
import { make, mapped, model } from "./support.mjs";

const { Account, Loaded, Money, Terms, YesNo } = model;
const include = { parent: true, tags: true, limits: true };

async function accounts({ store, table }) {
  await table("Account", "code varchar(9) primary key, balance int, words text, agreed char(1), parent varchar(9)");
  await table("Account_tags", "Account_code varchar(9), tags varchar(9)");
  await table("Account_limits", "Account_code varchar(9), limits_KEY char(1), limits int");
  const parent = make(Account, { code: "p", words: [], tags: new Set(), limits: new Map() });
  const child = make(Account, {
    code: "c",
    balance: new Money(150),
    words: ["a", "b"],
    terms: make(Terms, { agreed: false }),
    parent,
    tags: new Set(["t"]),
    limits: new Map([[true, new Money(7)]]),
  });
  return store.insert([child, parent]);
}

export default function (test) {
  test("converters apply to ids, attributes, embedded paths, items and keys", async (context) => {
    const { store, query } = context;
    const [child] = await accounts(context);
    const rows = async (sql) => (await query(sql)).map((row) => Object.values(row));
    assert.deepEqual(await rows("select * from Account order by code"), [
      ["#c", 150, "a b", "N", "#p"],
      ["#p", null, null, null, null],
    ]);
    assert.deepEqual(await rows("select * from Account_tags"), [["#c", "#t"]]);
    assert.deepEqual(await rows("select * from Account_limits"), [["#c", "Y", 7]]);

    const found = await store.find(Account, "c", { include });
    assert.deepEqual({ ...found, parent: found.parent.code }, { ...child, parent: "p" });
    assert.equal(found.parent.words, undefined);
    const [hydrated] = store.hydrate(Account, await query("select * from Account order by code"));
    assert.deepEqual([hydrated.code, hydrated.balance], ["c", new Money(150)]);

    found.words.push("c");
    found.tags = new Set(["u"]);
    found.limits.set(false, new Money(8));
    await store.update(found);
    assert.deepEqual(await store.find(Account, "c", { include }), found);
    await store.remove(found);
    assert.deepEqual(await rows("select code from Account union all select tags from Account_tags"), [["#p"]]);
  });

  test("where takes the property's values", async (context) => {
    await accounts(context);
    const codes = async (where) => (await context.store.findAll(Account, { where })).map(({ code }) => code).sort();
    assert.deepEqual(await codes({ code: ["c", "p", "#c"] }), ["c", "p"]);
    for (const where of [
      { balance: new Money(150) },
      { terms: { agreed: false } },
      { parent: "p" },
      { words: [["a", "b"]] },
    ])
      assert.deepEqual(await codes(where), ["c"]);
    assert.deepEqual(await codes({ words: [[]] }), ["p"]);
  });

  test("what a converter gives is checked, and one that is missing is named", async (context) => {
    await accounts(context);
    await assert.rejects(context.store.insert(make(Account, { code: "x", balance: new Money("1") })), {
      name: "StoreError",
      message: 'inlaid: What MoneyConverter gives for Account.balance must be a number, not "1".',
    });
    assert.throws(() => context.storeWith({ entities: mapped(model).filter((type) => type !== YesNo) }), {
      name: "StoreError",
      message: 'inlaid: Account.terms.agreed needs the converter YesNo, which is missing from "entities".',
    });
  });

  test("hydrate calls @PostLoad", ({ store }) => {
    assert.equal(store.hydrate(Loaded, [{ id: 1 }])[0].loads(), 1);
  });
}
