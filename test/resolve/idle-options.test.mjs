// Options that cannot be honoured where they stand, and the places where the same options earn no warning.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { entity, outcome, project } from "../xml/support.mjs";
import { attribute, column, mappings, mistakes, warned } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";
const VIEW = "@Immutable({ view: «true¦false» })";
const A = `@Entity class A { ${ID} }`;
const KEY = 'foreignKey: { name: ‹"fk"› }';

for (const option of [
  'uniqueConstraints: ‹{ columnNames: "n" }›',
  'indexes: [‹{ columnList: "n" }›]',
  'check: ‹{ constraint: "n > 0" }›',
])
  mistake(77307, "V is a view", `@Entity ${VIEW} @Table({ ${option} }) class V { ${ID} n!: number }`);
for (const member of [
  "@Column({ unique: ‹true› }) n!: number",
  '@Column({ check: ‹{ constraint: "n > 0" }› }) n!: number',
  "@ManyToOne @JoinColumn({ unique: ‹true› }) a!: A",
  `@ManyToOne @JoinColumn({ ${KEY} }) a!: A`,
  '@ManyToOne @JoinColumn({ foreignKey: { value: ‹"CONSTRAINT"› } }) a!: A',
  `@OneToOne @PrimaryKeyJoinColumn({ ${KEY} }) a!: A`,
  `@ManyToMany @JoinTable({ ${KEY} }) all!: A[]`,
])
  mistake(77307, "V is a view", `${A} @Entity ${VIEW} class V { ${ID} ${member} }`);
mistake(77307, "S is a view", `@Entity ${VIEW} @SecondaryTable({ name: "S", ${KEY} }) class V { ${ID} }`);

const PER_CLASS = '@Entity @Inheritance("TABLE_PER_CLASS")';
const LEAF = "@Entity «¦abstract» class Leaf extends P {}";
const SPREAD = "no one table holds the rows of P";
for (const member of [
  `@ManyToOne @JoinColumn({ ${KEY} }) p!: P`,
  `@OneToOne @PrimaryKeyJoinColumn({ ${KEY} }) p!: P`,
  '@ManyToMany @JoinTable({ inverseForeignKey: { options: ‹"DEFERRABLE"› } }) all!: P[]',
])
  mistake(77307, SPREAD, `${PER_CLASS} class P { ${ID} } ${LEAF} @Entity class B { ${ID} ${member} }`);
mistake(
  77307,
  SPREAD,
  `${PER_CLASS} @SecondaryTable({ name: "S", ${KEY} }) class P { ${ID} } «@Entity class Leaf extends P {}¦»`,
);

test("a foreign key that is never made takes no name, and leaves no action to the database", () => {
  const { codes, mappings } = warned(`
    ${A} ${PER_CLASS} class P {
      ${ID} @ManyToOne @JoinColumn({ foreignKey: { name: "fk" } }) up?: P;
      @OneToMany @JoinColumn("p") @OnDelete("SET_NULL") all!: A[];
    }
    @Entity class Leaf extends P {}`);
  assert.equal(codes, [77307, 77307]);
  assert.equal(attribute(mappings.P, "all").link.owner.foreignKey, {});
});

mistake(
  77307,
  "tables of a JOINED hierarchy",
  `@MappedSuperclass ‹@OnDelete("CASCADE")› class Base { ${ID} }
  @Entity «¦@Inheritance("JOINED")» class Root extends Base {} @Entity class Sub extends Root {}`,
);

for (const option of [
  "@Column({ nullable: «false¦true» })",
  "@Basic({ optional: «false¦true» })",
  "@Column({ insertable: «true¦false» })",
  "@Column({ updatable: «true¦false» })",
])
  mistake(77307, "is a @Formula", `@Entity class F { ${ID} @Formula("1") ${option} n!: number }`);

mistake(
  77307,
  "every insert writes",
  `${A} @Entity class D { @Id @Column({ insertable: «false¦true» }) id!: number; @MapsId @OneToOne a!: A }`,
);
mistake(
  77307,
  "To make it unique",
  `${A} @Embeddable class K { @Column({ unique: ‹true› }) aId!: number; n!: number }
  @Entity class D { @EmbeddedId id!: K; @MapsId("aId") @ManyToOne «¦@JoinColumn({ unique: true })» a!: A }`,
);

test("an option that says what happens anyway is no news", () => {
  const HABIT = "@Id @Column({ unique: true, nullable: false, updatable: false }) id!: number;";
  const { D } = mappings(`
    ${A} @Entity class D { ${HABIT} @MapsId @OneToOne @JoinColumn({ insertable: false, updatable: false }) a!: A }
    @Entity @Immutable({ view: true }) class V {
      ${HABIT} @OneToOne @JoinColumn({ unique: true, foreignKey: { value: "NO_CONSTRAINT" } }) a!: A;
    }`);
  assert.equal([column(D, "id").insertable, column(D, "id").updatable], [true, false]);
});

test("nor is one that another entity has a use for, whichever comes first", () => {
  const shared = `${A} @Embeddable class K { @Column({ unique: true }) x!: number; y!: number }
    @MappedSuperclass @OnDelete("CASCADE") class Base {
      ${ID} @Column({ unique: true }) n!: number; @ManyToOne @JoinColumn({ foreignKey: { name: "fk" } }) a!: A;
    }`;
  const idle = `@Entity @Immutable({ view: true }) class V extends Base {}
    @Entity class D { @EmbeddedId id!: K; @MapsId("x") @ManyToOne a!: A }`;
  const using = `@Entity @Inheritance("JOINED") class Root extends Base {} @Entity class Keyed { @EmbeddedId id!: K }`;
  assert.equal(warned(`${shared} ${idle}`).codes, Array(4).fill(77307));
  mappings(`${shared} ${idle} ${using}`);
  mappings(`${shared} ${using} ${idle}`);
});

test("in a mapping file, each warning is on the option there", () => {
  const { diagnostics } = outcome(
    project(
      `class P { id!: number } class Leaf extends P {}
      @Immutable({ view: true }) class V { id!: number; n!: number }
      class D { id!: number; p!: P; @Formula("1") f!: number }`,
      [
        entity("P", "", '<inheritance strategy="TABLE_PER_CLASS"/>'),
        '<entity class="Leaf"/>',
        entity("V", '<basic name="n"><column unique="true"/></basic>', '<table><index column-list="n"/></table>'),
        `<entity class="D"><attributes>
          <id name="id"><column insertable="false"/></id>
          <basic name="f" optional="false"/>
          <one-to-one name="p" maps-id="id"><foreign-key name="fk"/></one-to-one>
        </attributes></entity>`,
      ].join("\n"),
    ),
  );
  assert.equal(diagnostics.map(({ code, file, line, on }) => `${code} ${file}:${line} ${on}`).sort(), [
    '77307 orm.xml:4 "true"',
    '77307 orm.xml:4 <index column-list="n"/>',
    '77307 orm.xml:6 "false"',
    '77307 orm.xml:7 "false"',
    '77307 orm.xml:8 "fk"',
  ]);
});

test.run();
