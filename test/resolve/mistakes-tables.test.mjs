import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyse, mistakes } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";

// Classes and lookups
mistake(
  77301,
  "@Column has no effect, because A is not mapped",
  `«¦@Embeddable» class A { ‹@Column("X")› a!: string; @Lob b!: string }`,
);
mistake(
  77301,
  "@Id has no effect",
  `«¦@MappedSuperclass» class B { ‹@Id› id!: number } @Entity class A extends B { a!: string }`,
);
mistake(77302, "cannot be both @Entity and @Embeddable", `@Entity «@Embeddable¦» class A { ${ID} }`);
mistake(
  77307,
  "@Table belongs on an entity",
  `@MappedSuperclass «@Table("T")¦» class B { ${ID} } @Entity class A extends B {}`,
);
mistake(
  77302,
  "cannot extend the embeddable B",
  `«@Embeddable¦@MappedSuperclass» class B { b!: string } @Entity class ‹A› extends B { ${ID} }`,
);
mistake(
  77307,
  '@Column has no effect, because "a" is @Transient',
  `@Entity class A { ${ID} @Transient «@Column("X")¦» a!: string }`,
);
mistake(77302, "Use @JoinColumn instead", `@Entity class A { ${ID} @ManyToOne «@Column("X")¦@JoinColumn("X")» a!: A }`);
mistake(77302, "cannot be both @ManyToOne and @OneToOne", `@Entity class A { ${ID} @ManyToOne «@OneToOne¦» a!: A }`);
mistake(
  77303,
  'Two entities are named "A"',
  `@Entity class A { ${ID} } namespace N { @Entity«¦("B")» export class ‹A› { ${ID} } }`,
);
mistake(77303, 'Two entities are named "A"', `@Entity class A { ${ID} } @Entity(«"A"¦"C"») class B extends A {}`);
mistake(77304, '"name" is empty', `@Entity @Table(«""¦"T"») class A { ${ID} }`);
mistake(77304, '"name" is empty', `@Entity(«""¦"T"») class A { ${ID} }`);
mistake(77304, '"name" is empty', `@Entity class A { ${ID} @Column({ name: «'""'¦'"a"'» }) a!: string }`);
mistake(
  77304,
  '"columnNames" is empty',
  `@Entity @Table({ uniqueConstraints: { columnNames: [«" "¦"id"»] } }) class A { ${ID} }`,
);
mistake(77304, "NUL character", `@Entity class A { ${ID} @Column(«"a\\0"¦"a😀"») a!: string }`);
mistake(
  77305,
  '"a" is already mapped by a base class',
  `@Entity class B { ${ID} a?: string } @Entity class A extends B { «@Column("X")¦» override ‹a› = "x" }`,
);
mistake(77306, "tableOf needs an entity, and P is not one", `«¦@Entity» class P { «¦@Id» id!: number } tableOf(‹P›);`);
mistake(
  77306,
  "It is an embeddable",
  `@Embeddable class P { p!: string } @Entity class A { ${ID} p!: P } mappingOf(«P¦A»);`,
);
mistake(
  77306,
  "B has no table",
  `@Entity @Inheritance("TABLE_PER_CLASS") abstract class B { ${ID} } @Entity class A extends B {} tableOf(«B¦A»);`,
);
mistake(77306, "A.a is not persistent", `@Entity class A { ${ID} @Transient a!: string } columnOf(A, «"a"¦"id"»);`);
mistake(
  77306,
  'such as "p.x"',
  `@Embeddable class P { x!: string } @Entity class A { ${ID} p!: P } columnOf(A, «"p"¦"p.x"»);`,
);
mistake(
  77307,
  "@Table makes no table here",
  `@Entity «@Table("T")¦» @Inheritance("TABLE_PER_CLASS") abstract class B { ${ID} }`,
);
mistake(
  77307,
  "is stored in b_id",
  `@Entity class B { ${ID} } @Entity class A { @Id «@Column("X")¦@Column("B_ID")» id!: number; @MapsId @OneToOne b!: B }`,
);
for (const options of [
  'check: { constraint: "id > 0" }',
  'comment: "Key"',
  'columnDefinition: "int8"',
  "precision: 9",
]) {
  mistake(
    77307,
    "whatever @Column says",
    `@Entity class B { ${ID} } @Entity class A { @Id «@Column({ ${options} })¦» id!: number; @MapsId @OneToOne b!: B }`,
  );
}
mistake(
  77307,
  "whatever @Enumerated says",
  `enum E { X } @Entity class A { ${ID} ‹@Enumerated("STRING")› «@Column({ type: "json" })¦» e!: E }`,
);
mistake(77307, 'no limit for "length"', `@Entity class A { ${ID} «@Lob¦» @Column({ length: ‹9000› }) a!: string }`);

// Tables
mistake(
  77408,
  "is both the table of A and the table of B",
  `@Entity class A { ${ID} } @Entity @Table(«"a"¦{ name: "a", schema: "S" }») class B { ${ID} }`,
);
mistake(
  77401,
  "A_B is both the join table of A.x and the join table of A.y",
  `@Entity class B { ${ID} } @Entity class A { ${ID} @ManyToMany x!: B[]; @ManyToMany «¦@JoinTable("Y")» ‹y›!: B[] }`,
);
mistake(
  77401,
  "the collection table of A.x",
  `@Entity class A { ${ID} @ElementCollection ‹x›!: string[] } @Entity class «A_x¦A_y» { ${ID} }`,
);
mistake(77401, "a secondary table of A", `@Entity @SecondaryTable(«"A"¦"A2"») class A { ${ID} }`);
mistake(
  77401,
  'the sequence of the generator "g"',
  `@Entity class A { @Id @GeneratedValue({ generator: "g" }) @SequenceGenerator({ name: "g", sequenceName: «"A"¦"S"» }) id!: number }`,
);
mistake(
  77402,
  'Did you mean "title"?',
  `@Entity @Table({ uniqueConstraints: [{ columnNames: [«"titel"¦"TITLE"»] }] }) class A { ${ID} title!: string }`,
);
mistake(
  77402,
  'Did you mean "TTL", the column of A.title?',
  `@Entity @Table({ indexes: [{ columnList: «"id, title desc"¦"id, ttl desc"» }] }) class A { ${ID} @Column("TTL") title!: string }`,
);
mistake(
  77402,
  'A has no column "b"',
  `@Entity @Table({ indexes: { columnList: ‹"b"› } }) «@Inheritance("JOINED")¦» class A { ${ID} } @Entity class B extends A { b!: string }`,
);
mistake(
  77102,
  'names the column "ID" twice',
  `@Entity @Table({ uniqueConstraints: { columnNames: ["id", «"ID"¦»] } }) class A { ${ID} }`,
);
mistake(77102, "has no column", `@Entity @Table({ uniqueConstraints: «{ columnNames: [] }¦[]» }) class A { ${ID} }`);
mistake(
  77403,
  'Did you mean "DATA"?',
  `@Entity @SecondaryTable("DATA") class A { ${ID} @Column({ table: «"DAT"¦"data"» }) a!: string }`,
);
mistake(
  77403,
  "can only be in A_a",
  `@Entity class A { ${ID} @ElementCollection @Column({ table: «"A"¦"A_a"» }) a!: string[] }`,
);
mistake(
  77404,
  'The name "u" is already',
  `@Entity @Table({ indexes: { name: "U", columnList: "id" } }) class A { ${ID} } @Entity @Table({ indexes: { name: «"u"¦"v"», columnList: "id" } }) class B { ${ID} }`,
);
mistake(
  77404,
  "Several tables inherit",
  `@MappedSuperclass class M { ${ID} @ManyToOne @JoinColumn({ foreignKey: { name: ‹"FK"› } }) a!: A } @Entity class A extends M {} «@Entity¦» class B extends M {}`,
  { dialect: "mysql" },
);

// Columns
const PLACE = "@Embeddable class P { street!: string; city!: string }";
mistake(
  77501,
  "A.b and A.a both write the column A of A",
  `@Entity class A { ${ID} a!: string; @Column({ name: ‹"A"›«¦, insertable: false, updatable: false» }) b!: string }`,
);
mistake(
  77501,
  "both write the column",
  `@MappedSuperclass class M { ${ID} a!: string } @Entity class A extends M { @Column(«"a"¦'"A"'») b!: string }`,
);
mistake(
  77501,
  "@AttributeOverride",
  `${PLACE} @Entity class A { ${ID} home!: P; «¦@AttributeOverrides([{ name: "street", column: { name: "s" } }, { name: "city", column: { name: "c" } }])» ‹work›!: P }`,
);
mistake(77501, "A.a_id and A.a both write", `@Entity class A { ${ID} @ManyToOne a!: A; «a_id¦aId»!: number }`);
mistake(77501, "the discriminator of A", `@Entity class A { ${ID} ‹dtype›!: string } «@Entity¦» class B extends A {}`);
mistake(
  77501,
  "B.b and A.a both write",
  `@Entity «¦@Inheritance("JOINED")» class A { ${ID} a!: string } @Entity class B extends A { @Column(‹"a"›) b!: string }`,
);
mistake(
  77501,
  "the key of B",
  `@Entity @Inheritance("JOINED") class A { ${ID} } @Entity class B extends A { @Column(«"ID"¦"ID2"») b!: string }`,
);
mistake(
  77501,
  "writes the column X of A_A twice",
  `@Entity class A { ${ID} @ManyToMany @JoinTable({ joinColumns: { name: "x" }, inverseJoinColumns: { name: «"X"¦"Y"» } }) a!: A[] }`,
);
mistake(
  77502,
  "is double for C.x but varchar(255) for B.x",
  `@Entity class A { ${ID} } @Entity class B extends A { x!: string } @Entity class C extends A { ‹x›!: «number¦string» }`,
);
mistake(
  77502,
  "is bigint for A.b but varchar(255) for A.code",
  `@Entity class B { ${ID} } @Entity class A { @Id code!: «string¦number»; @ManyToOne @JoinColumn({ name: ‹"code"›, insertable: false, updatable: false }) b!: B }`,
);
mistake(77503, "Add @ManyToOne or @OneToOne", `@Entity class A { ${ID} «¦@ManyToOne» @JoinColumn("X") ‹a›!: A }`);
mistake(77503, "Add @ElementCollection", `@Entity class A { ${ID} «¦@ElementCollection» ‹a›!: string[] }`);
mistake(77503, "Map it as a relation", `@Entity class A { ${ID} «@Basic¦@ManyToOne» ‹a›!: A }`);
mistake(77503, "Map it with @Embedded", `${PLACE} @Entity class A { ${ID} «@Basic¦@Embedded» ‹p›!: P }`);
mistake(77503, "Add @Embeddable to P", `«¦@Embeddable» class P { p!: string } @Entity class A { ${ID} ‹a›!: P }`);
mistake(
  77503,
  'Add @Column({ type: "json" })',
  `@Entity class A { ${ID} «¦@Column({ type: "json" })» ‹a›!: { x: number } }`,
);
mistake(77503, "has no column type", `@Entity class A { ${ID} @Column({ type: "json" }) ‹a›!: «Date¦number»[] }`);
mistake(77503, "has no column type", `@Embeddable class P { «¦@Transient» ‹a›!: { x: number } }`);
mistake(
  77503,
  "has no column type",
  `@MappedSuperclass class M { ${ID} ‹a›!: «symbol¦string» } @Entity class A extends M {} @Entity class B extends M {}`,
);
mistake(
  77307,
  '"length" does not apply to a column of type double',
  `@Entity class A { ${ID} @Column({ length: ‹9› }) a!: «number¦string» }`,
);
mistake(77307, 'Add "precision"', `@Entity class A { ${ID} @Column({ scale: ‹2›«¦, precision: 9» }) a!: number }`);
mistake(77504, 'Add "precision"', `@Entity class A { ${ID} @Column({ scale: ‹2›«¦, precision: 9» }) a!: string }`);
mistake(
  77504,
  'A column of type "uuid" cannot hold number',
  `@Entity class A { ${ID} @Column({ type: «"uuid"¦"int"» }) a!: number }`,
);
mistake(77504, "@Lob is for a string", `@Entity class A { ${ID} ‹@Lob› a!: «boolean¦Uint8Array» }`);
mistake(77504, "@Temporal is for a Date", `@Entity class A { ${ID} ‹@Temporal("DATE")› a!: «string¦Date» }`);
mistake(
  77504,
  '@Temporal makes this column "timestamp"',
  `@Entity class A { ${ID} @Temporal("TIMESTAMP") @Column({ type: «"date"¦"timestamptz"» }) a!: Date }`,
);
mistake(77504, "@Enumerated is for enums", `@Entity class A { ${ID} ‹@Enumerated› a!: «string¦"a" | "b"» }`);
mistake(77504, "The value 100", `@Entity class A { ${ID} @Column({ precision: «2¦3» }) a!: 1 | 100 }`);
mistake(77504, "The value 1.5", `@Entity class A { ${ID} @Column({ precision: ‹4›«¦, scale: 1» }) a!: 1 | 1.5 }`);
mistake(77504, 'The value "large"', `@Entity class A { ${ID} @Column({ length: «4¦5» }) a!: "tiny" | "large" }`);
mistake(
  77504,
  "A bigint has no digits after the point",
  `@Entity class A { ${ID} @Column({ precision: 9, scale: «2¦0» }) a!: bigint }`,
);
mistake(
  77102,
  '"scale" must be from 0 to the precision, 4',
  `@Entity class A { ${ID} @Column({ precision: 4, scale: «5¦4» }) a!: string }`,
);
mistake(77102, '"length" must be at least 1', `@Entity class A { ${ID} @Column({ length: «0¦1» }) a!: string }`);
mistake(
  77505,
  "stays nullable",
  `@Entity «¦@Inheritance("JOINED")» class A { ${ID} } @Entity class B extends A { @Column({ nullable: ‹false› }) b!: string }`,
);

test("all mistakes come in one run, and a clash points at the other place", () => {
  const { diagnostics } = analyse(`
    @Entity class A { a!: string; @Column("A") b!: string; c!: symbol }
    @Entity @Table("C") class B { ${ID} @Lob d!: number }
    @Entity class D { @Id @SequenceGenerator("C") @GeneratedValue id!: number }`);
  assert.equal(
    diagnostics.map(({ code }) => code),
    [77601, 77501, 77503, 77504, 77401],
  );
  assert.equal(
    diagnostics.map(({ related }) => related.length),
    [0, 1, 0, 0, 1],
  );
});

test("an error withholds the mappings that repeat it, and no others", () => {
  const { classes } = analyse(`
    @Entity class Base { ${ID} x!: symbol }
    @Entity class Sub extends Base {}
    @Entity class Referrer { ${ID} @ManyToOne sub!: Sub }
    @Entity class Apart { ${ID} }`);
  assert.equal(
    [...classes.values()].map(({ mapping }) => mapping.kind),
    ["broken", "broken", "broken", "entity"],
  );
});

mistake(
  77502,
  'Say so on that property, with @Column({ type: "bigint" })',
  `@Entity class A {
     ${ID} @OneToOne twin!: A;
     @Column({ name: "twin_id", insertable: false, updatable: false«¦, type: "bigint"» }) twinId!: number;
     @ManyToOne @JoinColumn({ name: ‹"OTHER"›, referencedColumnName: "twin_id" }) other!: A;
   }`,
);

// Mistakes from which another would follow.
mistake(
  77401,
  "T is both the table of A and the table of B",
  `@Entity @Table("T") class A { ${ID} @ManyToMany cs!: C[] }
   @Entity @Table(«"T"¦"U"») class B { @Id nr!: number; @ManyToMany cs!: C[] } @Entity class C { ${ID} }`,
);
for (const [message, wrong] of [
  ['Did you mean "work.city"', "work.cty"],
  ["Name a property inside it", "work"],
]) {
  mistake(
    77806,
    message,
    `@Embeddable class Place { city!: string }
     @Entity @AttributeOverride({ name: «"${wrong}"¦"work.city"», column: { name: "W" } })
     class A { ${ID} home!: Place; work!: Place }`,
  );
}
mistake(
  77703,
  "Move it to the root",
  `@Entity «¦@Inheritance("JOINED")» class A { ${ID} } @Entity «‹@Inheritance("JOINED")›¦» @Table("T") class B extends A {}`,
);

test.run();
