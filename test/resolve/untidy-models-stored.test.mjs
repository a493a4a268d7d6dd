// The store reads and writes the unusual models that the resolver accepts, with the meaning that providers give them.
import { schemaSql, verifySchema } from "inlaid/schema";
import { createStore } from "inlaid/store";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { loadModel } from "../support/compile.mjs";
import { DATABASES } from "../support/databases.mjs";
import { IMPORTS } from "./support.mjs";

const ID = "@Id id!: number;";
const joinTable = (name, from, to) =>
  `@JoinTable({ name: "${name}", joinColumns: { name: "${from}" }, inverseJoinColumns: { name: "${to}" } })`;
const model = loadModel(
  {
    "model.ts": `${IMPORTS}
      @Entity @Table("doc") export class Doc { ${ID} title?: string; body?: string }
      @Entity @Table("doc") export class Summary { ${ID} title?: string }

      @Entity export class Shelf { ${ID} @ManyToMany ${joinTable("shelving", "shelf_id", "doc_id")} docs?: Doc[] }
      @Entity @Table("shelving") export class Shelving { @Id @GeneratedValue id!: number; @ManyToOne shelf?: Shelf; @ManyToOne doc?: Doc }

      @Entity export class Cook { ${ID} @ManyToMany ${joinTable("menu", "c", "d")} dishes?: Dish[] }
      @Entity export class Dish { ${ID} @ManyToMany ${joinTable("menu", "d", "c")} cooks?: Cook[] }

      @Entity export class Unit { ${ID} @ManyToOne @JoinColumn("up_id") up?: Unit; @OneToMany @JoinColumn("up_id") down?: Unit[] }

      @Entity export class Car {
        ${ID} @OneToOne({ mappedBy: "car" }) permit?: Permit;
        @OneToMany({ mappedBy: "spare" }) @OrderBy("car DESC") spares?: Permit[];
        @OneToMany({ mappedBy: "spare" }) @MapKey("car") sparesByCar?: Map<Car, Permit>;
      }
      @Entity export class Permit { ${ID} @ManyToOne car?: Car; @ManyToOne spare?: Car }

      @Entity @Table("job") @Inheritance("JOINED") @DiscriminatorColumn("kind") export class Job { ${ID} }
      @Entity @Table("job") export class SmallJob extends Job { size?: number }
      @Entity export class BigJob extends Job { budget?: number }

      @Entity @Inheritance("TABLE_PER_CLASS") @SecondaryTable("notes") export class Tool { ${ID} @Column({ table: "notes" }) note?: string }
      @Entity export class Saw extends Tool { teeth?: number }

      @Entity export class Song { ${ID} @ManyToMany albums?: Album[] }
      @Entity export class Album { ${ID} @ManyToMany({ mappedBy: "albums" }) @OrderColumn songs?: Song[] }

      @Embeddable export class Spot { @Column({ type: "int" }) x!: number; @Column({ type: "int" }) y!: number }
      @Entity export class Board { ${ID} @OneToMany({ mappedBy: "board" }) @MapKey("spot") pieces?: Map<Spot, Piece> }
      @Entity export class Piece { ${ID} spot!: Spot; @ManyToOne board?: Board }

      @Embeddable export class Visit { @ManyToOne car!: Car; @Column({ type: "int" }) nr!: number }
      @Entity export class Garage { ${ID} @ElementCollection notes?: Map<Visit, string>; @ManyToMany papers?: Map<Visit, Doc> }

      @Entity export class Edition { @Id @Column({ length: 13 }) isbn!: string; @Id nr!: number; title?: string }
      @Entity export class Series { ${ID} @OneToMany @MapKey editions?: Map<{ isbn: string; nr: number }, Edition> }`,
  },
  { severity: { 77808: "off", 77611: "off" } },
);
const entities = Object.values(model);
const make = (name, values) => Object.assign(new model[name](), values);
const ids = (items) => [...items].map(({ id }) => id);

// PGlite is slow, and speaks the same SQL as the PostgreSQL server.
for (const database of DATABASES.filter(({ name }) => name !== "PGlite")) {
  const { dialect } = database;
  const test = suite(database.name);
  const tables = entities.filter((type) => type !== model.Spot && type !== model.Visit);
  let opened;
  let store;
  const load = (name, id, include) => store.find(model[name], id, { include: { [include]: true } });

  test.before(async () => {
    opened = await database.open(schemaSql(tables, dialect));
    store = createStore(opened.db, { entities, dialect });
  });
  test.after(() => opened.close());

  test("the schema verifies", async () => {
    assert.equal(await verifySchema(opened.db, { entities: tables, dialect }), []);
  });

  test("two entities on one table see each other's rows, and keep to their own columns", async () => {
    await store.insert(make("Doc", { id: 1, title: "Old", body: "Text" }));
    await store.update(Object.assign(await store.find(model.Summary, 1), { title: "New" }));
    assert.equal({ ...(await store.find(model.Doc, 1)) }, { id: 1, title: "New", body: "Text" });
  });

  test("a join table's rows are an entity's", async () => {
    const docs = await store.insert([2, 3].map((id) => make("Doc", { id })));
    const shelf = await store.insert(make("Shelf", { id: 1, docs: [docs[0]] }));
    await store.insert(make("Shelving", { shelf, doc: docs[1] }));
    assert.equal(ids((await load("Shelf", 1, "docs")).docs).sort(), [2, 3]);
    assert.is(await store.count(model.Shelving), 2);
  });

  test("two owners of a join table store a pair once, from either side or both", async () => {
    const [cook, dish] = [make("Cook", { id: 1 }), make("Dish", { id: 1 })];
    await store.insert([Object.assign(cook, { dishes: [dish] }), Object.assign(dish, { cooks: [cook] })]);
    await store.insert(make("Dish", { id: 2, cooks: [cook] }));
    assert.equal(ids((await load("Cook", 1, "dishes")).dishes).sort(), [1, 2]);
  });

  test("two owners of a join column write it, from either side or both", async () => {
    const [top, both, below] = [1, 2, 3].map((id) => make("Unit", { id }));
    await store.insert([Object.assign(top, { down: [both, below] }), Object.assign(both, { up: top }), below]);
    await store.insert(make("Unit", { id: 4, up: top }));
    assert.equal(ids((await load("Unit", 1, "down")).down).sort(), [2, 3, 4]);
  });

  test("a many-to-one is the other side of a one-to-one, and sorts or keys a collection", async () => {
    const cars = await store.insert([1, 2].map((id) => make("Car", { id })));
    await store.insert(cars.map((car) => make("Permit", { id: car.id + 10, car, spare: cars[0] })));
    assert.is((await load("Car", 2, "permit")).permit.id, 12);
    assert.equal(ids((await load("Car", 1, "spares")).spares), [12, 11]);
    const { sparesByCar } = await load("Car", 1, "sparesByCar");
    assert.equal([...sparesByCar].map(([car, permit]) => [car.id, permit.id]).sort(), [
      [1, 11],
      [2, 12],
    ]);
  });

  test("an embedded value of the items keys a map", async () => {
    const board = await store.insert(make("Board", { id: 1 }));
    await store.insert(make("Piece", { id: 1, board, spot: make("Spot", { x: 1, y: 2 }) }));
    assert.equal(
      [...(await load("Board", 1, "pieces")).pieces].map(([{ x, y }, { id }]) => [x, y, id]),
      [[1, 2, 1]],
    );
  });

  test("an embeddable key holds a relation", async () => {
    const [car, doc] = await store.insert([make("Car", { id: 7 }), make("Doc", { id: 7 })]);
    const visit = (nr) => make("Visit", { car, nr });
    await store.insert(
      make("Garage", { id: 1, notes: new Map([[visit(1), "Oil"]]), papers: new Map([[visit(2), doc]]) }),
    );
    const read = () => store.find(model.Garage, 1, { include: { notes: true, papers: true } });
    const garage = await read();
    garage.notes.set(visit(3), "Tyres");
    await store.update(garage);
    const { notes, papers } = await read();
    assert.equal([...notes, ...papers].map(([key, value]) => [key.car.id, key.nr, value.id ?? value]).sort(), [
      [7, 1, "Oil"],
      [7, 2, 7],
      [7, 3, "Tyres"],
    ]);
  });

  test("a joined subclass in its parent's table is read as itself", async () => {
    const jobs = [make("Job", { id: 1 }), make("SmallJob", { id: 2, size: 3 }), make("BigJob", { id: 3, budget: 9 })];
    await store.insert(jobs);
    assert.equal(await store.findAll(model.Job, { orderBy: { id: "asc" } }), jobs);
    assert.equal(ids(await store.findAll(model.SmallJob)), [2]);
  });

  test("TABLE_PER_CLASS entities share a secondary table", async () => {
    const tools = [make("Tool", { id: 1, note: "Plain" }), make("Saw", { id: 2, note: "Sharp", teeth: 9 })];
    await store.insert(tools);
    assert.equal(await store.findAll(model.Tool, { orderBy: { id: "asc" } }), tools);
    assert.equal(ids(await store.findAll(model.Tool, { where: { note: "Sharp" } })), [2]);
  });

  test("the inverse side of a many-to-many keeps its order", async () => {
    const album = make("Album", { id: 1 });
    const songs = [3, 1, 2].map((id) => make("Song", { id, albums: [album] }));
    await store.insert([Object.assign(album, { songs }), ...songs]);
    const read = await load("Album", 1, "songs");
    assert.equal(ids(read.songs), [3, 1, 2]);
    read.songs.reverse();
    await store.update(read);
    assert.equal(ids((await load("Album", 1, "songs")).songs), [2, 1, 3]);
  });

  test("several ids without an id class are one id, which can key a map", async () => {
    const editions = await store.insert([1, 2].map((nr) => make("Edition", { isbn: "x", nr, title: `No. ${nr}` })));
    assert.is((await store.find(model.Edition, { isbn: "x", nr: 2 })).title, "No. 2");
    await store.insert(make("Series", { id: 1, editions: new Map([[{ isbn: "x", nr: 2 }, editions[1]]]) }));
    assert.equal([...(await load("Series", 1, "editions")).editions], [[{ isbn: "x", nr: 2 }, editions[1]]]);
  });

  test.run();
}
