// Changes to how values are stored and read.
import assert from "node:assert/strict";
import { test } from "uvu";
import { BY_ID, change, make, plain } from "./change.mjs";
import { compiled, History } from "./support.mjs";

const shelf = (members) => `@Entity export class Shelf { @Id id!: number; ${members} }`;

/** What the migration between two models says, which needs no database. */
function notesBetween(one, two, dialect = "sqlite") {
  const history = new History({ dialect });
  history.write(compiled(one));
  return history.write(compiled(two));
}

test("values that would be misread are losses, even where the column's type stays", () => {
  const cents = `@Converter export class Cents {
    convertToDatabaseColumn(n: number): number { return n * 100 } convertToEntityAttribute(n: number): number { return n / 100 } }`;
  const { losses, risks, byHand } = notesBetween(
    `${cents} @SoftDelete("gone") ${shelf(`a!: string; b!: string; c!: string; @Enumerated("ORDINAL") d!: "x" | "y"; e!: number; f!: Date; g!: Date;
      @Column({ nullable: false }) h!: "x" | "y"; @Convert(Cents) i!: number`)}`,
    shelf(`@Column({ type: "json" }) a!: string[]; @Column({ type: "decimal", precision: 5 }) b!: string; @Enumerated("STRING") c!: "x" | "y";
      d!: string; @Generated @Column({ columnDefinition: "double as (id * 2)" }) e!: number; @Column({ type: "timestamptz" }) f!: Date; g!: string;
      @Column({ nullable: false }) h!: "y" | "w" | "z"; i!: number`),
  );
  const expected = [
    /gone is dropped/,
    /marked as deleted come back/,
    /\.a changes from varchar\(255\) to json/,
    /\.b changes from varchar\(255\) to decimal/,
    /\.c now takes only the members/,
    /\.d holds the numbers of an enum's members/,
    /\.e is now computed/,
    /\.h no longer takes x/,
    /\.i was stored as Cents/,
  ];
  for (const pattern of expected) assert.match(losses.join("\n"), pattern);
  assert.doesNotMatch(losses.join("\n"), /Shelf\.[fg] /);
  assert.match(risks.join("\n"), /Shelf\.h holds NULL/);
  assert.match(byHand.join("\n"), /^Shelf\.f changes from timestamp to timestamptz.*timeZone/);
});

test("a relation with a new target is a loss, though another property keeps its column", () => {
  const model = (target) => `@Entity export class Team { @Id id!: number } @Entity export class Club { @Id id!: number }
    ${shelf(`@ManyToOne of?: ${target}; @Column({ name: "of_id", type: "bigint", insertable: false, updatable: false }) ofId?: number`)}`;
  assert.match(notesBetween(model("Team"), model("Club")).losses.join(), /of_id keeps its values/);
});

test("a relation that would be spread over the tables of several classes is a loss", () => {
  const model = (place) => `@Entity export class Port { @Id id!: number }
    @Entity @Inheritance("TABLE_PER_CLASS") export class Craft { @Id id!: number; @ManyToOne ${place} home?: Port }
    @Entity export class Raft extends Craft {}`;
  assert.match(notesBetween(model('@JoinTable({ name: "homes" })'), model("")).losses.join(), /table homes is dropped/);
});

test("joining two hierarchies, or giving one another id, says that it can fail", () => {
  const model = (id, boat) => `@Entity @Inheritance("JOINED") export class Craft { @Id ${id}!: number }
    @Entity export class Raft extends Craft {} @Entity export class Boat ${boat}`;
  const alone = "{ @Id id!: number }";
  assert.match(notesBetween(model("id", alone), model("id", "extends Craft {}")).risks.join(), /have the same id/);
  assert.match(
    notesBetween(model("id", alone), model("code", alone)).risks.join(),
    /Raft has rows, since its new column code/,
  );
});

const pets = (dog, value) => `@Entity export class Pet { @Id id!: number }
  @Entity @DiscriminatorValue("${value}") export class Dog extends Pet { @Enumerated("ORDINAL") size!: ${dog} }
  @Entity export class Cat extends Pet { @Enumerated("ORDINAL") size!: "slim" | "fat" }`;

change(
  "an enum is recoded only in the rows of its class, where a sibling shares the column",
  [pets('"big" | "small"', "Dog"), pets('"small" | "big"', "Hound")],
  async ({ history, models: [one, two] }) => {
    await (await history.reach(one)).store.insert([
      make(one.Dog, { id: 1, size: "big" }),
      make(one.Cat, { id: 2, size: "slim" }),
    ]);
    const found = await (await history.reach(two)).store.findAll(two.Pet, BY_ID);
    assert.deepEqual(plain(found), [
      { id: 1, size: "big" },
      { id: 2, size: "slim" },
    ]);
  },
);

change(
  "a property that becomes the version has one in every row",
  [shelf('@Column({ type: "int" }) edits?: number'), shelf("@Version edits!: number")],
  async ({ history, models: [one, two] }) => {
    await (await history.reach(one)).store.insert([make(one.Shelf, { id: 1 }), make(one.Shelf, { id: 2, edits: 5 })]);
    const found = await (await history.reach(two)).store.findAll(two.Shelf, BY_ID);
    assert.deepEqual(plain(found), [
      { id: 1, edits: 1 },
      { id: 2, edits: 5 },
    ]);
  },
);

change(
  "a UUID and a double keep all their digits as text",
  [
    [shelf('@Column({ type: "uuid" }) code!: string; ratio!: number'), { provider: "hibernate" }],
    [shelf("code!: string; ratio!: string"), { provider: "hibernate" }],
  ],
  async ({ history, models: [one, two] }) => {
    const row = { id: 1, code: "123e4567-e89b-12d3-a456-426614174000", ratio: 0.1 + 0.2 };
    await (await history.reach(one)).store.insert(make(one.Shelf, row));
    const { store, losses } = await history.reach(two);
    const { code, ratio } = await store.find(two.Shelf, 1);
    assert.deepEqual([losses, code, Number(ratio)], [[], row.code, row.ratio]);
  },
);

const address = (members) => `@Embeddable export class Address { ${members} }`;

change(
  "an embedded value is renamed, and a property moves out of it",
  [
    address("city!: string; zip!: string") +
      shelf('@AttributeOverride({ name: "zip", column: { name: "at_zip" } }) at!: Address'),
    address("zip!: string") + shelf("home!: Address; town!: string"),
  ],
  async ({ history, models: [one, two] }) => {
    await (await history.reach(one)).store.insert(make(one.Shelf, { id: 1, at: { city: "Bath", zip: "BA1" } }));
    const { store, losses } = await history.reach(two, ["Shelf.at=home", "Shelf.at.city=town"]);
    assert.deepEqual(
      [losses, plain(await store.findAll(two.Shelf))],
      [[], [{ id: 1, home: { zip: "BA1" }, town: "Bath" }]],
    );
  },
);

const shared = (table, second = "") =>
  `@Entity @Table("${table}") export class Book { @Id id!: number; title?: string } ${second}`;
const summary = (table) =>
  `@Entity @Table("${table}") export class Summary { @Id @GeneratedValue("SEQUENCE") id!: number }`;
const view =
  '@Entity @Table("volume") @Immutable({ view: true }) export class Spine { @Id id!: number; title?: string }';

change(
  "a second entity on a table draws no id that is in use, and a view changes nothing",
  [shared("book"), shared("book", summary("book")), shared("volume", summary("volume")), shared("volume", view)],
  async ({ history, models: [one, two, three, four] }) => {
    await (await history.reach(one)).store.insert(make(one.Book, { id: 1, title: "Emma" }));
    assert.equal((await (await history.reach(two)).store.insert(new two.Summary())).id, 2);
    assert.deepEqual((await history.reach(three)).losses, []);
    const { store, losses } = await history.reach(four);
    assert.deepEqual(
      [losses, plain(await store.findAll(four.Spine, BY_ID))],
      [[], [{ id: 1, title: "Emma" }, { id: 2 }]],
    );
  },
);

const counters = ["Bill", "Till"]
  .map((name) => `@Entity export class ${name} { @Id @GeneratedValue("TABLE") id!: number }`)
  .join("\n");

change(
  "counters go on under each provider",
  [undefined, "openjpa", "eclipselink", "hibernate"].map((provider) => [counters, { provider }]),
  async ({ history, models }) => {
    let highest = [0, 0];
    for (const model of models) {
      const { store, losses, text } = await history.reach(model);
      const ids = (await store.insert([new model.Bill(), new model.Till()])).map(({ id }) => id);
      assert.deepEqual([losses, ids[0] > highest[0], ids[1] > highest[1]], [[], true, true], text);
      highest = ids;
    }
  },
);

const tags = (order) =>
  `@Entity export class Post { @Id @GeneratedValue("SEQUENCE") id!: number; @ElementCollection ${order} tags!: string[] }`;

change(
  "tables gain primary keys on request, and lose them to better ones",
  [tags(""), tags("@OrderColumn")],
  async (t) => {
    const [one, two] = t.models;
    await (await t.history.reach(one)).store.insert(make(one.Post, { tags: ["a", "a"] }));
    for (const [model, options] of [[one, { requirePrimaryKeys: true }], [two, { requirePrimaryKeys: true }], [two]]) {
      const { store, losses, risks } = await t.history.reach(model, [], options);
      const { id } = await store.insert(make(model.Post, { tags: ["b"] }));
      const { tags: kept } = await store.find(model.Post, 1, { include: { tags: true } });
      assert.deepEqual([losses, risks, id > 1, kept], [[], [], true, ["a", "a"]]);
    }
  },
);

const priced = (
  price,
  name = "price",
) => `@Entity export class Item { @Id id!: number; @Column(${price}) price?: number;
  @Generated({ event: ["INSERT", "UPDATE"] }) @Column({ type: "bigint", unique: true, options: "GENERATED ALWAYS AS (${name} * 2) STORED" }) twice?: number }`;

change(
  "a column that another is computed from is widened, renamed and dropped",
  [
    priced('{ type: "int" }'),
    priced('{ type: "bigint" }'),
    priced('{ type: "bigint", name: "cost" }', "cost"),
    "@Entity export class Item { @Id id!: number }",
  ],
  async ({ history, models: [first, wider, renamed, without] }) => {
    await (await history.reach(first)).store.insert(make(first.Item, { id: 1, price: 21 }));
    for (const model of [wider, renamed]) {
      const { store, losses } = await history.reach(model);
      assert.deepEqual([losses, plain(await store.findAll(model.Item))], [[], [{ id: 1, price: 21, twice: 42 }]]);
    }
    await history.reach(without);
  },
);

change(
  "a virtual column is dropped with the one that it is computed from",
  [
    priced('{ type: "int" }').replace("unique: true, ", "").replace("STORED", "VIRTUAL"),
    "@Entity export class Item { @Id id!: number }",
  ],
  async ({ history, models }) => {
    for (const model of models) await history.reach(model);
  },
  ({ dialect }) => dialect !== "postgres",
);

const marked = (
  value,
) => `@Entity @DiscriminatorValue(${value}) export class Note { @Id @Column({ comment: ${value} }) id!: number }
  @Entity export class Memo extends Note {}`;

change(
  "a carriage return in a text survives its file",
  [marked('"a"'), marked('"a\\r\\nb"')],
  async ({ history, models: [one, two] }) => {
    await (await history.reach(one)).store.insert(make(one.Note, { id: 1 }));
    assert.deepEqual(plain(await (await history.reach(two)).store.findAll(two.Note)), [{ id: 1 }]);
  },
);

test.run();
