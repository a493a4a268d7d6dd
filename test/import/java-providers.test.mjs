// What Hibernate, Spring Data and Bean Validation add, and what a project's files say.
import { columnOf, mappingOf, tableOf } from "inlaid";
import { schemaSql } from "inlaid/schema";
import { createStore } from "inlaid/store";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../support/databases.mjs";
import { attributeOf, columnsOf, fromJava, HIBERNATE, java, once, SQLITE } from "./support.mjs";

const IMPORTS = [
  "org.hibernate.annotations.*",
  "jakarta.persistence.Table",
  "jakarta.validation.constraints.*",
  "org.springframework.data.annotation.CreatedDate",
];

const generated = (name, generator, type = "Long") =>
  `@Entity class ${name} { @Id @GeneratedValue(generator = "${name}") @GenericGenerator(name = "${name}", ${generator}) ${type} id; }`;

const hibernate = once(() =>
  fromJava({
    ...HIBERNATE,
    "Post.java": java(
      `
      @Entity @Table(name = "posts") @DynamicUpdate @BatchSize(size = 5) @Check(constraints = "rank <> 7")
      @SQLDelete(sql = "UPDATE posts SET gone = true WHERE id = ?") @Where(clause = "gone = false")
      class Post {
        @Id @GeneratedValue(strategy = GenerationType.IDENTITY) Long id;
        boolean gone; @Min(1) @Max(9) int rank = 1; Instant at;
        @NotNull @Size(max = 40) @NaturalId String slug; @NotNull(groups = Draft.class) String title;
        @Digits(integer = 5, fraction = 2) BigDecimal price;
        @org.hibernate.annotations.Index(name = "by_place") String city; @org.hibernate.annotations.Index(name = "by_place") String street;
        @CreatedDate Instant created; @UpdateTimestamp LocalDateTime changed;
        @ColumnDefault("3") Integer stars; @Formula("rank * 2") int doubled;
        @JdbcTypeCode(SqlTypes.JSON) Map<String, Detail> details; @Type(type = "yes_no") Boolean open; @Type(type = "text") String body;
        @OneToMany(mappedBy = "post", cascade = jakarta.persistence.CascadeType.REFRESH)
        @Cascade({org.hibernate.annotations.CascadeType.SAVE_UPDATE, org.hibernate.annotations.CascadeType.DELETE_ORPHAN})
        @org.hibernate.annotations.OrderBy(clause = "said_at desc") @SQLRestriction("said_at is not null") Set<Reply> replies;
      }
      class Detail { int count; List<String> words; Detail next; }
      @Entity @Immutable class Reply extends org.springframework.data.jpa.domain.AbstractPersistable<Long> {
        @ManyToOne @OnDelete(action = OnDeleteAction.CASCADE) @NotNull Post post; @Column(name = "said_at") Instant saidAt;
      }
      @Entity @SQLRestriction("not_here = 0")
      @SQLDelete(sql = "update Memo set \`not_here\` = 1, at = now(), millis = ROUND(UNIX_TIMESTAMP(NOW(4))*1000), seconds = extract(epoch from now()), why = 'it''s \\"over\\", now', rank = -1 where id = ?")
      class Memo {
        @Id int id; @Column(name = "not_here") boolean gone; LocalDateTime at; long millis; Integer seconds; Long rank;
        String why = Why.NEW.name(); @CreatedDate long made;
        @ElementCollection @MapKeyType(@Type(type = "text")) Map<String, Integer> counts;
      }
      enum Why { NEW }
      @Entity class Listed { @Id int id; String[] tags; List<Integer> marks; @Entity static class Inner { @Id int id; } }`,
      ...IMPORTS,
    ),
    "Generators.java": java(
      [
        generated("Random", 'strategy = "uuid2"', "String"),
        generated("Counted", 'strategy = "identity"'),
        generated("Assigned", 'strategy = "assigned"'),
        generated(
          "Drawn",
          'strategy = "org.hibernate.id.enhanced.SequenceStyleGenerator", parameters = {@Parameter(name = "sequence_name", value = "s"), @Parameter(name = "initial_value", value = "100")}',
        ),
        generated(
          "Rowed",
          'type = org.hibernate.id.enhanced.TableGenerator.class, parameters = {@Parameter(name = "table_name", value = "ids"), @Parameter(name = "segment_value", value = "r"), @Parameter(name = "increment_size", value = "10")}',
        ),
        '@Entity class Distant { @Id @GeneratedValue(generator = "shared") String id; }',
        '@Entity class Twin { @Id @GeneratedValue(generator = "f") @GenericGenerator(name = "f", strategy = "foreign", parameters = @Parameter(name = "property", value = "counted")) Long id; @OneToOne @PrimaryKeyJoinColumn Counted counted; }',
      ].join("\n"),
      "org.hibernate.annotations.*",
    ),
    "package-info.java":
      '@org.hibernate.annotations.GenericGenerator(name = "shared", strategy = "uuid2") package shop;',
  }),
);

test("nothing of it is left to port", async () => assert.equal((await hibernate()).gaps, []));

test("validation, primitives and Hibernate's types shape the columns", async () => {
  const { model, files } = await hibernate();
  const { gone, at, slug, title, price, details, open, body } = columnsOf(model.Post);
  assert.equal(
    [gone, at, slug, title, price, details, open, body],
    [
      "gone boolean! boolean",
      "at timestamptz date",
      "slug varchar(40)! string",
      "title varchar(255) string",
      "price decimal(7,2) string",
      "details json json",
      "open char(1) string",
      "body text string",
    ],
  );
  assert.equal(columnOf(model.Post, "rank").checks, [{ constraint: "rank >= 1" }, { constraint: "rank <= 9" }]);
  assert.equal(Object.values(columnsOf(model.Listed)).slice(1), ["tags varchar(255)[] string", "marks int[] number"]);
  assert.match(files["Post.ts"], "details?: Record<string, Detail> | null;");
  assert.fixture(
    files["Detail.ts"],
    "export interface Detail {\n  count: number;\n  words?: string[] | null;\n  next?: Detail | null;\n}\n",
  );
  assert.is(tableOf(model.Inner).name, "Listed$Inner");
});

test("indexes, natural ids, cascades, orders and restrictions become our decorators", async () => {
  const { Post, Reply } = (await hibernate()).model;
  const { indexes, uniqueConstraints, checks } = tableOf(Post);
  assert.equal(
    indexes.map(({ name, columns }) => [name, ...columns.map((column) => column.name)]),
    [["by_place", "city", "street"]],
  );
  assert.equal([uniqueConstraints, checks], [[{ columnNames: ["slug"] }], [{ constraint: "rank <> 7" }]]);
  const { cascade, orphanRemoval, collection } = attributeOf(Post, "replies");
  assert.equal([cascade.toSorted(), orphanRemoval], [["MERGE", "PERSIST", "REFRESH", "REMOVE"], true]);
  assert.equal(
    [collection.orderBy, collection.restriction],
    [[{ path: "saidAt", descending: true }], "said_at is not null"],
  );
  const { columns, foreignKey } = attributeOf(Reply, "post").link.target;
  assert.equal([columns[0].nullable, foreignKey.onDelete, mappingOf(Reply).immutable], [false, "CASCADE", true]);
  assert.is(attributeOf(Reply, "id").generator.sequence.name, "Reply_SEQ");
});

test("the store writes the rows that Hibernate would, and deletes softly", async () => {
  const { Post, Reply, YesNoConverter } = (await hibernate()).model;
  await withDatabase(SQLITE, schemaSql([Post, Reply], "sqlite"), async ({ db, query }) => {
    const store = createStore(db, { entities: [Post, Reply, YesNoConverter], dialect: "sqlite" });
    const { id } = await store.insert(
      Object.assign(new Post(), { slug: "a", open: true, details: { x: { count: 1 } } }),
    );
    const post = await store.find(Post, id);
    assert.equal(
      [post.open, post.stars, post.doubled, post.created instanceof Date, post.changed instanceof Date],
      [true, 3, 2, true, true],
    );
    await store.remove(post);
    assert.is(await store.count(Post), 0);
    assert.equal(await query("select gone, open, details from posts"), [
      { gone: 1, open: "Y", details: '{"x":{"count":1}}' },
    ]);
  });
});

test("what else a soft delete sets is saved with the mark", async () => {
  const { Memo } = (await hibernate()).model;
  await withDatabase(SQLITE, schemaSql([Memo], "sqlite"), async ({ db, query }) => {
    const store = createStore(db, { entities: [Memo], dialect: "sqlite" });
    const before = Date.now();
    const memo = await store.insert(Object.assign(new Memo(), { id: 1 }));
    assert.is(memo.why, "NEW");
    await store.remove(memo);
    const [{ at, millis, seconds, made, ...rest }] = await query("select * from Memo");
    assert.equal(rest, { id: 1, not_here: 1, rank: -1, why: `it's "over", now` });
    for (const time of [Date.parse(`${at}Z`), millis, seconds * 1000, made])
      assert.ok(time > before - 1000 && time <= Date.now(), `${time}`);
  });
  assert.is(attributeOf(Memo, "counts").collection.keyColumn.type, "text");
});

test("Hibernate's generators become JPA's", async () => {
  const { model } = await hibernate();
  const generatorOf = (name) => attributeOf(model[name], "id").generator;
  assert.equal(
    ["Random", "Counted", "Assigned", "Distant"].map((name) => generatorOf(name)?.strategy),
    ["UUID", "IDENTITY", undefined, "UUID"],
  );
  const { sequence, initialValue, allocationSize } = generatorOf("Drawn");
  assert.equal([sequence.name, initialValue, allocationSize], ["s", 100, 1]);
  const row = generatorOf("Rowed");
  assert.equal(
    [row.table.name, row.pkColumnName, row.pkColumnValue, row.allocationSize],
    ["ids", "sequence_name", "r", 10],
  );
  assert.equal([attributeOf(model.Twin, "counted").mapsId, columnsOf(model.Twin).id], ["id", "id bigint! number"]);
});

test("what providers tolerate keeps its meaning", async () => {
  const { model, gaps } = await fromJava({
    ...HIBERNATE,
    "Note.kt": "@Entity class Note",
    "Lax.java": java(
      `
      @Entity class Lax {
        @Id int id; @GeneratedValue Integer serial; @Column(precision = 2, scale = 6, columnDefinition = " ") BigDecimal rate;
        @Column(name = "by") String author; @Access(AccessType.PROPERTY) String getAuthor() { return author; }
        Instant made; @CreatedDate void setMade(Instant made) {}
        @Column(name = "short", length = Far.AWAY) @Size(max = Far.AWAY) String brief;
        @ElementCollection @JoinTable(name = "words", joinColumns = @JoinColumn(name = "lax")) Set<String> words;
        @OneToMany(mappedBy = Part_.WHOLE_LAX) @PrimaryKeyJoinColumn List<Part> parts;
      }
      @Entity class Part { @Id int id; @ManyToOne Lax wholeLax; }`,
      ...IMPORTS,
    ),
  });
  const { serial, rate, author, brief } = columnsOf(model.Lax);
  assert.equal(
    [serial, rate, author, brief],
    ["serial int number", "rate decimal(38,6) string", "by varchar(255) string", "short varchar(255) string"],
  );
  const { table, owner } = attributeOf(model.Lax, "words");
  assert.equal([table.name, owner.columns[0].name], ["words", "lax"]);
  assert.equal(
    [attributeOf(model.Lax, "made").timestamp, attributeOf(model.Lax, "parts").mappedBy],
    ["creation", "wholeLax"],
  );
  assert.equal(
    gaps.map((gap) => gap.split(" ", 4).join(" ")),
    ["mapping Lax.java:6 A size", "mapping Lax.java:6 A size", "mapping Note.kt:1 Only Java"],
  );
});

test("what Hibernate passes over, or finds elsewhere, costs no mapping", async () => {
  const xml = `<entity-mappings><entity class="shop.Shelf"><attributes>
    <basic name="open"><column name="is_open"/></basic></attributes></entity></entity-mappings>`;
  const { model, files, gaps } = await fromJava({
    ...HIBERNATE,
    "one/orm.xml": xml,
    "two/orm.xml": xml,
    "Shelf.java": java(`
      @Entity @Inheritance(strategy = InheritanceType.JOINED) class Shelf extends Shown {
        @EmbeddedId @AttributeOverride(name = "gone", column = @Column(name = "x")) Spot spot;
        @Enumerated(EnumType.STRING) @Column(length = 9) far.State state; @Enumerated far.State rank;
        @Convert(converter = org.hibernate.type.YesNoConverter.class) Boolean open;
        @ElementCollection(fetch = FetchType.LAZY) Map<String, Label> labels; @Column(name = "wood") String wood;
      }
      @Entity @Inheritance(strategy = InheritanceType.JOINED) class Rack extends Shelf {}
      @MappedSuperclass @org.hibernate.annotations.SQLRestriction("aisle > 0") class Shown {}
      @Embeddable class Spot { int aisle; } @Embeddable class Label { String text; }`),
  });
  assert.equal(
    gaps.map((gap) => gap.split(" ", 4).join(" ")),
    [
      "note Shelf.java:3 @AttributeOverride is",
      "note Shelf.java:4 The enum",
      "note Shelf.java:4 The enum",
      "note orm.xml:1 Another mapping",
    ],
  );
  const { state, rank, open } = columnsOf(model.Shelf);
  assert.equal([state, rank, open], ["state varchar(9) string", "rank int number", "is_open char(1) string"]);
  assert.not.match(files["Shelf.ts"], /LAZY|"wood"|"Shelf"/);
  assert.not.match(files["Rack.ts"], "Inheritance");
});

test("with javax, Hibernate is one that has a single sequence and no zones", async () => {
  const source = "import javax.persistence.*; @Entity class Old { @Id @GeneratedValue Long id; java.time.Instant at; }";
  const { Old } = (await fromJava({ ...HIBERNATE, "Old.java": source })).model;
  const { sequence, allocationSize } = attributeOf(Old, "id").generator;
  assert.equal([sequence.name, allocationSize, columnOf(Old, "at").type], ["hibernate_sequence", 1, "timestamp"]);
});

const BOOT = { "build.gradle": "implementation 'org.springframework.boot:spring-boot-starter-data-jpa'" };
const STANDARD = "org.hibernate.boot.model.naming.PhysicalNamingStrategyStandardImpl";

for (const [title, files, options, expected] of [
  ["nothing", {}, {}, [undefined, "jpa"]],
  ["Spring Boot", BOOT, {}, ["hibernate", "snake_case"]],
  ["flags", BOOT, { provider: "none", naming: "jpa" }, [undefined, "jpa"]],
  [
    "YAML",
    {
      ...BOOT,
      "application.yml": `spring:\n  jpa:\n    hibernate:\n      naming:\n        physical-strategy: ${STANDARD}`,
    },
    {},
    ["hibernate", "jpa"],
  ],
  [
    "a comment",
    { ...BOOT, "application.properties": `# spring.jpa.hibernate.naming.physical-strategy=${STANDARD}` },
    {},
    ["hibernate", "snake_case"],
  ],
  [
    "the tests' settings",
    {
      ...BOOT,
      "src/main/x.txt": "",
      "src/test/resources/application.properties": `spring.jpa.hibernate.naming.physical-strategy=${STANDARD}`,
    },
    {},
    ["hibernate", "snake_case"],
  ],
  [
    "a factory of its own",
    { ...BOOT, "C.java": "class C { Object f = new LocalContainerEntityManagerFactoryBean(); }" },
    {},
    ["hibernate", "jpa"],
  ],
  [
    "a factory class of its own",
    { ...BOOT, "C.java": "class C extends LocalContainerEntityManagerFactoryBean {}" },
    {},
    ["hibernate", "jpa"],
  ],
  [
    "persistence.xml",
    { "persistence.xml": "<provider>org.eclipse.persistence.jpa.PersistenceProvider</provider>" },
    {},
    ["eclipselink", "jpa"],
  ],
  [
    "another provider under Spring Boot",
    { ...BOOT, "pom.xml": "<groupId>org.apache.openjpa</groupId>" },
    {},
    ["openjpa", "jpa"],
  ],
  [
    "an import",
    { "B.java": java("@Entity class B { @Id int id; }", "org.hibernate.annotations.Type") },
    {},
    ["hibernate", "jpa"],
  ],
]) {
  test(`the provider and the naming, from ${title}`, async () => {
    const { settings } = await fromJava({ "A.java": java("@Entity class A { @Id int id; }"), ...files }, options);
    assert.equal([settings.provider?.value, settings.naming.value], expected);
  });
}

test.run();
