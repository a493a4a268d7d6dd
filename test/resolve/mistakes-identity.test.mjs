import { test } from "uvu";
import { mistakes } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";
const KEY = "@Embeddable class K { a!: string; b!: number }";

// Identity
mistake(
  77601,
  'Add @Id to "id"',
  `@Entity class ‹A› { «¦@Id» @GeneratedValue id!: number } @Entity class B extends A {} @Entity class C { ${ID} @ManyToOne a!: A }`,
);
mistake(
  77602,
  "has no id and no other attribute",
  `@Entity @Table({ uniqueConstraints: { columnNames: "id" } }) class ‹A› { «¦${ID}» }`,
);
mistake(77603, "B inherits its id from A", `@Entity class A { ${ID} } @Entity class B extends A { «@Id¦» b!: number }`);
mistake(
  77603,
  "B inherits its id from A",
  `@Entity @Inheritance("TABLE_PER_CLASS") class A { ${ID} } @Entity class B extends A { «@Id¦» b!: number }`,
);
mistake(
  77603,
  '"id" is already mapped',
  `@Entity class A { ${ID} } @Entity class B extends A { «@Id¦» override ‹id› = 0 }`,
);
mistake(
  77603,
  "make A a @MappedSuperclass",
  `«@Entity¦@MappedSuperclass» class A { a!: string } @Entity class B extends A { ‹@Id› b!: number }`,
);
mistake(77604, "An embeddable has no id", `@Embeddable class P { «@Id¦» p!: string } @Entity class A { ${ID} p!: P }`);
mistake(77604, "must be the whole id", `${KEY} @Entity class A { @EmbeddedId key!: K; «@Id¦» id!: number }`);
mistake(
  77604,
  "has no persistent property",
  `@Embeddable class K { «¦a!: string» } @Entity class A { @EmbeddedId ‹key›!: K }`,
);
mistake(77307, "never NULL", `@Entity class A { @Id @Column({ nullable: «true¦false» }) id!: number }`);
mistake(77604, "cannot be a LOB", `@Entity class A { @Id «@Lob¦» id!: string }`);
mistake(
  77604,
  "must be in the primary table",
  `@Entity @SecondaryTable("S") class A { @Id @Column({ table: «"S"¦"A"» }) id!: string }`,
);
mistake(
  77604,
  "is derived from itself",
  `@Entity class A { @Id @OneToOne ‹b›!: B } @Entity class B { «@Id¦${ID}» @OneToOne a!: A }`,
);
mistake(
  77604,
  "is a number",
  `@Entity class B { ${ID} } @Entity class A { @Id id!: «string¦number»; ‹@MapsId› @OneToOne b!: B }`,
);
mistake(
  77604,
  "has 2 columns, but the id of B has 1",
  `${KEY} @Entity class B { ${ID} } @Entity class A { @EmbeddedId key!: K; «@MapsId¦@MapsId("b")» @ManyToOne owner!: B }`,
);
mistake(
  77806,
  "@MapsId must name a property of the id",
  `${KEY} @Entity class B { ${ID} } @Entity class A { @EmbeddedId key!: K; @MapsId(«"bb"¦"b"») @ManyToOne owner!: B }`,
);
mistake(
  77611,
  "several @Id properties but no @IdClass",
  `class K { a!: string; b!: string } @Entity «¦@IdClass(K)» class A { @Id a!: string; ‹@Id› b!: string }`,
);
mistake(
  77605,
  'K has no property "title", which is part of the id of A. Did you mean "titel"?',
  `class K { a!: string; «titel¦title»!: string } @Entity @IdClass(‹K›) class A { @Id a!: string; @Id title!: string }`,
);
mistake(
  77605,
  "K.b is of type number",
  `class K { a!: string; b!: «number¦string» } @Entity @IdClass(‹K›) class A { @Id a!: string; @Id b!: string }`,
);
mistake(
  77605,
  'K has a property "b"',
  `class K { a!: string; b!: string } @Entity @IdClass(‹K›) class A { @Id a!: string; «¦@Id» b!: string }`,
);
mistake(
  77605,
  "does not match the id of B",
  `class K { a!: string; b!: «string¦number» } @Entity class B { ${ID} } @Entity @IdClass(‹K›) class A { @Id a!: string; @Id @ManyToOne b!: B }`,
);

// Generators and versions
mistake(
  77606,
  'Did you mean "Tickets"?',
  `@Entity @SequenceGenerator("Tickets") class B { ${ID} } @Entity class A { @Id @GeneratedValue({ generator: «"Ticket"¦"Tickets"» }) id!: number }`,
);
mistake(
  77607,
  'Two generators are named "g"',
  `@Entity @SequenceGenerator("g") class B { ${ID} } @Entity @TableGenerator(«"g"¦"h"») class C { ${ID} }
   @Entity class A { @Id @GeneratedValue({ generator: ‹"g"› }) id!: number }`,
);
mistake(
  77607,
  "in steps of 1",
  `@Entity class B { @Id @GeneratedValue @SequenceGenerator({ sequenceName: "S" }) id!: number } @Entity class A { @Id @GeneratedValue @SequenceGenerator({ sequenceName: ‹"S"›, allocationSize: «1¦50» }) id!: number }`,
);
mistake(
  77608,
  "The IDENTITY strategy needs a number",
  `@Entity class A { @Id @GeneratedValue(«"IDENTITY"¦"UUID"») id!: string }`,
);
mistake(
  77608,
  "at least 36 characters",
  `@Entity class A { @Id ‹@GeneratedValue› @Column({ length: «35¦36» }) id!: string }`,
);
mistake(
  77608,
  "IDENTITY cannot be used under TABLE_PER_CLASS",
  `@Entity @Inheritance("TABLE_PER_CLASS") class A { @Id @GeneratedValue(«"IDENTITY"¦"AUTO"») id!: number } @Entity class B extends A {}`,
);
mistake(77608, "Only an id can be generated", `@Entity class A { ${ID} «@GeneratedValue¦» a!: number }`);
mistake(
  77608,
  "is a TABLE generator, but the strategy is SEQUENCE",
  `@Entity @TableGenerator("g") class A { @Id @GeneratedValue({ strategy: «"SEQUENCE"¦"TABLE"», generator: ‹"g"› }) id!: number }`,
);
mistake(
  77102,
  '"allocationSize" must be at least 1',
  `@Entity class A { @Id @GeneratedValue @SequenceGenerator({ allocationSize: «0¦1» }) id!: number }`,
);
mistake(
  77609,
  'already has the version "a"',
  `@MappedSuperclass class M { ${ID} @Version a!: number } @Entity class A extends M { «@Version¦» b!: number }`,
);
mistake(77609, "its column is varchar(255)", `@Entity class A { ${ID} ‹@Version› a!: «string¦Date» }`);
mistake(
  77609,
  "it is in an embeddable",
  `@Embeddable class P { «@Version¦» p!: number } @Entity class A { ${ID} p!: P }`,
);

// Inheritance
mistake(
  77701,
  "B cannot have a table of its own",
  `@Entity @Inheritance(«"SINGLE_TABLE"¦"JOINED"») class A { ${ID} } @Entity ‹@Table("B")› class B extends A {}`,
);
mistake(
  77701,
  "are stored in A",
  `@Entity @Inheritance class A { ${ID} } @Entity «@Table("B")¦@Table("a")» class B extends A {}`,
);
mistake(
  77702,
  'Declare @Inheritance({ strategy: "JOINED" }) on A',
  `@Entity «¦@Inheritance("JOINED")» class A { ${ID} } @Entity ‹@Table("B")› class B extends A {}`,
);
mistake(
  77703,
  "Move it to the root, A",
  `@Entity class A { ${ID} } @Entity «@Inheritance("JOINED")¦» class B extends A {}`,
);
mistake(
  77703,
  "@DiscriminatorColumn holds for a whole hierarchy",
  `@Entity class A { ${ID} } @Entity «@DiscriminatorColumn("K")¦» class B extends A {}`,
);
mistake(
  77704,
  'both have the discriminator value "A"',
  `@Entity class A { ${ID} } @Entity @DiscriminatorValue(«"A"¦"C"») class B extends A {} @Entity @DiscriminatorValue("A") class Other { ${ID} }`,
);
mistake(
  77704,
  "both have the discriminator value 0",
  `@Entity @DiscriminatorColumn({ discriminatorType: "INTEGER" }) @DiscriminatorValue(0) class A { ${ID} } @Entity @DiscriminatorValue(«"00"¦"1"») class B extends A {}`,
);
mistake(
  77705,
  "A has no discriminator value",
  `@Entity @DiscriminatorColumn({ discriminatorType: "INTEGER" }) «¦abstract» class ‹A› { ${ID} }`,
);
mistake(
  77705,
  "is not a 32-bit integer",
  `@Entity @DiscriminatorColumn({ discriminatorType: "INTEGER" }) @DiscriminatorValue(«"x"¦"-1"») class A { ${ID} }`,
);
mistake(77705, "but 1 is a number", `@Entity @DiscriminatorValue(«1¦"1"») class A { ${ID} }`);
mistake(
  77705,
  "has 2 characters, but DTYPE holds 1",
  `@Entity @DiscriminatorColumn({ discriminatorType: "CHAR" }) @DiscriminatorValue(«"ab"¦"a"») class A { ${ID} }`,
);
mistake(
  77705,
  "The default discriminator value",
  `@Entity class A { ${ID} } @Entity class «${"B".repeat(32)}¦${"B".repeat(31)}» extends A {}`,
);
mistake(
  77307,
  "it has no discriminator",
  `@Entity @Inheritance("TABLE_PER_CLASS") «@DiscriminatorColumn¦» class A { ${ID} }`,
);
mistake(
  77706,
  "B extends the entity A and uses @Column",
  `@Entity class A { ${ID} } class ‹B› extends A { «@Column("X")¦» b!: string }`,
);
mistake(
  77307,
  "is not a subclass with a table of its own",
  `@Entity «¦@Inheritance("JOINED")» class A { ${ID} } @Entity ‹@PrimaryKeyJoinColumn("X")› class B extends A {}`,
);

mistake(
  77708,
  'so "Bas" is stored',
  `@Entity @Inheritance("JOINED") @DiscriminatorColumn({ length: «3¦4» }) class ‹Base› { ${ID} }`,
);
mistake(
  77601,
  "Its base Base is not mapped",
  "«¦@MappedSuperclass» class Base { «¦@Id» id!: number } @Entity class ‹A› extends Base { name!: string }",
);

test.run();
