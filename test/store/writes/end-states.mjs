import assert from "node:assert/strict";
import { make, picture } from "../support.mjs";
import { ids, model, some } from "./support.mjs";

const { Booth, Chair, Desk, Invoice, Lamp, Line, Room } = model;
const desk = (id, code) => make(Desk, { id, code });
const NO_ORDER = { name: "StoreError", message: /no order of statements can save this, so nothing was changed/ };

export default function (test) {
  const renumberings = {
    "after a removal": (lines) => lines.slice(1),
    "to make room at the front": (lines) => [make(Line, { id: 99 }), ...lines],
    "in reverse": (lines) => lines.toReversed(),
    "in any order": ([a, b, c, , e]) => [c, make(Line, { id: 99 }), e, a, b],
  };
  for (const [how, arrange] of Object.entries(renumberings)) {
    test(`lines are renumbered under a unique key ${how}`, async ({ store }) => {
      const lines = [1, 2, 3, 4, 5].map((id) => make(Line, { id, num: id }));
      const invoice = await store.insert(make(Invoice, { id: 1, lines }));
      invoice.lines = arrange(lines).map((line, index) => Object.assign(line, { num: index + 1 }));
      await store.update(invoice);
      const pairs = (list) => list.map(({ id, num }) => [id, num]);
      assert.deepEqual(pairs(await store.findAll(Line, { orderBy: { num: "asc" } })), pairs(invoice.lines));
    });
  }

  test("one-to-one targets are swapped and rotated, and so are unique values", async ({ store }) => {
    const lamps = await store.insert([1, 2, 3].map((id) => make(Lamp, { id, desk: desk(id, `c${id}`) })));
    const [a, b, c] = lamps;
    [a.desk, b.desk, c.desk] = [b.desk, c.desk, a.desk];
    [a.desk.code, b.desk.code] = [b.desk.code, a.desk.code];
    await store.update([...lamps, a.desk, b.desk]);
    assert.deepEqual(await store.findAll(Lamp, { orderBy: { id: "asc" } }), lamps);
  });

  test("a unique key that the mapping does not know is kept too", async ({ store, sql }) => {
    await sql("create unique index [by_title] on [Essay] ([title])");
    const essays = await store.insert(["a", "b"].map((title, id) => make(model.Essay, { id, title })));
    [essays[0].title, essays[1].title] = ["b", "a"];
    await store.update(essays);
    assert.equal((await store.find(model.Essay, 0)).title, "b");
    await sql("drop index [by_title] on [Essay]").catch(() => sql("drop index [by_title]"));
  });

  test("a list whose positions are unique is reordered, and trades items with another", async ({ store, sql }) => {
    const { Essay, Note } = model;
    await sql("create unique index [by_position] on [Note] ([notes_ORDER], [essay_id])");
    const essays = await store.insert(
      [0, 10].map((id) => make(Essay, { id, notes: some(Note, id + 1, id + 2, id + 3) })),
    );
    const [[a, b, c], [x, , z]] = essays.map(({ notes }) => notes);
    [essays[0].notes, essays[1].notes] = [
      [c, x, a],
      [...some(Note, 4), z, b],
    ];
    [b.essay, x.essay] = [x.essay, b.essay];
    await store.update(essays);
    const found = await store.findAll(Essay, { include: { notes: true }, orderBy: { id: "asc" } });
    assert.deepEqual(
      [found.map(({ notes }) => ids(notes)), await store.count(Note)],
      [
        [
          [3, 11, 1],
          [4, 13, 2],
        ],
        6,
      ],
    );
    await sql("drop index [by_position] on [Note]").catch(() => sql("drop index [by_position]"));
  });

  test("a row takes the required target that another gives up for a new one", async ({ store }) => {
    const chairs = await store.insert([1, 2].map((id) => make(Chair, { id, desk: desk(id) })));
    [chairs[0].desk, chairs[1].desk] = [chairs[1].desk, desk(3)];
    await store.update(chairs);
    assert.deepEqual(await store.findAll(Chair, { orderBy: { id: "asc" } }), chairs);
  });

  test("a new target takes the unique value of the orphan that it replaces", async ({ store }) => {
    const room = await store.insert(make(Room, { id: 1, desk: desk(1, "same") }));
    await store.update(Object.assign(room, { desk: desk(2, "same") }));
    assert.deepEqual(await store.findAll(Desk), [room.desk]);
  });

  test("where no order exists, the error says so and nothing changes", async ({ store, dump }) => {
    const chairs = await store.insert([1, 2].map((id) => make(Chair, { id, desk: desk(id) })));
    const booth = await store.insert(make(Booth, { id: 1, desk: desk(3, "same") }));
    [chairs[0].desk, chairs[1].desk, booth.desk] = [chairs[1].desk, chairs[0].desk, desk(4, "same")];
    const before = [await dump(), picture([chairs, booth])];
    await assert.rejects(store.update(chairs), NO_ORDER);
    await assert.rejects(store.update(booth), NO_ORDER);
    assert.deepEqual([await dump(), picture([chairs, booth])], before);
  });

  test("an end state that breaks a constraint gives the database's own error", async ({ store, dump }) => {
    const desks = await store.insert(some(Desk, 1, 2, 3));
    const before = await dump();
    for (const each of desks) each.code = "same";
    await assert.rejects(
      store.update(desks),
      (error) => error.name !== "StoreError" && /unique|duplicate/i.test(error.message),
    );
    assert.deepEqual(await dump(), before);
  });
}
