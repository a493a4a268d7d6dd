// The elements for converters, callbacks, map keys and SQL, each beside the decorators that say the same.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { attribute, entity, mappings, only, outcome, project } from "./support.mjs";

const MILLIS = `class Millis {
  convertToDatabaseColumn(value: Date): bigint { return 0n; }
  convertToEntityAttribute(stored: bigint): Date { return new Date(); }
}`;

/** Asserts that XML over the classes without their decorators gives what the decorators give. */
function same(decorated, xml) {
  const expected = mappings(project(decorated));
  const bare = decorated.replace(/@\w+(\((?:[^()]|\([^()]*\))*\))?/g, "");
  assert.equal(mappings(project(bare, xml)), expected);
  return expected;
}

const defaults = (body) =>
  `<persistence-unit-metadata><persistence-unit-defaults>${body}</persistence-unit-defaults></persistence-unit-metadata>`;
const listeners = (...bodies) => `<entity-listeners>${bodies.join("")}</entity-listeners>`;
const listener = (name, body = "") => `<entity-listener class="${name}">${body}</entity-listener>`;
const called = ({ callbacks }, event) =>
  callbacks?.[event]?.map(({ listener = "this", method }) => `${listener}.${method}`);

test("checks, comments, options and the precision of seconds", () => {
  const { A } = same(
    `@Entity @Table({ comment: "All of them", options: "T", check: { name: "ok", constraint: "id < 9", options: "C" },
      uniqueConstraints: { columnNames: "seen", options: "U" }, indexes: { columnList: "seen", options: "I" } })
    @DiscriminatorColumn({ options: "D" })
    class A {
      @Id @GeneratedValue({ generator: "s" }) @SequenceGenerator({ name: "s", options: "S" }) id!: number;
      @Column({ secondPrecision: 3, comment: "When", options: "O", check: [{ constraint: "1 = 1" }] }) seen!: Date;
      @ManyToOne @JoinColumn({ comment: "Up", check: { constraint: "2 = 2" }, foreignKey: { options: "F" } }) up?: A;
      @ManyToMany @JoinTable({ comment: "Pairs", options: "J" }) @OrderColumn({ options: "R" }) peers?: A[];
    }`,
    `<entity class="A">
      <table options="T"><comment>All of them</comment>
        <unique-constraint options="U"><column-name>seen</column-name></unique-constraint>
        <index column-list="seen" options="I"/><check-constraint name="ok" constraint="id &lt; 9" options="C"/>
      </table>
      <discriminator-column options="D"/>
      <attributes>
        <id name="id"><column second-precision="-1"/><generated-value generator="s"/><sequence-generator name="s" options="S"/></id>
        <basic name="seen"><column second-precision="3" options="O"><comment>When</comment><check-constraint constraint="1 = 1"/></column></basic>
        <many-to-one name="up"><join-column><comment>Up</comment><foreign-key options="F"/><check-constraint constraint="2 = 2"/></join-column></many-to-one>
        <many-to-many name="peers"><order-column options="R"/><join-table options="J"><comment>Pairs</comment></join-table></many-to-many>
      </attributes>
    </entity>`,
  );
  assert.equal(A.table.checks, [{ name: "ok", constraint: "id < 9", options: "C" }]);
  assert.equal([attribute(A, "seen").column.secondPrecision, attribute(A, "seen").column.comment], [3, "When"]);
});

test("converters, and entities and embeddables as a map's keys", () => {
  const { A } = same(
    `${MILLIS}
    @Converter({ autoApply: true }) class YesNo {
      convertToDatabaseColumn(value: boolean): string { return ""; }
      convertToEntityAttribute(stored: string): boolean { return true; }
    }
    @Embeddable class Slot { day!: Date; room!: string }
    @MappedSuperclass class Base { made!: Date }
    @Entity @Convert({ attributeName: "made", converter: Millis }) class A extends Base {
      @Id id!: number;
      done!: boolean;
      @Convert({ disableConversion: true }) plain!: boolean;
      @Convert(Millis) seen!: Date;
      @Embedded @Convert({ attributeName: "day", converter: Millis }) slot!: Slot;
      @ElementCollection @Convert({ attributeName: "key", converter: Millis }) @Convert(Millis) moved!: Map<Date, Date>;
      @ElementCollection @MapKeyClass(Slot) @AttributeOverride({ name: "key.room", column: { name: "R" } })
      @Convert({ attributeName: "key.day", converter: Millis }) talks!: Map<Slot, string>;
      @ElementCollection @MapKeyJoinColumn({ name: "WHO", foreignKey: { name: "F" } }) notes!: Map<A, string>;
    }`,
    `<converter class="org.YesNo" auto-apply="true"/>
    <embeddable class="Slot"/><mapped-superclass class="Base"/>
    ${entity(
      "A",
      `<basic name="plain"><convert disable-conversion="true"/></basic>
      <basic name="seen"><convert converter="Millis"/></basic>
      <embedded name="slot"><convert attribute-name="day" converter="Millis"/></embedded>
      <element-collection name="moved" target-class="java.util.Date">
        <map-key-class class="java.util.Date"/><map-key-convert converter="Millis"/><convert converter="Millis"/>
      </element-collection>
      <element-collection name="talks"><map-key-class class="Slot"/>
        <map-key-attribute-override name="room"><column name="R"/></map-key-attribute-override>
        <map-key-convert attribute-name="day" converter="Millis"/>
      </element-collection>
      <element-collection name="notes"><map-key-join-column name="WHO"/><map-key-foreign-key name="F"/></element-collection>`,
      '<convert attribute-name="made" converter="Millis"/>',
    )}`,
  );
  assert.equal(
    ["made", "done", "plain", "seen"].map((name) => attribute(A, name).column.converter),
    ["Millis", "YesNo", undefined, "Millis"],
  );
  assert.is(attribute(A, "notes").collection.keyJoin.columns[0].name, "WHO");
});

test("a converter of the wrong type is reported in the XML", () => {
  const xml = entity("A", '<basic name="n"><convert converter="Millis"/></basic>');
  only(
    project(`${MILLIS} class A { id!: number; n!: string }`, xml),
    77902,
    '"Millis"',
    /takes Date, but A.n is string/,
  );
});

test("default listeners run first, and XML replaces a callback for its own event and use", () => {
  const { A, B, C } = mappings(
    project(
      `class Everywhere { log(entity: object) {} }
      class Audit { @PrePersist stamp(entity: object) {} @PostLoad seen(entity: object) {} other(entity: object) {} }
      @Entity @EntityListeners(Audit) class A { @Id id!: number; n?: string; @PrePersist own() {} }
      @Entity class B { @Id id!: number; n?: string; @PrePersist old() {} @PostLoad kept() {} fresh() {} }
      @Entity @EntityListeners(Audit) class C { @Id id!: number; n?: string }`,
      `${defaults(listeners(listener("Everywhere", '<pre-persist method-name="log"/>')))}
      <entity class="B">${listeners(listener("Audit", '<pre-persist method-name="other"/>'))}<pre-persist method-name="fresh"/></entity>
      <entity class="C"><exclude-default-listeners/>${listeners()}</entity>`,
    ),
  );
  assert.equal(called(A, "PrePersist"), ["Everywhere.log", "Audit.stamp", "this.own"]);
  assert.equal(called(B, "PrePersist"), ["Everywhere.log", "Audit.other", "this.fresh"]);
  assert.equal(called(B, "PostLoad"), ["Audit.seen", "this.kept"]);
  assert.is(C.callbacks, undefined);
});

test("complete metadata drops the callbacks and listeners of decorators", () => {
  const { A } = mappings(
    project(
      `class Audit { @PrePersist stamp(entity: object) {} }
      @Entity @EntityListeners(Audit) class A { id!: number; n?: string; @PrePersist own() {} }`,
      '<entity class="A" metadata-complete="true"><attributes><id name="id"/></attributes></entity>',
    ),
  );
  assert.is(A.callbacks, undefined);
});

test("a listener or a method that only Java has is skipped, each with a warning", () => {
  const xml = entity("A", "", `${listeners(listener("org.spring.Auditing"))}<post-load method-name="wake"/>`);
  const { diagnostics, mappings } = outcome(project("class A { id!: number; n?: string }", xml));
  assert.equal(
    diagnostics.map(({ code, severity, on }) => [code, severity, on]),
    [
      [77209, "warning", '"org.spring.Auditing"'],
      [77209, "warning", '"wake"'],
    ],
  );
  assert.equal([mappings.A.kind, mappings.A.callbacks], ["entity", undefined]);
});

test("two files cannot give different default listeners", () => {
  const files = project(
    "class X {} class Y {}",
    defaults(listeners(listener("X"))),
    defaults(listeners(listener("Y"))),
  );
  only(files, 77209, "<entity-listeners>", /different default listeners/, { file: "orm2.xml" });
});

test("what orm.xml cannot say outlives the element that maps its member", () => {
  const { A } = mappings(
    project(
      `@Entity @SoftDelete class A { @Id id!: number; @ColumnDefault("7") n?: number; @Column({ array: true }) tags?: string[] }`,
      entity("A", '<basic name="n"><column name="N"/></basic><basic name="tags"><column name="T"/></basic>'),
    ),
  );
  const [n, tags] = ["n", "tags"].map((name) => attribute(A, name).column);
  assert.equal([n.name, n.default, tags.name, tags.array, A.softDelete.strategy], ["N", "7", "T", true, "DELETED"]);
});

test.run();
