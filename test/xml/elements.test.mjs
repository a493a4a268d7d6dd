// What the conformance cases leave out, each against its decorator form.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { attribute, entity, mappings, only, outcome, project } from "./support.mjs";

/** `decorated` has each decorator between « and », so that the plain classes can be had from it. */
function same(title, decorated, xml) {
  test(title, () => {
    const expected = mappings(project(decorated.replace(/[«»]/g, "")));
    assert.equal(mappings(project(decorated.replace(/«[^»]*»/g, ""), xml)), expected);
  });
}

const OTHER = "«@Entity» class B { «@Id» id!: number; code!: string }";

same(
  "tables with constraints and indexes",
  `«@Entity("Thing") @Table({ name: "T", schema: "S", catalog: "C",
      uniqueConstraints: [{ name: "U", columnNames: ["a", "b"] }, { columnNames: "b" }],
      indexes: [{ name: "I", columnList: "a DESC, b", unique: true }, { columnList: "a" }] })»
   class A { «@Id» id!: number; a!: string; b!: string }`,
  `<entity class="A" name="Thing"><table name="T" schema="S" catalog="C">
     <unique-constraint name="U"><column-name>a</column-name><column-name>b</column-name></unique-constraint>
     <unique-constraint><column-name>b</column-name></unique-constraint>
     <index name="I" column-list="a DESC, b" unique="true"/><index column-list="a"/>
   </table><attributes><id name="id"/></attributes></entity>`,
);

same(
  "every option of a column",
  `«@Entity» class A { «@Id @Column({ type: "uuid" }) @GeneratedValue("UUID")» id!: string;
     «@Basic({ optional: false, fetch: "LAZY" }) @Column({ name: "N", unique: true, length: 9, updatable: false })» a!: string;
     «@Column({ precision: 9, scale: 3, nullable: false, insertable: false })» b!: string;
     «@Column({ columnDefinition: "int check (c < 9)" })» c!: number;
     «@Column({ type: "json" })» d!: { x: number };
     «@Temporal("DATE")» e!: Date; «@Enumerated("ORDINAL")» f!: "x" | "y"; «@Lob» g!: Uint8Array;
     «@Version @Temporal("TIMESTAMP")» v!: Date }`,
  `<entity class="A"><attributes>
     <id name="id"><column type="uuid"/><generated-value strategy="UUID"/></id>
     <basic name="a" optional="false" fetch="LAZY"><column name="N" unique="true" length="9" updatable="false"/></basic>
     <basic name="b"><column precision="9" scale="3" nullable="false" insertable="false"/></basic>
     <basic name="c"><column column-definition="int check (c &lt; 9)"/></basic>
     <basic name="d"><column type="json"/></basic>
     <basic name="e"><temporal>DATE</temporal></basic>
     <basic name="f"><enumerated>ORDINAL</enumerated></basic>
     <basic name="g"><lob/></basic>
     <version name="v"><temporal>TIMESTAMP</temporal></version>
   </attributes></entity>`,
);

same(
  "JPA's defaults, written out by a tool",
  "«@Entity» class A { «@Id» id!: number; a!: string; b!: number }",
  entity(
    "A",
    `<basic name="a" access="FIELD"><description>Any <b>text</b></description>
       <column name="" table="" column-definition="" length="255" precision="0" scale="0" comment="" options=""/></basic>
     <basic name="b"><column precision="0" scale="0"/></basic>`,
    '<table name="" schema="" catalog=""/>',
  ),
);

same(
  "foreign keys, inside a join column and beside it",
  `«@Entity» class A { «@Id» id!: number;
     «@ManyToOne @JoinColumn({ name: "X", foreignKey: { name: "FX" } })» x!: B;
     «@ManyToOne @JoinColumn({ name: "Y", foreignKey: { value: "NO_CONSTRAINT" } })» y!: B;
     «@OneToOne @JoinColumn({ foreignKey: { foreignKeyDefinition: "FOREIGN KEY (z_id) REFERENCES B" } })» z!: B;
     «@OneToOne @PrimaryKeyJoinColumn({ foreignKey: { name: "FP" } })» p!: B;
     «@ManyToMany @JoinTable({ name: "J", foreignKey: { name: "F1" }, inverseForeignKey: { name: "F2" } })» m!: B[];
     «@ElementCollection @CollectionTable({ joinColumns: { name: "O" }, foreignKey: { name: "F3" } })» c!: string[] }
   ${OTHER}`,
  entity(
    "A",
    `<many-to-one name="x"><join-column name="X"/><foreign-key name="FX"/></many-to-one>
     <many-to-one name="y"><join-column name="Y"><foreign-key constraint-mode="NO_CONSTRAINT"/></join-column></many-to-one>
     <one-to-one name="z"><foreign-key foreign-key-definition="FOREIGN KEY (z_id) REFERENCES B"/></one-to-one>
     <one-to-one name="p"><primary-key-join-column/><primary-key-foreign-key name="FP"/></one-to-one>
     <many-to-many name="m"><join-table name="J"><foreign-key name="F1"/><inverse-foreign-key name="F2"/></join-table></many-to-many>
     <element-collection name="c"><collection-table><join-column name="O"/><foreign-key name="F3"/></collection-table></element-collection>`,
  ) + entity("B"),
);

same(
  "the constraints of secondary tables and joined subclasses",
  `«@Entity @Inheritance("JOINED") @SecondaryTable({ name: "S1", pkJoinColumns: { name: "K" }, foreignKey: { name: "F1" } })
    @SecondaryTable({ name: "S2", foreignKey: { name: "F2" } })»
   class A { «@Id» id!: number; «@Column({ table: "S1" })» a!: string }
   «@Entity @PrimaryKeyJoinColumn({ name: "AID", foreignKey: { name: "F3" } })» class B extends A {}`,
  `${entity(
    "A",
    '<basic name="a"><column table="S1"/></basic>',
    `<secondary-table name="S1"><primary-key-join-column name="K"/><primary-key-foreign-key name="F1"/></secondary-table>
     <secondary-table name="S2"><foreign-key name="F2"/></secondary-table><inheritance strategy="JOINED"/>`,
  )}<entity class="B"><primary-key-join-column name="AID"/><primary-key-foreign-key name="F3"/></entity>`,
);

same(
  "every option of a relation",
  `«@Entity» class A { «@Id» id!: number;
     «@OneToOne({ targetEntity: () => B, optional: false, orphanRemoval: true, fetch: "LAZY", cascade: "ALL" })» x!: { id: number };
     «@OneToMany({ fetch: "EAGER", cascade: ["MERGE", "REFRESH", "DETACH"] }) @OrderBy("code DESC")» y!: Set<B> }
   ${OTHER}`,
  entity(
    "A",
    `<one-to-one name="x" target-entity="org.B" optional="false" orphan-removal="true" fetch="LAZY"><cascade><cascade-all/></cascade></one-to-one>
     <one-to-many name="y" fetch="EAGER"><order-by>code DESC</order-by>
       <cascade><cascade-merge/><cascade-refresh/><cascade-detach/></cascade></one-to-many>`,
  ) + entity("B"),
);

same(
  "derived ids",
  `«@Entity» class A { «@Id @OneToOne» b!: B }
   «@Entity» class C { «@Id @ManyToOne» b!: B }
   «@Entity» class D { «@Id» id!: number; «@MapsId @OneToOne» b!: B }
   «@Embeddable» class Key { n!: string; of!: number }
   «@Entity» class E { «@EmbeddedId» id!: Key; «@MapsId("of") @ManyToOne» b!: B }
   ${OTHER}`,
  `<entity class="A"><attributes><one-to-one name="b" id="true"/></attributes></entity>
   <entity class="C"><attributes><id name="b"/><many-to-one name="b"/></attributes></entity>
   ${entity("D", '<one-to-one name="b" maps-id="" id="false"/>')}
   <entity class="E"><attributes><embedded-id name="id"/><many-to-one name="b" maps-id="of"/></attributes></entity>
   <embeddable class="Key"/>${entity("B")}`,
);

same(
  "map keys, and Java's types for keys and items",
  `enum Colour { Red, Green }
   «@Embeddable» class Part { n!: string }
   «@Entity» class A { «@Id» id!: number;
     «@ElementCollection @MapKeyEnumerated("STRING") @Column({ name: "N", type: "int" })» a!: Map<Colour, number>;
     «@ElementCollection @MapKeyTemporal("DATE") @Lob» b!: Map<Date, string>;
     «@ElementCollection @MapKeyColumn({ name: "K", type: "bigint" })» c!: Map<number, Colour>;
     «@ElementCollection» d!: Part[]; «@ElementCollection» e!: string[] }`,
  `<embeddable class="Part"/>${entity(
    "A",
    `<element-collection name="a" target-class="java.lang.Integer"><map-key-class class="org.Colour"/>
       <map-key-enumerated>STRING</map-key-enumerated><column name="N"/></element-collection>
     <element-collection name="b" target-class="java.lang.String"><map-key-class class="java.util.Date"/>
       <map-key-temporal>DATE</map-key-temporal><lob/></element-collection>
     <element-collection name="c" target-class="org.Colour"><map-key-class class="Long"/><map-key-column name="K"/></element-collection>
     <element-collection name="d" target-class="org.Part"/><element-collection name="e" target-class="java.lang.String"/>`,
  )}`,
);

same(
  "every option of the generators",
  `«@Entity @SequenceGenerator({ name: "s", sequenceName: "SQ", schema: "S", catalog: "C", initialValue: -5, allocationSize: 2 })»
   class A { «@Id @GeneratedValue({ generator: "s" })» id!: number }
   «@Entity» class B { «@Id @GeneratedValue({ generator: "t" })
     @TableGenerator({ name: "t", table: "G", schema: "S", pkColumnName: "K", valueColumnName: "V", pkColumnValue: "b",
       initialValue: 7, allocationSize: 3, indexes: { columnList: "V" } })» id!: number }
   «@Entity @SequenceGenerator({ sequenceName: "CS" })» class C { «@Id @GeneratedValue("SEQUENCE")» id!: number }`,
  `<sequence-generator name="s" sequence-name="SQ" schema="S" catalog="C" initial-value="-5" allocation-size="+02"/>
   <table-generator name="t" table="G" schema="S" pk-column-name="K" value-column-name="V" pk-column-value="b"
     initial-value="7" allocation-size="3"><index column-list="V"/></table-generator>
   <entity class="A"><attributes><id name="id"><generated-value generator="s"/></id></attributes></entity>
   <entity class="B"><attributes><id name="id"><generated-value generator="t"/></id></attributes></entity>
   <entity class="C"><sequence-generator sequence-name="CS"/>
     <attributes><id name="id"><generated-value strategy="SEQUENCE"/></id></attributes></entity>`,
);

same(
  "getters, of which only the mapped ones persist",
  `«@Entity» class A { «@Id» id!: number; «@Transient» private held = "";
     «@Column("T")» get title(): string { return this.held } set title(value) { this.held = value }
     «@Basic» get size(): number { return 1 }
     get shout(): string { return "" } get other(): symbol { return Symbol() } }`,
  `<access>PROPERTY</access>${entity(
    "A",
    '<basic name="title"><column name="T"/></basic><basic name="size"/><transient name="held"/><transient name="shout"/>',
  )}`,
);

test("an entry may map a field that it inherits from an unmapped class", () => {
  const classes = "class Base<K> { id!: K; scratch!: string } class A extends Base<string> { a!: number }";
  const { A } = mappings(project(classes, entity("A")));
  assert.equal(
    A.attributes.map(({ name }) => name),
    ["id", "a"],
  );
  assert.is(attribute(A, "id").column.type, "varchar");
});

test("a <transient> for a helper that is no field here is only a warning", () => {
  const files = project(
    "class A { id!: number; isNew(): boolean { return true } }",
    entity("A", '<transient name="new"/>'),
  );
  const found = only(files, 77209, '"new"', /^A has no field or getter "new" .* is skipped\.$/);
  assert.equal([found.severity, found.mappings.A.kind], ["warning", "entity"]);
});

test("what is not about mapping gives one warning and changes nothing", () => {
  const classes = "class Base {} class A extends Base { id!: number }";
  const queries = `<named-query name="q"><query>select a from A a</query><hint name="h" value="v"/></named-query>
    <named-native-query name="n"><query><![CDATA[select 1 < 2]]></query></named-native-query>
    <named-stored-procedure-query name="p" procedure-name="p"/><sql-result-set-mapping name="m"/>`;
  const files = project(
    classes,
    `${queries}
     <persistence-unit-metadata><persistence-unit-defaults><entity-listeners/></persistence-unit-defaults></persistence-unit-metadata>
     <mapped-superclass class="Base"/>
     <entity class="A" cacheable="true">${queries}<named-entity-graph/><attributes><id name="id"/></attributes></entity>`,
  );
  const found = only(
    files,
    77209,
    '<named-query name="q">',
    /<named-query> \(2 times\), .*"cacheable", <named-entity-graph>\./,
  );
  const bare = mappings(project(classes, `<mapped-superclass class="Base"/>${entity("A")}`));
  assert.is(found.severity, "warning");
  assert.equal(found.mappings, bare);
  assert.equal(mappings(files, { severity: { 77209: "off" } }), bare);
});

test("a <foreign-key> on a join to a composite key leaves the columns to their defaults", () => {
  const { A } = mappings(
    project(
      "class K { x!: number; y!: number } class A { x!: number; y!: number; next?: A }",
      `<entity class="A"><id-class class="K"/><attributes><id name="x"/><id name="y"/>
         <many-to-one name="next"><foreign-key name="F"/></many-to-one></attributes></entity>`,
    ),
  );
  const { columns, foreignKey } = attribute(A, "next").link.target;
  assert.equal([columns.map(({ name }) => name), foreignKey], [["next_x", "next_y"], { name: "F" }]);
});

test("options that Java's tools write and its providers pass over are warnings", () => {
  const { diagnostics, mappings } = outcome(
    project(
      `class A { id!: number; v!: number; day!: Date; rate!: number; @Column({ type: "int" }) n!: number }`,
      `<entity class="A">
         <discriminator-value>1</discriminator-value><discriminator-column discriminator-type="INTEGER" length="31"/>
         <attributes>
           <id name="id"><column precision="19" nullable="true"/><generated-value strategy="IDENTITY"/></id>
           <version name="v"><column precision="9"/></version>
           <basic name="day"><column length="7"/></basic>
           <basic name="rate"><column scale="2"/></basic>
           <basic name="n"><column length="11" precision="10" scale="0"/></basic>
         </attributes>
       </entity>`,
    ),
  );
  assert.equal(
    diagnostics.map(({ code, on }) => `${code} ${on}`),
    [31, 19, true, 9, 7, 2, 11, 10].map((value) => `77307 "${value}"`),
  );
  assert.equal(
    mappings.A.attributes.map(({ column: { type, length, precision, scale } }) => length ?? precision ?? scale ?? type),
    ["bigint", "int", "timestamp", "double", "int"],
  );
  assert.is(attribute(mappings.A, "id").column.nullable, false);
});

test("a scale alone on a string stays an error, since the column would be text and not a decimal", () => {
  const xml = entity("A", '<basic name="sum"><column scale="2"/></basic>');
  only(project("class A { id!: number; sum!: string }", xml), 77504, '"2"', /Add "precision"/);
});

test.run();
