// What the option `provider` changes. The names and starting values for EclipseLink and OpenJPA are those that
// EclipseLink 2.7 and OpenJPA 2.4 gave in PostgreSQL. Those for Hibernate are read from its source.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { attribute, column, mappings, mistakes, names, warned } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";

const GENERATORS = `
  @Entity class Auto { @Id @GeneratedValue id!: number }
  @Entity class Seq { @Id @GeneratedValue("SEQUENCE") id!: number }
  @Entity class Tab { @Id @GeneratedValue("TABLE") id!: number }
  @Entity @SequenceGenerator({ name: "s", initialValue: 100, allocationSize: 10 }) class NamedSeq { @Id @GeneratedValue({ generator: "s" }) id!: number }
  @Entity @Table("rows") @TableGenerator({ name: "t", initialValue: 100, allocationSize: 10 }) class NamedTab { @Id @GeneratedValue({ generator: "t" }) id!: number }`;

function counterOf(mapping) {
  const { sequence, table, pkColumnName, valueColumnName, pkColumnValue, reading } = attribute(mapping, "id").generator;
  const place = sequence?.name ?? `${table.name}(${pkColumnName}, ${valueColumnName})[${pkColumnValue}]`;
  return `${place} from ${reading.start}, ${reading.offset}, at least ${reading.lowest}`;
}

for (const [provider, expected] of Object.entries({
  hibernate: [
    "Auto_SEQ from 1, -49, at least 1",
    "Seq_SEQ from 1, -49, at least 1",
    "hibernate_sequences(sequence_name, next_val)[default] from 0, -48, at least 1",
    "s from 100, -9, at least 100",
    "t(sequence_name, next_val)[rows] from 100, -8, at least 101",
  ],
  eclipselink: [
    "SEQUENCE(SEQ_NAME, SEQ_COUNT)[SEQ_GEN] from 0, 1, at least 1",
    "SEQ_GEN_SEQUENCE from 50, -49, at least 1",
    "SEQUENCE(SEQ_NAME, SEQ_COUNT)[SEQ_GEN_TABLE] from 0, 1, at least 1",
    "s from 109, -9, at least 100",
    "SEQUENCE(SEQ_NAME, SEQ_COUNT)[t] from 99, 1, at least 100",
  ],
  openjpa: [
    ...Array(3).fill("OPENJPA_SEQUENCE_TABLE(ID, SEQUENCE_VALUE)[0] from 1, 0, at least 1"),
    "s from 100, 0, at least 100",
    "OPENJPA_SEQUENCES_TABLE(ID, SEQUENCE_VALUE)[DEFAULT] from 100, 0, at least 100",
  ],
})) {
  test(`${provider}'s generators`, () => {
    assert.equal(Object.values(mappings(GENERATORS, { provider })).map(counterOf), expected);
  });
}

test("EclipseLink lets a program declare its default generator", () => {
  const { A } = mappings(
    '@Entity @SequenceGenerator({ name: "SEQ_GEN", sequenceName: "all_ids" }) class A { @Id @GeneratedValue id!: number }',
    { provider: "eclipselink" },
  );
  assert.is(attribute(A, "id").generator.sequence.name, "all_ids");
});

test("a generator that is not declared, or not named, is what the provider makes of it", () => {
  const source = `
    @Entity class A { @Id @GeneratedValue({ strategy: "SEQUENCE", generator: "app.a_ids" }) id!: number }
    @Entity class B { @Id @SequenceGenerator("b_ids") @GeneratedValue("SEQUENCE") id!: number }`;
  const sequencesOf = (provider) => {
    const { codes, mappings } = warned(source, { provider });
    assert.equal(codes, [77610, 77610]);
    return Object.values(mappings).map((mapping) => attribute(mapping, "id").generator.sequence);
  };
  assert.equal(sequencesOf("hibernate"), [{ name: "a_ids", schema: "app" }, { name: "b_ids" }]);
  assert.equal(sequencesOf("eclipselink"), [{ name: "a_ids", schema: "app" }, { name: "SEQ_GEN_SEQUENCE" }]);
});

test("which hierarchies have a discriminator", () => {
  const source = `
    @Entity @Inheritance class Lone { ${ID} }
    @Entity @Inheritance("JOINED") class Joined { ${ID} }
    @Entity @Inheritance("JOINED") class Valued { ${ID} } @Entity @DiscriminatorValue("S") class Sub extends Valued {}`;
  const lengthsOf = (provider) => {
    const { Lone, Joined, Valued } = warned(source, { provider }).mappings;
    return [Lone, Joined, Valued].map(({ discriminator }) => discriminator?.column.length ?? 0);
  };
  assert.equal([undefined, "hibernate", "eclipselink", "openjpa"].map(lengthsOf), [
    [31, 0, 31],
    [0, 0, 0],
    [31, 31, 31],
    [255, 0, 0],
  ]);
});

test("Hibernate and EclipseLink pass over the table of a single-table subclass", () => {
  for (const provider of ["hibernate", "eclipselink"]) {
    const { codes, mappings } = warned(
      `@Entity @Table("a") class A { ${ID} } @Entity @Table("b") class B extends A {}`,
      { provider },
    );
    assert.equal([codes, mappings.B.table.name], [[77307], "a"]);
  }
});

const NAMES = `
  @Entity @Table("myItems") class Item { @Id @Column("itemId") id!: number }
  @Entity class Owner {
    ${ID} someName?: string;
    @ElementCollection nickNames!: string[];
    @ElementCollection basicMap!: Map<string, string>;
    @ElementCollection entMap!: Map<Item, string>;
    @ManyToMany toEnt!: Map<string, Item>;
  }`;

function namesOf(provider) {
  const { Owner } = mappings(NAMES, { provider });
  const tables = Owner.attributes.slice(2).map(({ table, owner, element, link, collection }) => {
    const keys = collection.keyJoin?.columns ?? [collection.keyColumn ?? []].flat();
    const columns = [...(link?.owner ?? owner).columns, ...keys, ...(link?.target.columns ?? [element.column])];
    return `${(link?.table ?? table).name}(${names(columns)})`;
  });
  return [`${Owner.table.name}(${column(Owner, "someName").name})`, ...tables];
}

test("EclipseLink writes default names in capitals", () => {
  assert.equal(namesOf("eclipselink"), [
    "OWNER(SOMENAME)",
    "Owner_NICKNAMES(Owner_ID,NICKNAMES)",
    "Owner_BASICMAP(Owner_ID,BASICMAP_KEY,BASICMAP)",
    "Owner_ENTMAP(Owner_ID,ENTMAP_KEY,ENTMAP)",
    "OWNER_myItems(Owner_ID,TOENT_KEY,TOENT_itemId)",
  ]);
});

test("OpenJPA has its own names in collections", () => {
  assert.equal(namesOf("openjpa"), [
    "Owner(someName)",
    "Owner_nickNames(Owner_id,element)",
    "Owner_basicMap(Owner_id,KEY0,value)",
    "Owner_entMap(Owner_id,key_itemId,value)",
    "Owner_toEnt(Owner_id,KEY0,value_itemId)",
  ]);
});

test("Hibernate's large objects and UUIDs, also in the columns that point at them", () => {
  const source = `@Entity @Table("app.docs") class A {
    @Id @GeneratedValue @Column({ type: "uuid" }) id!: string; @Lob text?: string; @ManyToOne up?: A;
    @Column({ name: "up_id", insertable: false, updatable: false }) upId?: string }`;
  const factsOf = ({ A }) => [
    A.table.schema,
    attribute(A, "id").generator.strategy,
    column(A, "text").largeObject,
    ...[column(A, "id"), column(A, "upId"), attribute(A, "up").link.target.columns[0]].map(
      ({ binaryUuid }) => binaryUuid,
    ),
  ];
  assert.equal(factsOf(mappings(source, { provider: "hibernate" })), ["app", "UUID", true, true, true, true]);
  assert.equal(factsOf(mappings(source)), [undefined, "UUID", undefined, undefined, undefined, undefined]);
});

mistake(
  77606,
  "one of Hibernate's own",
  '@Entity class A { @Id @GeneratedValue(«{ generator: ‹"native"› }¦"IDENTITY"») id!: number }',
  { provider: "hibernate" },
);
mistake(
  77607,
  "differ",
  `@Entity class A { @Id @SequenceGenerator({ name: "g", sequenceName: "as" }) @GeneratedValue({ generator: ‹"g"› }) id!: number }
   @Entity @SequenceGenerator({ name: «"g"¦"h"», sequenceName: "bs" }) class B { ${ID} }`,
  { provider: "openjpa" },
);

for (const value of ["null", "not null"]) {
  mistake(
    77705,
    `Hibernate takes "${value}" for a condition on DTYPE`,
    `@Entity @DiscriminatorValue(‹"${value}"›) «¦abstract» class A { ${ID} } @Entity class B extends A {}`,
    { provider: "hibernate" },
  );
}

test.run();
