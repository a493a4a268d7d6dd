// Models that Java's providers run, and that are at worst untidy.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyseSources } from "../support/analyse.mjs";
import { attribute, column, mappings, mistakes, names, warned } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";

test("backticks delimit a name wherever it is written", () => {
  const { A, B } = mappings(`
    @Entity @Table({ name: "\`Crate\`", schema: "\`Depot\`", indexes: { name: "\`ByKey\`", columnList: "\`Key\` DESC" } })
    class A { @Id @Column("\`Id\`") id!: number; @Column("\`Key\`") key!: string; @ManyToMany bs!: B[] }
    @Entity("\`Order\`") class B { ${ID} @ManyToOne @JoinColumn({ referencedColumnName: "Id" }) a?: A; @ElementCollection tags!: string[] }`);
  assert.equal([A.table.name, A.table.schema, A.table.indexes[0].name], ['"Crate"', '"Depot"', '"ByKey"']);
  assert.equal(A.table.indexes[0].columns, [{ name: '"Key"', descending: true }]);
  assert.is(attribute(A, "bs").link.table.name, '"Crate_Order"');
  assert.equal(names(attribute(B, "a").link.target.columns), ['"a_Id"']);
  assert.is(attribute(B, "tags").table.name, '"Order_tags"');
});

test("a key names a column with or without its delimiters, and backticks may set off a schema", () => {
  const { A } = mappings(`
    @Entity @Table({ name: "\`App\`.\`Crate\`", indexes: { columnList: "Key, \`someName\`" }, uniqueConstraints: { columnNames: "Key" } })
    class A { ${ID} @Column("\`Key\`") key!: string; someName!: string }`);
  assert.equal([A.table.schema, A.table.name], ['"App"', '"Crate"']);
  assert.equal(names(A.table.indexes[0].columns), ['"Key"', "someName"]);
  assert.equal(A.parts[0].table.uniqueConstraints, [{ columnNames: ['"Key"'] }]);
});

test("of several generators with one name, the nearest counts", () => {
  const generator = (row) => `@TableGenerator({ name: "g", table: "counters", pkColumnValue: "${row}" })`;
  const use = '@Id @GeneratedValue({ generator: "g" }) id!: number';
  const { Member, Class, Base } = mappings(`
    @Entity ${generator("outer")} class Member { ${generator("member")} ${use} }
    @MappedSuperclass ${generator("base")} class Counted { ${use} }
    @Entity ${generator("class")} class Class extends Counted {}
    @Entity class Base extends Counted {}`);
  assert.equal(
    [Member, Class, Base].map((mapping) => attribute(mapping, "id").generator.pkColumnValue),
    ["member", "class", "base"],
  );
});

test("generators that are alike are one, for a distant id too", () => {
  const { C } = mappings(`
    @Entity @SequenceGenerator("g") class A { ${ID} }
    @Entity @SequenceGenerator({ name: "g", allocationSize: 50 }) class B { ${ID} }
    @Entity class C { @Id @GeneratedValue({ generator: "g" }) id!: number }`);
  assert.is(attribute(C, "id").generator.sequence.name, "g");
});

test("entities share a table, and its constraints", () => {
  const table = '@Table({ name: "doc", indexes: { name: "by_body", columnList: "body" } })';
  const { Doc, Summary, Listing } = mappings(`
    @Entity ${table} class Doc { ${ID} title?: string; body?: string }
    @Entity ${table} class Summary { ${ID} @Column({ length: 80 }) title?: string }
    @Entity @Table("doc") @Immutable({ view: true }) class Listing { @Id title!: string }`);
  assert.equal(
    [Doc, Summary, Listing].map(({ table }) => table.name),
    ["doc", "doc", "doc"],
  );
});

test("a join table, a collection table or a secondary table may be an entity's", () => {
  const { Shelf } = mappings(`
    @Entity class Book { ${ID} }
    @Entity @SecondaryTable("detail") class Shelf {
      ${ID} @Column({ table: "detail" }) note?: string;
      @ManyToMany @JoinTable({ name: "shelving", joinColumns: { name: "shelf_id" }, inverseJoinColumns: { name: "book_id" } }) books?: Book[];
      @ElementCollection @CollectionTable("label") labels?: string[];
    }
    @Entity @Table("shelving") class Shelving { @Id @GeneratedValue id!: number; @ManyToOne shelf?: Shelf; @ManyToOne book?: Book }
    @Entity @Table("label") class Label { @Id @GeneratedValue id!: number; labels?: string }
    @Entity @Table("detail") class Detail { ${ID} note?: string }`);
  assert.is(attribute(Shelf, "books").link.table.name, "shelving");
});

test("a plain number takes the type that another mapping of its table gives the column", () => {
  const { Row } = mappings(`
    @Entity class A { ${ID} @ManyToMany @JoinTable("link") as?: A[] }
    @Entity @Table("link") class Row { ${ID} @Column("A_id") owner?: number }`);
  assert.is(column(Row, "owner").type, "bigint");
});

test("a joined subclass may stay in its parent's table", () => {
  const { Small, Big } = mappings(`
    @Entity @Table("job") @Inheritance("JOINED") @DiscriminatorColumn("kind") class Job { ${ID} }
    @Entity @Table("JOB") class Small extends Job { size?: number }
    @Entity class Big extends Small { budget!: number }`);
  assert.equal([Small.parts.length, column(Small, "size").table, Small.discriminator.value], [1, "job", "Small"]);
  assert.equal(
    Big.parts.map(({ table, joinedTo }) => [table.name, joinedTo]),
    [
      ["job", undefined],
      ["Big", 0],
    ],
  );
});

test("TABLE_PER_CLASS subclasses inherit a secondary table, without a foreign key", () => {
  const { A, B } = mappings(`
    @Entity @Inheritance("TABLE_PER_CLASS") @SecondaryTable("notes") class A { ${ID} @Column({ table: "notes" }) note?: string }
    @Entity class B extends A {}`);
  for (const { parts, table } of [A, B]) {
    assert.equal(
      parts.map((part) => [part.table.name, part.foreignKey]),
      [
        [table.name, undefined],
        ["notes", undefined],
      ],
    );
  }
  assert.is(column(B, "note").table, "notes");
});

test("either to-one decorator can own a relation, and a collection sorts by one", () => {
  const { Car } = mappings(`
    @Entity class Car {
      ${ID} @OneToOne({ mappedBy: "car" }) permit?: Permit;
      @OneToMany({ mappedBy: "spare" }) @OrderBy("car.id DESC, spare, id") spares?: Permit[];
    }
    @Entity class Permit { ${ID} @ManyToOne car?: Car; @OneToOne spare?: Car }`);
  assert.equal(names(attribute(Car, "permit").link.owner.columns), ["car_id"]);
  assert.equal(attribute(Car, "spares").collection.orderBy, [
    { path: "car", descending: true },
    { path: "spare", descending: false },
    { path: "id", descending: false },
  ]);
});

test("a basic property may share the column that a one-to-many keeps", () => {
  const { Unit } = mappings(
    `@Entity class Unit { ${ID} @Column("up_id") upId?: number; @OneToMany @JoinColumn("up_id") down?: Unit[] }`,
  );
  assert.is(column(Unit, "upId").type, "bigint");
});

test("an option without effect leaves the mapping as it is without it", () => {
  const model = (idle) => `
    @MappedSuperclass ${idle('@Inheritance("TABLE_PER_CLASS")')} class Base { @Id @GeneratedValue({ strategy: "IDENTITY" ${idle(', generator: "native"')} }) id!: number }
    @Entity ${idle("@PrimaryKeyJoinColumn")} class Lone extends Base { @OneToMany({ mappedBy: "lone" }) ${idle('@JoinColumn("lone_id")')} tools!: Tool[] }
    @Entity @Inheritance("JOINED") @DiscriminatorColumn("kind") class Tool {
      ${ID} @ManyToOne lone?: Lone;
      @Column({ type: "int" ${idle(", length: 3, precision: 4")} }) size?: number;
      ${idle('@Enumerated("STRING")')} state?: string;
    }
    @Entity ${idle('@Inheritance("JOINED") @DiscriminatorColumn("kind")')} class Saw extends Tool {}
    @Entity class Manual { @Id @OneToOne(${idle("{ optional: true }")}) tool!: Tool }`;
  const untidy = warned(model((text) => text));
  assert.equal(untidy.codes, Array(10).fill(77307));
  assert.equal(untidy.mappings, mappings(model(() => "")));
});

test("a size of 0 in a mapping file is the default", () => {
  const { classes, diagnostics } = analyseSources({
    "model.ts": "export class A { id!: number; name!: string }",
    "orm.xml": `<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.1">
      <entity class="A"><discriminator-column length="0"/><attributes><id name="id"/></attributes></entity></entity-mappings>`,
  });
  assert.equal(
    diagnostics.map(({ code }) => code),
    [77307],
  );
  assert.is([...classes.values()][0].mapping.discriminator.column.length, 31);
});

mistake(
  77307,
  "cannot start both",
  `@Entity class A { @Id @SequenceGenerator("g") @GeneratedValue id!: number }
  @Entity class B { @Id @SequenceGenerator({ name: "g", initialValue: «9¦1» }) @GeneratedValue id!: number }`,
);

mistake(
  77408,
  "count its ids apart",
  `@Entity @Table("t") class A { @Id @GeneratedValue("TABLE") id!: number }
  @Entity @Table("t") class B { @Id «@GeneratedValue("TABLE")¦@GeneratedValue @TableGenerator({ pkColumnValue: "A" })» id!: number }`,
);

mistake(
  77401,
  "take the other's rows",
  `@Entity class A { ${ID} @ElementCollection @CollectionTable("t") xs?: string[]; @ElementCollection @CollectionTable(«"t"¦"u"») ys?: string[] }`,
);
mistake(
  77408,
  "the same items",
  `@Entity class A { ${ID} @ElementCollection @CollectionTable("t") xs?: string[];
  @ElementCollection @CollectionTable(‹"t"›) @Column("xs") «¦@SQLRestriction("xs > 'm'")» ys?: string[] }`,
);

const joinTable = (from, to) =>
  `@JoinTable({ name: "link", joinColumns: { name: "${from}" }, inverseJoinColumns: { name: "${to}" } })`;
mistake(
  77808,
  'mappedBy: "bs"',
  `@Entity class A { ${ID} @ManyToMany ${joinTable("a", "b")} bs?: B[] }
  @Entity class B { ${ID} «‹@ManyToMany› ${joinTable("b", "a")}¦@ManyToMany({ mappedBy: "bs" })» as?: A[] }`,
);
mistake(
  77808,
  'mappedBy: "up"',
  `@Entity class A { ${ID} @ManyToOne @JoinColumn("up_id") up?: A; «‹@OneToMany› @JoinColumn("up_id")¦@OneToMany({ mappedBy: "up" })» down?: A[] }`,
);
mistake(
  77401,
  "point at different tables",
  `@MappedSuperclass class Base { ${ID} }
  @Entity class A extends Base { @ElementCollection @CollectionTable({ name: "t", joinColumns: { name: "o" } }) tags?: string[] }
  @Entity class B extends Base { @ElementCollection @CollectionTable({ name: «"t"¦"u"», joinColumns: { name: "o" } }) tags?: string[] }`,
);
mistake(
  77401,
  "could not be told apart",
  `@Entity @Inheritance("TABLE_PER_CLASS") @Table("t") class A { ${ID} } @Entity @Table(«"t"¦"u"») class B extends A {}`,
);
mistake(
  77401,
  "without a discriminator",
  `@Entity @Inheritance("JOINED") «¦@DiscriminatorColumn» class A { ${ID} } @Entity @Table(‹"A"›) class B extends A {}`,
);
mistake(
  77401,
  "both one end of a relation",
  `@Entity class B { ${ID} } @Entity class A { ${ID} @OneToMany @JoinTable(«"B"¦"L"») bs?: B[] }`,
);
mistake(
  77502,
  "the type that the database has",
  `@Entity @Table("t") class A { ${ID} n?: string } @Entity @Table("t") class B { ${ID} ‹n›?: «Date¦string» }`,
);
mistake(
  77703,
  "Providers disagree",
  `@MappedSuperclass ‹@Inheritance("JOINED")› class Base { ${ID} } @Entity «¦@Inheritance("JOINED")» class A extends Base {} @Entity class B extends A {}`,
);

test.run();
