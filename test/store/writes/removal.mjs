import assert from "node:assert/strict";
import { make } from "../support.mjs";
import { ids, model, some } from "./support.mjs";

const { Board, Card, Desk, Nail, Wall } = model;

export default function (test) {
  test("a soft delete marks the rows through cascades, and keeps their collections", async ({ store, sql }) => {
    const board = make(Board, { id: 1, colours: ["red"], cards: some(Card, 1, 2), desk: make(Desk, { id: 1 }) });
    await store.insert(board);
    board.cards.shift();
    await store.update(board);
    assert.deepEqual(ids(await store.findAll(Card)), [2]);
    await store.remove(Object.assign(board, { title: "not saved" }));
    assert.deepEqual([await store.count(Board), await store.count(Card), await store.count(Desk)], [0, 0, 0]);
    assert.deepEqual((await sql("select [title], [reason] from [Board]")).map(Object.values), [[null, "closed"]]);
    assert.equal((await sql("select 1 from [Card] where [removed] is not null and [board_id] = 1")).length, 2);
    assert.equal((await sql("select 1 from [Board_colours]")).length, 1);
    for (const write of ["update", "remove"])
      await assert.rejects(store[write](board), /Board \(1\) is not in the database/);
  });

  test("the links to a soft-deleted row are left alone, so that it can be brought back", async ({ store, sql }) => {
    const cards = await store.insert(some(Card, 1, 2, 3));
    await store.insert(make(Wall, { id: 1, cards }));
    await store.remove(cards[1]);
    const wall = await store.find(Wall, 1, { include: { cards: true } });
    await store.update(Object.assign(wall, { cards: wall.cards.toReversed() }));
    await store.update(make(Wall, { id: 1, cards: [cards[0]] }));
    await sql("update [Card] set [removed] = null");
    assert.deepEqual(ids((await store.find(Wall, 1, { include: { cards: true } })).cards), [2, 1]);
  });

  test("a cascade refuses to insert an object that has the id of a soft-deleted row", async ({ store }) => {
    const [removed] = await store.insert(some(Card, 1));
    await store.remove(removed);
    const refusal = /Card \(1\) cannot be inserted, as a soft-deleted row has its id/;
    for (const card of [removed, make(Card, { id: 1 })])
      await assert.rejects(store.insert(make(Board, { id: 1, cards: [card] })), refusal);
    const board = await store.insert(make(Board, { id: 1, cards: some(Card, 2) }));
    await assert.rejects(store.update(make(Board, { id: 1, cards: some(Card, 1) })), refusal);

    await store.remove(await store.find(Card, 2));
    await store.update(Object.assign(board, { title: "still holds what another writer has removed" }));
    assert.equal(await store.count(Card), 0);
  });

  test("what ON DELETE says is left to the database", async ({ store }) => {
    const nails = await store.insert(some(Nail, 1, 2));
    await store.remove(await store.insert(make(Wall, { id: 1, nails: [nails[0]] })));
    assert.deepEqual(ids(await store.findAll(Nail)), [2]);
  });
}
