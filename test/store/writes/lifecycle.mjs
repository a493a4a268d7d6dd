import assert from "node:assert/strict";
import { make } from "../support.mjs";
import { ids, model, some } from "./support.mjs";

const { Book, calls, Shelf } = model;

/** The callbacks that run during some work, while `hook` acts on each. */
async function during(work, hook) {
  Object.assign(calls, { seen: [], hook });
  try {
    await work();
    return calls.seen;
  } finally {
    calls.hook = undefined;
  }
}

export default function (test) {
  test("callbacks run through cascades, listeners first, and only for what has changed", async ({ store }) => {
    const shelf = make(Shelf, { id: 1, books: some(Book, 1, 2) });
    assert.deepEqual(await during(() => store.insert(shelf)), [
      ...["audit Shelf 1", "PrePersist Shelf 1", "PrePersist Book 1", "PrePersist Book 2"],
      ...["PostPersist Shelf 1", "PostPersist Book 1", "PostPersist Book 2"],
    ]);
    assert.deepEqual(await during(() => store.update(shelf)), []);
    shelf.books = [Object.assign(shelf.books[1], { name: "new" }), ...some(Book, 3)];
    assert.deepEqual(await during(() => store.update(shelf)), [
      ...["PrePersist Book 3", "PreUpdate Book 2", "PreRemove Book 1"],
      ...["PostPersist Book 3", "PostUpdate Book 2", "PostRemove Book 1"],
    ]);
    const loaded = await during(() => store.find(Shelf, 1, { include: { books: true } }));
    assert.deepEqual(loaded, ["PostLoad Book 2", "PostLoad Book 3", "PostLoad Shelf 1"]);
  });

  test("a removal reads the entities that it cascades to, unless they are loaded", async ({ store }) => {
    const [full] = await store.insert([1, 2].map((id) => make(Shelf, { id, books: some(Book, id) })));
    const told = [];
    await during(
      () => store.remove(full),
      (_, entity) => told.push(entity),
    );
    assert.ok(told.includes(full.books[0]));
    assert.deepEqual(await during(() => store.remove(make(Shelf, { id: 2 }))), [
      ...["PostLoad Book 2", "audit Shelf 2", "PreRemove Shelf 2", "PreRemove Book 2"],
      ...["PostRemove Shelf 2", "PostRemove Book 2"],
    ]);
  });

  test("what PrePersist and PreUpdate change is written, ids and new children included", async ({ store }) => {
    let serial = 0;
    async function hook(call, entity) {
      if (!/^Pre(Persist|Update)/.test(call)) return;
      await null;
      entity.id ??= ++serial;
      entity.slug = `${entity.shelf?.name ?? entity.name}`.toLowerCase();
      if (entity instanceof Shelf) entity.books.push(new Book());
    }
    const shelf = make(Shelf, { name: "A", books: [] });
    await during(async () => store.update(Object.assign(await store.insert(shelf), { name: "B" })), hook);
    const { slug, books } = await store.find(Shelf, 1, { include: { books: true } });
    assert.deepEqual([slug, ids(books), books.map((book) => book.slug)], ["b", [2, 3], ["a", "b"]]);
  });

  test("a callback that throws rolls the write back", async ({ store, dump }) => {
    const shelf = await store.insert(make(Shelf, { id: 1, books: some(Book, 1, 2) }));
    shelf.books = [Object.assign(shelf.books[1], { name: "new" }), ...some(Book, 3)];
    const before = await dump();
    for (const event of ["PrePersist", "PostPersist", "PreUpdate", "PostUpdate", "PreRemove", "PostRemove"]) {
      await assert.rejects(
        during(
          () => store.update(shelf),
          (call) => assert.notEqual(call, event, event),
        ),
        { message: event },
      );
      assert.deepEqual(await dump(), before);
    }
    await store.update(shelf);
    assert.deepEqual(
      (await store.findAll(Book, { orderBy: { id: "asc" } })).map(({ name }) => name),
      ["new", undefined],
    );
  });

  test("a callback that uses the store is refused, where it could wait for ever", async ({ store }) => {
    await assert.rejects(
      during(
        () => store.insert(some(Book, 1)),
        () => store.count(Book),
      ),
      /used inside a PrePersist callback/,
    );
  });
}
