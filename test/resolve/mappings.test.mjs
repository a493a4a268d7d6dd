import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyse, attribute, column, mappings, names } from "./support.mjs";

const ID = "@Id id!: number;";
const typeOf = ({ type, length, precision, scale }) =>
  [type, length, precision, scale].filter((part) => part !== undefined).join(" ");
const tablesOf = ({ parts }) => parts.map(({ table }) => table.name);

test("the type table", () => {
  const { A } = mappings(`
    enum N { LOW = 5, HIGH = 9 } enum S { A = "a", B = "b" }
    @Entity class A {
      ${ID} @Version version!: number;
      text!: string; @Lob long!: string; @Column({ precision: 30, scale: 4 }) exact!: string;
      real!: number; @Column({ precision: 9 }) whole!: number; @Column({ type: "decimal" }) money!: number;
      big!: bigint; flag!: boolean; bytes!: Uint8Array; @Lob blob!: Uint8Array;
      moment!: Date; @Temporal("DATE") day!: Date; @Column({ type: "json" }) list!: string[];
      n!: N; @Enumerated("STRING") nName!: N; s!: S; @Enumerated("ORDINAL") position!: "z" | "a";
    }`);
  assert.equal(Object.fromEntries(A.attributes.map(({ name, column }) => [name, typeOf(column)])), {
    id: "bigint",
    version: "int",
    text: "varchar 255",
    long: "text",
    exact: "decimal 30 4",
    real: "double",
    whole: "decimal 9 0",
    money: "decimal 38 2",
    big: "bigint",
    flag: "boolean",
    bytes: "binary",
    blob: "blob",
    moment: "timestamp",
    day: "date",
    list: "json",
    n: "int",
    nName: "varchar 255",
    s: "varchar 255",
    position: "int",
  });
  assert.equal(
    ["n", "nName", "s", "position"].map((path) => column(A, path).enum.flat()),
    [
      [5, 5, 9, 9],
      [5, "LOW", 9, "HIGH"],
      ["a", "a", "b", "b"],
      ["z", 0, "a", 1],
    ],
  );
});

test("a subclass that names another table is joined to its parent, and its own subclasses stay with it", () => {
  const { classes } = analyse(`
    @Entity @Table({ schema: "S" }) class A { ${ID} }
    @Entity @Table("T") class B extends A { @Column({ nullable: false }) b!: string }
    @Entity class C extends B { c!: string }
    @Entity class D extends A {}`);
  const [A, B, C, D] = [...classes.values()];
  assert.equal(
    [A, B, C, D].map(({ mapping }) => tablesOf(mapping)),
    [["A"], ["A", "T"], ["A", "T"], ["A"]],
  );
  assert.equal(
    [A, B, C].map(({ tableReason }) => tableReason),
    ["the class name", "named by @Table; joined subclass of A", "single-table subclass of B"],
  );
  assert.equal(B.mapping.table, { name: "T", uniqueConstraints: [] });
  assert.is(column(C.mapping, "b").nullable, false);
  assert.is(C.mapping.discriminator.value, "C");
});

test("a discriminator exists only where the rules give one", () => {
  const found = mappings(`
    @Entity class Lone { ${ID} } @Entity @Inheritance class Declared { ${ID} }
    @Entity @Inheritance("JOINED") class Joined { ${ID} } @Entity class JoinedSub extends Joined {}
    @Entity @Inheritance("JOINED") class Valued { ${ID} } @Entity @DiscriminatorValue("x") class ValuedSub extends Valued {}`);
  assert.equal(
    Object.values(found).map(({ discriminator }) => discriminator?.value),
    [undefined, "Declared", undefined, undefined, "Valued", "x"],
  );
});

test("embedded columns of a single-table subclass are nullable, and the root's keep their NOT NULL", () => {
  const { B } = mappings(`
    @Embeddable class P { @Column({ nullable: false }) p!: string } @Embeddable class Q { @Column({ nullable: false }) q!: string }
    @Entity class A { ${ID} p!: P } @Entity class B extends A { q!: Q }`);
  assert.equal([column(B, "p.p").nullable, column(B, "q.q").nullable], [false, true]);
});

test("the outermost override wins, and keeps the type that the column had", () => {
  const { A } = mappings(`
    @Embeddable class Money { @Column({ precision: 9, scale: 2 }) amount!: string; @Column({ length: 3 }) unit!: string }
    @Embeddable class Line { @AttributeOverride({ name: "amount", column: { name: "INNER" } }) @AttributeOverride({ name: "unit", column: { name: "U" } }) price!: Money }
    @Entity @AttributeOverride({ name: "line.price.amount", column: { name: "OUTER" } }) class A { ${ID} line!: Line }`);
  const found = ["amount", "unit"].map((name) => column(A, `line.price.${name}`));
  assert.equal(
    found.map((each) => `${each.name} ${typeOf(each)}`),
    ["OUTER decimal 9 2", "U varchar 255"],
  );
});

test("keys nest in declaration order, and foreign keys follow their target's order", () => {
  const { Room, Booking } = mappings(`
    class HotelId { city!: string; no!: number } class RoomId { hotel!: HotelId; door!: string }
    @Entity @IdClass(HotelId) class Hotel { @Id no!: number; @Id city!: string }
    @Entity @IdClass(RoomId) class Room { @Id door!: string; @Id @ManyToOne hotel!: Hotel }
    @Entity class Booking {
      ${ID} @ManyToOne room!: Room;
      @ManyToOne @JoinColumn({ name: "C", referencedColumnName: "CITY" }) @JoinColumn({ name: "N", referencedColumnName: "NO" }) hotel!: Hotel;
    }`);
  assert.equal(names(Room.parts[0].key), ["door", "hotel_no", "hotel_city"]);
  assert.equal(names(attribute(Booking, "room").link.target.columns), [
    "room_door",
    "room_hotel_no",
    "room_hotel_city",
  ]);
  assert.equal(
    attribute(Booking, "hotel").link.target.columns.map((each) => `${each.name} ${each.type}`),
    ["N bigint", "C varchar"],
  );
});

test("@MapsId fills a part of an embedded id, pairing fields by name", () => {
  const { A } = mappings(`
    @Embeddable class BId { y!: string; x!: number } @Embeddable class AId { n!: number; b!: BId }
    @Entity @IdClass(BId) class B { @Id x!: number; @Id @Column({ length: 5 }) y!: string }
    @Entity class A { @EmbeddedId id!: AId; @MapsId("b") @ManyToOne b!: B }`);
  assert.equal(
    A.parts[0].key.map((each) => `${each.name} ${typeOf(each)}`),
    ["n bigint", "b_y varchar 5", "b_x bigint"],
  );
  const { mapsId, link, optional } = attribute(A, "b");
  assert.equal(
    [mapsId, optional, link.target.columns.map(({ insertable }) => insertable)],
    ["id.b", false, [false, false]],
  );
});

test("a join to a column outside the key", () => {
  const { A } = mappings(`
    @Entity class B { ${ID} @Column({ name: "CODE", length: 4, columnDefinition: "char(4) not null default ''" }) code!: string }
    @Entity class A { ${ID} @ManyToOne @JoinColumn({ referencedColumnName: "code", foreignKey: { name: "FK" } }) b!: B }`);
  const { columns, referencedAttributes, foreignKey } = attribute(A, "b").link.target;
  assert.equal(
    [columns[0].name, columns[0].columnDefinition, referencedAttributes, foreignKey],
    ["b_CODE", "char(4)", ["code"], { name: "FK" }],
  );
});

test("a plain number on a join column takes that column's type, whichever of the two writes it", () => {
  const { A } = mappings(`
    @Entity class A {
      ${ID} @ManyToOne a!: A; @Column({ name: "a_id", insertable: false, updatable: false }) aId!: number;
      bId!: number; @ManyToOne @JoinColumn({ name: "bId", insertable: false, updatable: false }) b!: A;
    }`);
  assert.equal([column(A, "aId").type, column(A, "bId").type], ["bigint", "bigint"]);
});

test("TABLE_PER_CLASS subclasses repeat columns and share link tables", () => {
  const { A, B, C } = mappings(`
    @Entity @Inheritance("TABLE_PER_CLASS") abstract class A { @Id @GeneratedValue id!: number; a!: string; @ElementCollection tags!: string[] }
    @Entity class B extends A {}
    @Entity @AttributeOverride({ name: "a", column: { name: "X" } }) class C extends B {}`);
  assert.equal([A, B, C].map(tablesOf), [[], ["B"], ["C"]]);
  assert.equal(
    [B, C].map((each) => `${column(each, "a").table}.${column(each, "a").name}`),
    ["B.a", "C.X"],
  );
  assert.equal(
    [B, C].map((each) => attribute(each, "tags").table.name),
    ["A_tags", "A_tags"],
  );
  assert.equal(attribute(C, "id").generator, {
    strategy: "SEQUENCE",
    sequence: { name: "A_SEQ" },
    initialValue: 1,
    allocationSize: 50,
  });
});

test("generators and their defaults", () => {
  const found = mappings(`
    @Entity class A { @Id @GeneratedValue id!: number } @Entity class B { @Id @GeneratedValue id!: string }
    @Entity class C { @Id @GeneratedValue("TABLE") id!: bigint }
    @Entity class D { @Id @GeneratedValue({ generator: "far" }) id!: number }
    @Entity @SequenceGenerator({ name: "far", schema: "S", initialValue: 7, allocationSize: 1 }) class E { ${ID} }`);
  assert.equal(
    Object.values(found).map((each) => attribute(each, "id").generator),
    [
      { strategy: "IDENTITY" },
      { strategy: "UUID" },
      {
        strategy: "TABLE",
        table: { name: "id_generators", uniqueConstraints: [] },
        pkColumnName: "name",
        valueColumnName: "last_id",
        pkColumnValue: "C",
        initialValue: 0,
        allocationSize: 50,
      },
      { strategy: "SEQUENCE", sequence: { name: "far", schema: "S" }, initialValue: 7, allocationSize: 1 },
      undefined,
    ],
  );
});

test("a sequence generator without a name does not name its sequence after the table", () => {
  const { A } = mappings(
    '@Entity @Table("T") @SequenceGenerator({ allocationSize: 5 }) class A { @Id @GeneratedValue id!: number }',
  );
  assert.equal(attribute(A, "id").generator, {
    strategy: "SEQUENCE",
    sequence: { name: "T_SEQ" },
    initialValue: 1,
    allocationSize: 5,
  });
});

test("a join may name its foreign key and keep the default columns of a composite key", () => {
  const { A } = mappings(`
    class K { a!: number; b!: string }
    @Entity @IdClass(K) class A { @Id a!: number; @Id b!: string; @ManyToOne @JoinColumn({ foreignKey: { name: "FK" } }) up?: A }`);
  const { columns, foreignKey } = attribute(A, "up").link.target;
  assert.equal([names(columns), foreignKey], [["up_a", "up_b"], { name: "FK" }]);
});

test("a join column takes the type and collation, and nothing else, from the definition of its key", () => {
  for (const [definition, type] of [
    ["bigserial primary key", "bigint"],
    ["char(3) not null collate latin1_bin", "char(3) collate latin1_bin"],
    ["numeric(9) not null default 1", "numeric(9)"],
  ]) {
    const { A } = mappings(
      `@Entity class A { @Id @Column({ columnDefinition: "${definition}" }) id!: number; @ManyToOne up?: A }`,
    );
    assert.is(attribute(A, "up").link.target.columns[0].columnDefinition, type);
  }
});

test("a Buffer is told from a plain Uint8Array", () => {
  const { A } = mappings(
    `interface Buffer extends Uint8Array { hex: 1 } @Entity class A { ${ID} a!: Buffer; b!: Uint8Array }`,
  );
  assert.equal([column(A, "a").buffer, column(A, "b").buffer], [true, undefined]);
});

test("relation options and their defaults", () => {
  const { A } = mappings(`
    @Entity class A {
      ${ID} @OneToOne({ optional: false }) one!: A; @ManyToOne({ cascade: "ALL", fetch: "LAZY" }) up!: A;
      @OneToMany({ mappedBy: "up", orphanRemoval: true }) @OrderColumn down!: A[];
    }`);
  const summary = ({ cascade, fetch, optional }) => [cascade.join(), fetch, optional];
  assert.equal(A.attributes.slice(1).map(summary), [
    ["", "EAGER", false],
    ["PERSIST,MERGE,REMOVE,REFRESH,DETACH", "LAZY", true],
    ["REMOVE", "LAZY", true],
  ]);
  const [{ unique, nullable }] = attribute(A, "one").link.target.columns;
  assert.equal([unique, nullable], [true, false]);
  assert.equal(attribute(A, "down").link, { kind: "target-columns", owner: attribute(A, "up").link.target });
  assert.is(attribute(A, "down").collection.orderColumn.name, "down_ORDER");
});

test("snake_case gives Spring Boot's names", () => {
  const { OrderLine: line } = mappings(
    `@Entity @Inheritance @Table({ uniqueConstraints: { name: "UkLine", columnNames: "unitPrice" } }) class OrderLine {
      @Id lineId!: number; unitPrice!: number; myURLPath!: string; address2Line!: string; posX!: number;
      @Column("ExplicitName") a!: string; @Column('"KeptAsIs"') b!: string;
      @ManyToOne parentLine!: OrderLine; @ManyToMany relatedLines!: OrderLine[]; @ElementCollection tagNames!: Map<string, string>;
    }`,
    { naming: "snake_case" },
  );
  assert.equal(line.table, {
    name: "order_line",
    uniqueConstraints: [{ name: "UkLine", columnNames: ["unit_price"] }],
  });
  assert.equal(names(line.attributes.flatMap(({ column }) => column ?? [])), [
    "line_id",
    "unit_price",
    "myurlpath",
    "address2_line",
    "posx",
    "explicit_name",
    '"KeptAsIs"',
  ]);
  const { table, owner, target } = attribute(line, "relatedLines").link;
  assert.equal(names([table, ...owner.columns, ...target.columns]), [
    "order_line_related_lines",
    "order_line_line_id",
    "related_lines_line_id",
  ]);
  const tags = attribute(line, "tagNames");
  assert.equal(names([tags.table, tags.collection.keyColumn, line.discriminator.column]), [
    "order_line_tag_names",
    "tag_names_key",
    "dtype",
  ]);
});

test("a default name is delimited when a part of it is", () => {
  const { A } = mappings(`@Entity class A { @Id @Column('"Key"') id!: number; @ManyToOne up!: A }`);
  assert.equal(names(attribute(A, "up").link.target.columns), ['"up_Key"']);
});

test('nullability "types" follows the types unless an option speaks', () => {
  const { B } = mappings(
    `@Embeddable class P { p!: string } @Embeddable class Q { q!: string }
    @Entity class A {
      ${ID} a!: string; b?: string; c!: string | null; @Column({ nullable: true }) d!: string;
      p!: P; q?: Q; @ManyToOne r!: A; @ManyToOne s?: A;
    }
    @Entity class B extends A { e!: string }`,
    { nullability: "types" },
  );
  assert.equal(
    ["a", "b", "c", "d", "p.p", "q.q", "e"].map((path) => column(B, path).nullable),
    [false, true, true, true, false, true, true],
  );
  assert.equal(
    ["r", "s"].map((path) => attribute(B, path).link.target.columns[0].nullable),
    [false, true],
  );
});

test("an entity whose whole id is a relation has its target's id class", () => {
  const { OfClass, OfEmbedded } = mappings(`
    @Embeddable class Name { first!: string; last!: string }
    @Entity @IdClass(Name) class A { @Id first!: string; @Id last!: string }
    @Entity class B { @EmbeddedId name!: Name }
    @Entity @IdClass(Name) class OfClass { @Id @OneToOne a!: A }
    @Entity @IdClass(Name) class OfEmbedded { @Id @OneToOne b!: B }`);
  assert.equal(names(OfClass.parts[0].key), ["a_first", "a_last"]);
  assert.equal(names(OfEmbedded.parts[0].key), ["b_first", "b_last"]);
});

test("a relation may share part of a composite key, in each of JPA 1.0's spellings", () => {
  const { Written, Joined } = mappings(`
    @Entity class Order { @Id @Column({ length: 20 }) code!: string }
    class LineId { line!: number; code!: string }
    @Entity @IdClass(LineId) class Written {
      @Id line!: number; @Id @Column({ insertable: false, updatable: false }) code!: string;
      @ManyToOne @JoinColumn("code") order!: Order;
    }
    @Entity @IdClass(LineId) class Joined {
      @Id line!: number; @Id code!: string; @ManyToOne @PrimaryKeyJoinColumn("code") order!: Order;
    }`);
  const joinOf = (entity) => attribute(entity, "order").link.target.columns.map((one) => [one.name, one.insertable]);
  assert.equal([joinOf(Written), joinOf(Joined)], [[["code", true]], [["code", false]]]);
});

test("an enum, or a string of another length, may read the discriminator", () => {
  const READS = 'name: "DTYPE", insertable: false, updatable: false';
  const { A } = mappings(`
    @Entity @Inheritance class A {
      ${ID} @Column({ ${READS} }) kind!: "A" | "B"; @Column({ ${READS}, length: 20 }) text!: string;
    }`);
  assert.equal(typeOf(column(A, "kind")), "varchar 31");
});

test("AUTO takes a sequence for a decimal id", () => {
  const { A } = mappings("@Entity class A { @Id @GeneratedValue @Column({ precision: 10 }) id!: number }");
  assert.is(attribute(A, "id").generator.strategy, "SEQUENCE");
});

test("an override keeps an array an array", () => {
  const { A } = mappings(`
    @Embeddable class P { @Column({ array: true }) tags!: string[]; @Column({ array: true, type: "json" }) notes!: object[] }
    @Entity class A {
      ${ID} @AttributeOverrides([{ name: "tags", column: { name: "T" } }, { name: "notes", column: { name: "N" } }]) p!: P;
    }`);
  assert.equal(
    attribute(A, "p").attributes.map(({ column }) => [column.name, column.type, column.array]),
    [
      ["T", "varchar", true],
      ["N", "json", true],
    ],
  );
});

test("an override's foreign key takes the place of the relation's, wherever that is stored", () => {
  const OLD = '{ foreignKey: { name: "old" } }';
  const paths = ["own", "shared", "inTarget", "linked", "items.b"];
  const { A } = mappings(`
    @Entity class B { ${ID} } @Embeddable class Item { @ManyToOne @JoinColumn(${OLD}) b?: B }
    @MappedSuperclass class Base {
      ${ID} @ManyToOne @JoinColumn(${OLD}) own?: B; @OneToOne @PrimaryKeyJoinColumn shared?: B;
      @OneToMany @JoinColumn(${OLD}) inTarget?: B[]; @ManyToMany @JoinTable(${OLD}) linked?: B[];
      @ElementCollection items?: Item[];
    }
    @Entity @AssociationOverrides([${paths.map((path) => `{ name: "${path}", foreignKey: { name: "${path}" } }`)}])
    class A extends Base {}`);
  assert.equal(
    paths.map((path) => attribute(A, path).link).map(({ owner, target }) => (owner ?? target).foreignKey?.name),
    paths,
  );
});

test.run();
