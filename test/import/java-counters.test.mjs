// What Hibernate's version and settings make of a generator. test/slow/providers runs the hi/lo ones beside Hibernate.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { attributeOf, fromJava, HIBERNATE, java } from "./support.mjs";

const ENTITIES = `
  @Entity class Auto { @Id @GeneratedValue Long id; }
  @Entity class AnyRow { @Id @GeneratedValue(strategy = GenerationType.TABLE) Long id; }
  @Entity class Drawn { @Id @GeneratedValue(strategy = GenerationType.SEQUENCE, generator = "s") @SequenceGenerator(name = "s", sequenceName = "q") Long id; }
  @MappedSuperclass class Keyed { @Id @GeneratedValue(strategy = GenerationType.TABLE, generator = "t") Long id; }
  @Entity @TableGenerator(name = "t", table = "ids", initialValue = 9, allocationSize = 20) class Row extends Keyed {}`;

/** Each entity's counter, where it starts, and the block that its value n gives. */
async function countersUnder(api, files) {
  const source = java(ENTITIES).replace("jakarta", api);
  const { model, gaps } = await fromJava({ ...HIBERNATE, ...files, "All.java": source });
  const counters = ["Auto", "AnyRow", "Drawn", "Row"].map((name) => {
    const { strategy, sequence, table, pkColumnValue, valueColumnName, allocationSize, reading } = attributeOf(
      model[name],
      "id",
    ).generator;
    if (!reading) return strategy;
    const place = sequence?.name ?? `${table.name}[${pkColumnValue}].${valueColumnName}`;
    return `${place} from ${reading.start}: ${allocationSize} at ${reading.scale ?? ""}n+${reading.offset}`;
  });
  return [...counters, ...gaps.map((gap) => gap.split(/[,.] /)[0])];
}

const HI_LO = [
  "IDENTITY",
  "hibernate_sequences[AnyRow].sequence_next_hi_value from 0: 32768 at 32768n+0",
  "q from 1: 50 at 50n+0",
  "ids[Row].sequence_next_hi_value from 0: 20 at 20n+0",
];
const MYSQL = { "db.properties": "url=jdbc:mysql:shop" };

for (const [title, api, files, expected] of [
  [
    "Hibernate 5",
    "javax",
    {},
    [
      "hibernate_sequence from 1: 1 at n+0",
      "hibernate_sequences[default].next_val from 0: 1 at n+1",
      "q from 1: 50 at n+-49",
      "ids[Row].next_val from 9: 20 at n+-18",
    ],
  ],
  ["the setting", "javax", { ...MYSQL, "a.properties": "hibernate.id.new_generator_mappings = false" }, HI_LO],
  [
    "the setting in Java",
    "javax",
    { ...MYSQL, "C.java": "class C { void f() { put(AvailableSettings.USE_NEW_ID_GENERATOR_MAPPINGS, false); } }" },
    HI_LO,
  ],
  [
    "Spring Boot 1",
    "javax",
    { ...MYSQL, "a/pom.xml": "<artifactId>spring-boot-starter-parent</artifactId>\n<version>1.5.9.RELEASE</version>" },
    HI_LO,
  ],
  [
    "Hibernate 5.2",
    "javax",
    { "a/pom.xml": "<hibernate.version>5.2.18.Final</hibernate.version>" },
    [
      "hibernate_sequence from 1: 1 at n+0",
      "hibernate_sequences[default].next_val from 1: 1 at n+0",
      "q from 1: 50 at n+-49",
      "ids[Row].next_val from 9: 20 at n+-18",
      "mapping All.java:5 Hibernate reads this id's counter as it did before version 5.3",
    ],
  ],
  [
    "a preferred optimizer, and a setting that Hibernate 6 passes over",
    "jakarta",
    { "a.properties": "hibernate.id.optimizer.pooled.preferred=pooled-lo\nhibernate.id.new_generator_mappings=false" },
    [
      "Auto_SEQ from 1: 50 at n+0",
      "hibernate_sequences[default].next_val from 0: 50 at n+1",
      "q from 1: 50 at n+0",
      "ids[Row].next_val from 9: 20 at n+1",
    ],
  ],
]) {
  test(`the counters under ${title}`, async () => assert.equal(await countersUnder(api, files), expected));
}

test("an inherited id has the generator that its own entity declares, and none is guessed among several", async () => {
  const generic = (sequence) =>
    `@GenericGenerator(name = "g", strategy = "sequence", parameters = @Parameter(name = "sequence_name", value = "${sequence}"))`;
  const { model, entitiesWith } = await fromJava({
    ...HIBERNATE,
    "All.java": java(
      `@MappedSuperclass class Keyed { @Id @GeneratedValue(generator = "g") Long id; }
      @Entity ${generic("as")} class A extends Keyed {} @Entity ${generic("bs")} class B extends Keyed {}
      @Entity class C extends Keyed {}`,
      "org.hibernate.annotations.*",
    ),
  });
  assert.equal(
    [model.A, model.B].map((one) => attributeOf(one, "id").generator.sequence.name),
    ["as", "bs"],
  );
  assert.equal(entitiesWith("mapping"), ["C"]);
});

test("an optimizer of the project's own is a lost mapping", async () => {
  const found = await countersUnder("jakarta", { "a.properties": "hibernate.id.optimizer.pooled.preferred=shop.Own" });
  assert.equal(
    found.slice(4),
    [2, 3, 4, 5].map(
      (line) => `mapping All.java:${line} Hibernate reads this id's counter with the optimizer shop.Own`,
    ),
  );
});

test.run();
