import { test } from "uvu";
import * as assert from "uvu/assert";
import { attribute, column, mappings, mistakes } from "./support.mjs";

const mistake = mistakes(test);
const ID = "@Id id!: number;";

const converter = (name, from, to, mark = "") => `${mark} class ${name} {
  convertToDatabaseColumn(value: ${from}): ${to} { throw value }
  convertToEntityAttribute(stored: ${to}): ${from} { throw stored } }`;
const YES_NO = converter("YesNo", "boolean", '"Y" | "N"');
const ONE_ZERO = converter("OneZero", "boolean", "number");
const AUTO = "@Converter({ autoApply: true })";
const described = ({ converter, type }) => `${converter ?? "none"} ${type}`;

test("a converter gives the column its type, which options refine", () => {
  const { A, B, ToText } = mappings(`
    class Money { cents = 0 } interface Settings { dark: boolean } @Embeddable class Spot { x!: number }
    ${converter("ToText", "Money", "string")} ${converter("ToJson", "Map<string, Settings>", "Settings[]")}
    ${converter("ToPair", "Spot", "number[]")} ${ONE_ZERO}
    @Entity class A {
      @Id @Convert(ToText) @Column({ length: 9 }) id!: Money;
      @Convert(ToJson) settings!: Map<string, Settings>;
      @Convert(ToPair) @Column({ array: true, type: "int" }) spot!: Spot;
      @Convert(OneZero) @Column({ type: "smallint" }) flag!: boolean;
    }
    @Entity class B { @Id id!: Money; @MapsId @OneToOne a!: A }`);
  assert.equal(
    A.attributes.map(({ column }) => described(column)),
    ["ToText varchar", "ToJson json", "ToPair int", "OneZero smallint"],
  );
  for (const each of [column(B, "id"), attribute(B, "a").link.target.columns[0]])
    assert.equal([each.converter, each.length], ["ToText", 9]);
  assert.equal([ToText.kind, ToText.name], ["converter", "ToText"]);
});

test("the outermost @Convert wins, and reaches items, keys and embedded paths", () => {
  const { A } = mappings(`${YES_NO} ${ONE_ZERO}
    @Embeddable class Flags { @Convert(YesNo) a!: boolean; @Convert(YesNo) b!: boolean; @Convert(YesNo) c!: boolean; @Convert(YesNo) d!: boolean }
    @Embeddable class Side { left!: boolean }
    @MappedSuperclass class Base { ${ID} @Convert(YesNo) inherited!: boolean }
    @Entity
    @Convert({ attributeName: "inherited", converter: OneZero })
    @Convert({ attributeName: "flags.c", disableConversion: true })
    @Convert({ attributeName: "sides.value.left", converter: YesNo })
    class A extends Base {
      @Convert({ attributeName: "b", converter: OneZero }) @Convert({ attributeName: "c", converter: OneZero }) flags!: Flags;
      @ElementCollection @Convert(YesNo) list!: boolean[];
      @ElementCollection @Convert({ attributeName: "key", converter: OneZero }) @Convert({ attributeName: "value", converter: YesNo }) map!: Map<boolean, boolean>;
      @ElementCollection @Convert({ attributeName: "key.left", converter: OneZero })
      @AttributeOverride({ name: "key.left", column: { name: "k" } }) sides!: Map<Side, Side>;
    }`);
  const [list, map, sides] = ["list", "map", "sides"].map((name) => attribute(A, name));
  const columns = [
    ...["inherited", "flags.a", "flags.b", "flags.c"].map((path) => column(A, path)),
    ...[list.element.column, map.collection.keyColumn, map.element.column],
    ...[sides.collection.keyEmbedded, sides.element].map(({ attributes }) => attributes[0].column),
  ];
  assert.equal(
    columns.map(({ converter }) => converter),
    ["OneZero", "YesNo", "OneZero", undefined, "YesNo", "OneZero", "YesNo", "OneZero", "YesNo"],
  );
});

test("autoApply spares ids, versions and what says how it is stored", () => {
  const { A, B } = mappings(`enum Size { S, L } class Code { text = "" }
    ${converter("Numbers", "number", "string", AUTO)} ${converter("Sizes", "Size", "string", AUTO)}
    ${converter("Codes", "Code", "string", AUTO)} ${converter("Lists", "string[]", "string", AUTO)}
    @Entity class A {
      ${ID} @Version version!: number; n?: number; @Convert({ disableConversion: true }) plain!: number;
      size!: Size; @Enumerated ordinal!: Size; list!: string[];
      @ElementCollection map!: Map<Code, number>;
    }
    @Entity class B { @Id id!: Code }`);
  const { collection, element } = attribute(A, "map");
  assert.equal(
    [...A.attributes.slice(0, -1), { column: collection.keyColumn }, element, ...B.attributes].map(
      ({ column }) => column.converter,
    ),
    [undefined, undefined, "Numbers", undefined, "Sizes", undefined, "Lists", "Codes", "Numbers", "Codes"],
  );
});

test("a soft delete's boolean is converted", () => {
  const { A } = mappings(`${YES_NO} @Entity @SoftDelete({ converter: YesNo }) class A { ${ID} }`);
  assert.is(described(A.softDelete.column), "YesNo varchar");
});

test("listeners run before methods, bases first, and an override once", () => {
  const listener = (name) => `class ${name} { @PrePersist hear(_: object) {} }`;
  const { Sub, Apart, First } = mappings(`${["First", "Second", "Third"].map(listener).join("\n")}
    @MappedSuperclass @EntityListeners([First, Second]) class Base { ${ID} @PrePersist base() {} @PrePersist again() {} }
    @Entity class Root extends Base { @PrePersist @PostLoad root() {} }
    @Entity @EntityListeners(Third) class Sub extends Root { @PrePersist override again() {} }
    @Entity @EntityListeners(Third) @ExcludeSuperclassListeners class Apart extends Root {}`);
  const calls = ({ callbacks }) => callbacks.PrePersist.map(({ listener, method }) => listener ?? method);
  assert.equal(calls(Sub), ["First", "Second", "Third", "base", "root", "again"]);
  assert.equal(calls(Apart), ["Third", "base", "again", "root"]);
  assert.equal(Sub.callbacks.PostLoad, [{ method: "root" }]);
  assert.is(First.kind, "listener");
});

test("the items of a collection may be of any class that a converter takes", () => {
  const { A } = mappings(`class Code { text = "" } @Embeddable class Spot { x!: number }
    ${converter("Codes", "Code", "string", AUTO)} ${converter("Spots", "Spot", "number")}
    @Entity class A { ${ID} @ElementCollection codes!: Code[]; @ElementCollection @Convert(Spots) spots!: Map<string, Spot> }`);
  assert.equal(
    ["codes", "spots"].map((name) => described(attribute(A, name).element.column)),
    ["Codes varchar", "Spots double"],
  );
});

const a = (members, decorators = "") => `${YES_NO} @Entity ${decorators} class A { ${ID} ${members} }`;
mistake(
  77806,
  'Did you mean "flag"?',
  a("flag!: boolean", '@Convert({ attributeName: «"flg"¦"flag"», converter: YesNo })'),
);
mistake(77806, 'Add "attributeName"', a("flag!: boolean", "«@Convert(YesNo)¦»"));
mistake(77104, "has two conversions", a("@Convert(YesNo) «@Convert({ disableConversion: true })¦» flag!: boolean"));
mistake(77307, "names no converter", a("«@Convert({})¦» flag!: boolean"));
mistake(
  77302,
  "which is the version",
  `${converter("C", "number", "string")} ${a("«@Version¦» ‹@Convert(C)› n!: number")}`,
);
mistake(
  77302,
  "which is @Enumerated",
  `enum E { X } ${converter("C", "E", "string")} ${a("«@Enumerated¦» ‹@Convert(C)› e!: E")}`,
);
mistake(
  77901,
  "has no column type",
  `${converter("‹C›", "boolean", "«Set<string>¦string»")} ${a("@Convert(C) flag!: boolean")}`,
);
mistake(
  77903,
  "apply themselves",
  `${converter("C", "boolean", "string", AUTO)} ${converter("D", "boolean", "number", AUTO)} ${a("«¦@Convert(C)» ‹flag›!: boolean")}`,
);
mistake(
  77903,
  "Two converters are named",
  `${a("@Convert(YesNo) flag!: boolean")} namespace N { ${converter("«YesNo¦Other»", "boolean", "number", "@Converter")} }`,
);
mistake(
  77604,
  "cannot be converted to JSON",
  `${converter("C", "string", "«string[]¦number»")} @Entity class A { @Id ‹@Convert(C)› id!: string }`,
);
mistake(77904, "is an embeddable", `@Embeddable class E { n!: number; «@PostLoad¦» read() {} } ${a("e!: E")}`);
mistake(
  77301,
  "is not mapped",
  `«¦@MappedSuperclass» class Base { ‹@PostLoad› read() {} } @Entity class A extends Base { ${ID} }`,
);

test.run();
