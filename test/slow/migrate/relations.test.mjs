// Changes to where a relation is stored, and to what it points at.
import assert from "node:assert/strict";
import { test } from "uvu";
import { BY_ID, change, make, plain } from "../../migrate/change.mjs";

const library = (book, author = "") => `
  @Entity export class Book { @Id id!: number; ${book} }
  @Entity export class Author { @Id id!: number; ${author} }`;

/** For each object of a class, the ids that a relation or collection holds. They are sorted unless `inOrder`. */
async function idsIn(store, type, property, inOrder = false) {
  const found = await store.findAll(type, { ...BY_ID, include: { [property]: true } });
  const idsOf = (held) => (held?.[Symbol.iterator] ? [...held] : held ? [held] : []).map((item) => item.id ?? item);
  return found.map((object) => (inOrder ? idsOf(object[property]) : idsOf(object[property]).sort()));
}

change(
  "a relation keeps its pairs as it moves to a join table, grows, changes owner and shrinks",
  [
    library("@ManyToOne by?: Author"),
    library('@ManyToOne @JoinTable({ name: "wrote" }) by?: Author'),
    library("@ManyToMany by?: Set<Author>"),
    library('@ManyToMany({ mappedBy: "books" }) by?: Set<Author>', "@ManyToMany @OrderColumn books?: Book[]"),
    library("@ManyToOne by?: Author", '@OneToMany({ mappedBy: "by" }) books?: Book[]'),
  ],
  async ({ history, models: [first, ...later], query }) => {
    const [ann, bo] = [7, 8].map((id) => make(first.Author, { id }));
    const books = [bo, undefined, bo, ann].map((by, index) => make(first.Book, { id: index + 1, by }));
    await (await history.reach(first)).store.insert([ann, bo, ...books]);
    const last = later.pop();
    for (const model of later) {
      const { store, losses, text } = await history.reach(model);
      assert.deepEqual([losses, await idsIn(store, model.Book, "by")], [[], [[8], [], [8], [7]]], text);
    }
    await query("insert into Author_Book (by_id, books_id, books_ORDER) values (7, 3, 1)");
    const { store, losses } = await history.reach(last);
    assert.match(
      losses.join(" "),
      /books_order is dropped.* Where a row of Book is in several pairs of Author.books, only the first/i,
    );
    assert.deepEqual(await idsIn(store, last.Book, "by"), [[8], [], [7], [7]]);
  },
);

change(
  "a list keeps its order between a join table and its items' rows",
  [
    library("", "@OneToMany @OrderColumn books!: Book[]"),
    library("", "@OneToMany @JoinColumn @OrderColumn books!: Book[]"),
    library("@ManyToOne writer?: Author", '@OneToMany({ mappedBy: "writer" }) @OrderColumn books!: Book[]'),
  ],
  async ({ history, models: [first, ...later] }) => {
    const books = [3, 1, 2].map((id) => make(first.Book, { id }));
    const all = [...books, make(first.Book, { id: 4 }), make(first.Author, { id: 7, books })];
    await (await history.reach(first)).store.insert(all);
    for (const model of later) {
      const { store, losses, text } = await history.reach(model);
      assert.deepEqual([losses, await idsIn(store, model.Author, "books", true)], [[], [[3, 1, 2]]], text);
    }
  },
);

const person = (next, previous) =>
  `@Entity export class Step { @Id id!: number; ${next} next?: Step; ${previous} previous?: Step }`;

change(
  "a one-to-one within one table changes owner",
  [person("@OneToOne", '@OneToOne({ mappedBy: "next" })'), person('@OneToOne({ mappedBy: "previous" })', "@OneToOne")],
  async ({ history, models: [one, two] }) => {
    const second = make(one.Step, { id: 2 });
    await (await history.reach(one)).store.insert([second, make(one.Step, { id: 1, next: second })]);
    const { store, losses } = await history.reach(two);
    assert.deepEqual([losses, await idsIn(store, two.Step, "next")], [[], [[2], []]]);
  },
);

const lists = (order) =>
  library(
    "@ManyToOne by?: Author",
    `@OneToMany({ mappedBy: "by" }) ${order} books!: Book[]; @ManyToMany ${order} read!: Book[]; @ElementCollection ${order} tags!: string[]`,
  );

change(
  "a new order column numbers the items that are there",
  [lists(""), lists("@OrderColumn"), lists("")],
  async (t) => {
    const [one, two, three] = t.models;
    const authors = [7, 8].map((id) => make(one.Author, { id, tags: ["a", "a"] }));
    const books = [0, 1, 0].map((index, id) => make(one.Book, { id: id + 1, by: authors[index] }));
    for (const author of authors) author.read = [books[0], books[0], books[2]];
    await (await t.history.reach(one)).store.insert([...authors, ...books, make(one.Book, { id: 4 })]);
    const ordered = await t.history.reach(two);
    assert.deepEqual([ordered.losses, ordered.risks], [[], []]);
    const positions = async (sql) => (await t.query(sql)).map(({ n }) => n);
    assert.deepEqual(await positions("select books_ORDER as n from Book order by id"), [0, 0, 1, null]);
    assert.deepEqual(await positions("select tags_ORDER as n from Author_tags order by 1"), [0, 0, 1, 1]);
    assert.deepEqual(await idsIn(ordered.store, two.Author, "read", true), [
      [1, 1, 3],
      [1, 1, 3],
    ]);
    const { store, losses } = await t.history.reach(three);
    assert.equal(losses.filter((text) => /_order is dropped/i.test(text)).length, 3);
    assert.deepEqual(await idsIn(store, three.Author, "tags"), [
      ["a", "a"],
      ["a", "a"],
    ]);
  },
);

const pets = (first, second, referenced) => `
  @Entity export class Pet { @Id id!: number; @Column({ unique: true, type: "bigint" }) chip!: number }
  @Entity export class Dog extends Pet {} @Entity export class Cat extends Pet {}
  @Entity export class Home { @Id id!: number; @ManyToOne guard?: ${first}; @ManyToOne friend?: ${second};
    @ManyToOne @JoinColumn({ name: "best", referencedColumnName: "${referenced}" }) best?: Pet }`;

change(
  "a join is emptied or reported when it would find other rows",
  [pets("Dog", "Pet", "id"), pets("Cat", "Dog", "chip")],
  async ({ history, models: [one, two], query }) => {
    const [dog, cat] = [make(one.Dog, { id: 1, chip: 2 }), make(one.Cat, { id: 2, chip: 1 })];
    await (await history.reach(one)).store.insert([
      dog,
      cat,
      make(one.Home, { id: 1, guard: dog, friend: dog, best: dog }),
    ]);
    const { losses } = await history.reach(two);
    assert.match(losses.join(" "), /guard_id is dropped.*best is dropped.*friend_id no longer takes Pet, Cat\./i);
    const [home] = plain(await query("select guard_id, friend_id, best from Home"));
    assert.deepEqual([home.guard_id, Number(home.friend_id), home.best], [null, 1, null]);
  },
);

const tagged = (subclass) => `
  @Entity export class Pet { @Id id!: number; @Column({ unique: true, type: "bigint" }) chip!: number;
    @ElementCollection @CollectionTable({ joinColumns: { name: "pet", referencedColumnName: "chip" } }) tags!: string[] }
  @Entity export class Cat extends Pet {} ${subclass}`;

change(
  "a class that goes takes its own items, where they point at something other than the id",
  [tagged("@Entity export class Dog extends Pet {}"), tagged("")],
  async ({ history, models: [one, two] }) => {
    const all = [make(one.Dog, { id: 1, chip: 2, tags: ["dog"] }), make(one.Cat, { id: 2, chip: 1, tags: ["cat"] })];
    await (await history.reach(one)).store.insert(all);
    assert.deepEqual(await idsIn((await history.reach(two)).store, two.Pet, "tags"), [["cat"]]);
  },
);

const shop = (stock, sizes, size) => `
  @Embeddable export class Size { ${size}!: number }
  @Entity export class Item { @Id id!: number }
  @Entity export class Shop { @Id id!: number; @ElementCollection ${stock}!: Map<Item, number>; @ElementCollection ${sizes}!: Map<Size, string> }`;

change(
  "maps keep keys that are entities or embeddables",
  [shop("stock", "sizes", "wide"), shop("held", "labels", "width")],
  async ({ history, models: [one, two] }) => {
    const item = make(one.Item, { id: 5 });
    const maps = { stock: new Map([[item, 3]]), sizes: new Map([[{ wide: 2 }, "S"]]) };
    await (await history.reach(one)).store.insert([item, make(one.Shop, { id: 1, ...maps })]);
    const renames = ["Shop.stock=held", "Shop.sizes=labels", "Shop.sizes.wide=labels.width"];
    const { store, losses } = await history.reach(two, renames);
    const { held, labels } = await store.find(two.Shop, 1, { include: { held: true, labels: true } });
    assert.deepEqual(
      [losses, plain([...held, ...labels])],
      [
        [],
        [
          [{ id: 5 }, 3],
          [{ width: 2 }, "S"],
        ],
      ],
    );
  },
);

change(
  "a join table that becomes an entity keeps its rows, and no id is made up for them",
  [
    library('@ManyToMany @JoinTable({ name: "credit", joinColumns: { name: "book_id" } }) by!: Set<Author>'),
    `${library("")} @Entity @Table("credit") export class Credit {
      @Id id!: number; @ManyToOne({ optional: false }) book!: Book; @ManyToOne({ optional: false }) by!: Author }`,
  ],
  async ({ history, models: [one, two], query }) => {
    const author = make(one.Author, { id: 7 });
    await (await history.reach(one)).store.insert([author, make(one.Book, { id: 1, by: new Set([author]) })]);
    const { losses, risks } = history.write(two);
    assert.deepEqual(losses, []);
    assert.match(risks.join(), /its new column id is NOT NULL/);
    await assert.rejects(history.apply(), { name: "MigrationError" });
    assert.equal((await query("select * from credit")).length, 1);
    await query("delete from credit");
    await history.apply();
  },
);

const assets = (root) => `
  @Entity @Inheritance("TABLE_PER_CLASS") export abstract class ${root} { @Id id!: number; @OneToMany @JoinColumn("asset") notes!: Set<Note> }
  @Entity export class Car extends ${root} {}
  @Entity export class Note { @Id id!: number; @ManyToOne about?: ${root} }`;

change("an abstract root without a table is renamed", [assets("Asset"), assets("Thing")], async (t) => {
  await t.history.reach(t.models[0]);
  assert.equal((await t.history.reach(t.models[1])).text, "");
});

const stock = (members) => `@Entity export class Book { ${members}; @ElementCollection tags!: string[] }
  @Entity export class Loan { @Id id!: number; @ManyToOne book?: Book }`;

change(
  "another property takes the place of an id that is removed",
  [stock('@Id @GeneratedValue("IDENTITY") id!: number; isbn!: string'), stock("@Id isbn!: string")],
  async ({ history, models: [one, two] }) => {
    const book = make(one.Book, { isbn: "0-14", tags: ["old"] });
    await (await history.reach(one)).store.insert([book, make(one.Loan, { id: 1, book })]);
    const { store, losses } = await history.reach(two);
    assert.match(
      losses.join(" "),
      /book\.id is dropped.*table book_tags is dropped.*book_id is dropped.*has another id/i,
    );
    assert.deepEqual(plain(await store.findAll(two.Book)), [{ isbn: "0-14" }]);
    assert.deepEqual(await idsIn(store, two.Loan, "book"), [[]]);
  },
);

const grid = (first, second, relation) => `export class Key { a!: number; b!: number }
  @Entity @IdClass(Key) export class Cell { @Id ${first}!: number; @Id ${second}!: number }
  @Entity export class Mark { @Id id!: number; @ManyToOne ${relation} cell?: Cell }`;

change(
  "a join to a composite id moves while the id's properties change places",
  [grid("a", "b", ""), grid("b", "a", "@JoinTable"), grid("a", "b", "")],
  async ({ history, models: [first, ...later] }) => {
    const cells = [make(first.Cell, { a: 1, b: 2 }), make(first.Cell, { a: 2, b: 1 })];
    await (await history.reach(first)).store.insert([...cells, make(first.Mark, { id: 1, cell: cells[0] })]);
    for (const model of later) {
      const { store, losses } = await history.reach(model);
      assert.deepEqual([losses, { ...(await store.find(model.Mark, 1)).cell }], [[], { a: 1, b: 2 }]);
    }
  },
);

const kennel = (
  relation,
) => `@Entity export class Toy { @Id id!: number } @Entity export class Pet { @Id id!: number; ${relation} }
  @Entity export class Dog extends Pet {}`;

change(
  "a map keeps its keys between a join table and its items' rows, for subclasses too",
  ["", "@JoinColumn", ""].map((place) =>
    kennel(`@OneToMany ${place} @MapKeyColumn({ name: "slot", nullable: true }) toys!: Map<string, Toy>`),
  ),
  async ({ history, models: [first, ...later] }) => {
    const toy = make(first.Toy, { id: 5 });
    await (await history.reach(first)).store.insert([toy, make(first.Dog, { id: 1, toys: new Map([["best", toy]]) })]);
    for (const model of later) {
      const { store, losses, text } = await history.reach(model);
      const { toys } = await store.find(model.Pet, 1, { include: { toys: true } });
      assert.deepEqual([losses, plain([...toys])], [[], [["best", { id: 5 }]]], text);
    }
  },
);

change(
  "the pairs of a class that goes are not copied with the rest",
  [
    kennel("@ManyToMany toys!: Set<Toy>"),
    kennel("@OneToMany @JoinColumn toys!: Set<Toy>").replace(/@Entity export class Dog.*/, ""),
  ],
  async ({ history, models: [one, two] }) => {
    const toys = [5, 6].map((id) => make(one.Toy, { id }));
    const pets = [one.Pet, one.Dog].map((type, id) => make(type, { id, toys: new Set([toys[id]]) }));
    await (await history.reach(one)).store.insert([...toys, ...pets]);
    assert.deepEqual(await idsIn((await history.reach(two)).store, two.Pet, "toys"), [[5]]);
  },
);

const coded = (order, relation) => `@Entity export class Size { @Id @Enumerated("ORDINAL") id!: ${order} }
  @Entity export class Shirt { @Id id!: number; @ManyToOne ${relation} size?: Size }`;

change(
  "a relation is not copied while the enum that it joins on is reordered",
  [coded('"s" | "l"', ""), coded('"l" | "s"', "@JoinTable")],
  async (t) => {
    await t.history.reach(t.models[0]);
    assert.match((await t.history.reach(t.models[1])).losses.join(), /shirt\.size_id is dropped/i);
  },
);

test.run();
