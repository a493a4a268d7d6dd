// A store that outlives the bundle that made it, as one on `globalThis` does in Next's development server.
import assert from "node:assert/strict";
import { loadModel } from "../../support/compile.mjs";
import { make, model, source } from "./support.mjs";

const copy = loadModel({ "model.ts": source.replace("class Token {", "class Token { added?: string;") });

export default function (test) {
  test("another bundle's copy of a class stands for it", async ({ store, table, cells }) => {
    await table("Word", "id varchar(9) primary key, note text");
    await table("WordItem", "id int primary key, owner_id varchar(9)");
    const owner = await store.insert(make(copy.Word, { id: "a" }));
    await store.insert([make(copy.WordItem, { id: 1, owner }), make(model.WordItem, { id: 2, owner })]);
    assert.equal(await store.count(copy.WordItem, { where: { owner } }), 2);
    const found = await store.find(copy.Word, owner, { include: { items: true } });
    assert.ok(found instanceof copy.Word);
    assert.ok((await store.find(model.Word, "a")) instanceof model.Word);
    const items = await store.findAll(copy.WordItem, { include: { owner: { items: true } } });
    assert.ok(items[0].owner.items.every((item) => item instanceof copy.WordItem && items.includes(item)));
    await store.update(Object.assign(found, { note: "read" }));
    await store.remove(make(copy.WordItem, { id: 1 }));
    assert.deepEqual(await cells("select note from Word join WordItem on owner_id = Word.id"), ["read"]);
  });

  test("a copy whose mapping differs is refused", async ({ store }) => {
    await assert.rejects(store.findAll(copy.Token), /"entities" has another Token, whose mapping differs/);
  });
}
