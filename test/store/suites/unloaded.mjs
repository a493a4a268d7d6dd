import assert from "node:assert/strict";
import { createStore } from "inlaid/store";
import { EVERYTHING, entities, fullTeam, make, model } from "../support.mjs";

const { Address, Cat, Country, Demanding, Desk, Dog, Office, Player, Secretive, Team } = model;

async function sizes(store, id) {
  const team = await store.find(Team, id, { include: EVERYTHING });
  return Object.keys(EVERYTHING).map((name) => team[name]?.length ?? team[name]?.size ?? +Boolean(team[name]));
}
const FULL = [2, 1, 3, 1, 2, 2, 1];

export default function (test, { dialect }) {
  test("what was not loaded is undefined in spite of an initialiser, and update leaves it alone", async ({ store }) => {
    const { id } = await store.insert(fullTeam());
    const team = await store.find(Team, id);
    for (const name of Object.keys(EVERYTHING))
      assert.deepEqual([team[name], store.isLoaded(team, name)], [undefined, false], name);
    await store.update(team);
    await store.update(team);
    assert.deepEqual(await sizes(store, id), FULL);
  });

  test("the initialisers of an object that the user made clear nothing", async ({ store }) => {
    const { id, version } = await store.insert(fullTeam());
    const team = make(Team, { id, version, name: "Renamed" });
    await store.update(team);
    await store.update(team);
    assert.deepEqual(await sizes(store, id), FULL);
    await store.update(Object.assign(team, { tags: new Set(["only"]) }));
    team.tags.clear();
    await store.update(team);
    assert.deepEqual(await sizes(store, id), FULL.with(4, 0));
  });

  test("nor do those of a class whose constructor needs arguments", async ({ store }) => {
    await store.insert(Object.assign(new Demanding({ id: 1 }), { wishes: ["kept"] }));
    await store.update(new Demanding({ id: 1 }));
    assert.deepEqual((await store.find(Demanding, 1, { include: { wishes: true } })).wishes, ["kept"]);
  });

  test("nor do those of an embedded value that the user made, in whatever owner", async ({ db }) => {
    const store = createStore(db, { entities: entities.filter((type) => type !== Desk), dialect });
    const desk = { phones: ["1"], faxes: ["2"] };
    const stored = async () => (await store.find(Office, 1, { include: { desk: { phones: true, faxes: true } } })).desk;
    const inserted = await store.insert(make(Office, { desk: structuredClone(desk) }));
    await store.update(new Office());
    await store.update(make(Office, { desk: new Desk() }));
    await store.update(Object.assign(await store.find(Office, 1), { desk: new Desk() }));
    assert.deepEqual(await stored(), desk);

    const found = await store.find(Office, 1);
    found.desk.phones = [];
    await store.update(found);
    assert.deepEqual(await stored(), { ...desk, phones: [] });
    inserted.desk.faxes = [];
    await store.update(inserted);
    assert.deepEqual(await stored(), { phones: [], faxes: [] });
  });

  test("an empty value that is assigned clears, loaded or not", async ({ store }) => {
    const { id } = await store.insert(fullTeam());
    const empty = {
      players: [],
      captain: null,
      sponsors: [],
      kit: null,
      tags: new Set(),
      grounds: [],
      ranks: new Map(),
    };
    await store.update(Object.assign(await store.find(Team, id), empty));
    assert.deepEqual([await sizes(store, id), await store.count(Player)], [FULL.map(() => 0), 0]);
  });

  test("undefined clears a to-one relation only if it was loaded", async ({ store }) => {
    const { id } = await store.insert(fullTeam());
    const team = await store.find(Team, id, { include: { captain: true } });
    await store.update(Object.assign(team, { captain: undefined }));
    const found = await store.find(Team, id, { include: { captain: true } });
    assert.deepEqual([found.captain, store.isLoaded(found, "captain")], [undefined, true]);
  });

  test("a relation inside an embedded value or an item is not lost", async ({ store }) => {
    const country = await store.insert(make(Country, { code: "fr" }));
    const { id } = await store.insert(
      make(Team, { address: make(Address, { country }), grounds: [make(Address, { country })] }),
    );
    const team = await store.find(Team, id, { include: { grounds: true } });
    assert.equal(store.isLoaded(team, "address.country"), false);
    team.grounds.push(new Address());
    await store.update(team);
    const found = await store.find(Team, id, { include: { grounds: true, address: { country: true } } });
    assert.deepEqual(
      [found.address.country, found.grounds.map((ground) => ground.country)],
      [country, [country, undefined]],
    );
  });

  test("a reference to a missing row stays unloaded, and is kept", async ({ store }) => {
    const { id } = await store.insert(make(Dog, { chases: make(Cat, { id: 404_404 }) }));
    const dog = await store.update(await store.find(Dog, id, { include: { chases: true } }));
    assert.deepEqual(
      [store.isLoaded(dog, "chases"), await store.count(Dog, { where: { chases: 404_404 } })],
      [false, 1],
    );
  });

  test("a setter that puts an empty default back does not make a collection look loaded", async ({ store }) => {
    await store.insert(Object.assign(new Secretive(1), { words: ["kept"] }));
    await store.update(await store.find(Secretive, 1));
    const loaded = await store.find(Secretive, 1, { include: { words: true } });
    assert.deepEqual(loaded.words, ["kept"]);
    await store.update(Object.assign(loaded, { words: [] }));
    assert.deepEqual((await store.find(Secretive, 1, { include: { words: true } })).words, []);
  });
}
