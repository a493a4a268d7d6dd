// Converters as each compiler reads them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { closeCompilers, mappingsOf, reports } from "./every-compiler.mjs";

test.after(closeCompilers);

const converter = (name, attribute, column, mark = "") => `${mark} export class ${name} {
  convertToDatabaseColumn(value: ${attribute}): ${column} { return value as never; }
  convertToEntityAttribute(stored: ${column}): ${attribute} { return stored as never; }
}`;
const AUTO = "@Converter({ autoApply: true })";

/** Each attribute's column type, and its converter. */
function converted({ attributes }) {
  const describe = ({ column, attributes, element, collection }) => {
    if (attributes) return converted({ attributes });
    if (element)
      return [collection.keyColumn ? describe({ column: collection.keyColumn }) : [], describe(element)].flat();
    return [column.type, column.converter ?? []].flat().join(" ");
  };
  return Object.fromEntries(attributes.map((attribute) => [attribute.name, describe(attribute)]));
}

test("a converter's methods give the column, through bases and type arguments, and its class gets a mark", () => {
  const mappings = mappingsOf(`
    interface Settings { theme: string }
    abstract class Json<T> {
      convertToDatabaseColumn(value: T | null): string | null { return JSON.stringify(value); }
      convertToEntityAttribute(text: string | null): T { return JSON.parse(text ?? "null"); }
    }
    export class SettingsJson extends Json<Settings> {}
    export class AnyJson<T> extends Json<T> {}
    export class Items<T> extends Json<T[]> {}
    export class YesNo {
      convertToDatabaseColumn = (value: boolean) => (value ? "Y" : "N");
      convertToEntityAttribute = (letter: string) => letter === "Y";
    }
    ${converter("Loose", "unknown", "Uint8Array")}
    ${converter("Millis", "Date", "bigint")}
    ${converter("Secret", "string", "string")}
    ${converter("Unused", "Date", "string", "@Converter")}
    @Embeddable export class Period { from!: Date; to!: Date }
    @MappedSuperclass export class Base<T> { @Convert(Millis) stamp!: T; flag!: boolean }
    @Entity @Convert({ attributeName: "flag", converter: YesNo }) export class A extends Base<Date> {
      @Id @Convert(Secret) id!: string & { readonly brand: "id" };
      @Convert(SettingsJson) settings?: Settings | null;
      @Convert(() => AnyJson) counts!: Map<string, number>;
      @Convert(Items) tags!: string[];
      @Convert(Loose) private extra!: Settings;
      @Converts([{ attributeName: "from", converter: Millis }]) period!: Period;
      @ElementCollection @Convert(Millis) days!: Date[];
      @ElementCollection @Convert({ attributeName: "key", converter: Millis }) @Convert(YesNo) open!: Map<Date, boolean>;
    }`);
  assert.equal(converted(mappings.A), {
    stamp: "bigint Millis",
    flag: "varchar YesNo",
    id: "varchar Secret",
    settings: "varchar SettingsJson",
    counts: "varchar AnyJson",
    tags: "varchar Items",
    extra: "binary Loose",
    period: { from: "bigint Millis", to: "timestamp" },
    days: ["bigint Millis"],
    open: ["bigint Millis", "varchar YesNo"],
  });
  assert.equal(
    Object.values(mappings).flatMap(({ kind, name }) => (kind === "converter" ? name : [])),
    ["SettingsJson", "AnyJson", "Items", "YesNo", "Loose", "Millis", "Secret", "Unused"],
  );
});

test("autoApply takes its own type, and none that only looks like it", () => {
  const { A } = mappingsOf(`
    type Email = string & { readonly brand: "email" };
    type Phone = string & { readonly brand: "phone" };
    interface Point { x: number }
    interface Twin { x: number }
    enum Size { Small, Large }
    enum Age { Small, Large }
    class Money { cents = 0 }
    ${converter("Emails", "Email", "Uint8Array", AUTO)}
    ${converter("Points", "Point | null", "string | null", AUTO)}
    ${converter("Sizes", "Size", "string", AUTO)}
    ${converter("Cents", "Money", "bigint", AUTO)}
    ${converter("Numbers", "number[]", "string", AUTO)}
    ${converter("Flags", "boolean", "string", AUTO)}
    @Embeddable export class Box<T> { content!: T }
    @MappedSuperclass export class Base<T> { held?: T }
    @Entity export class A extends Base<Money> {
      @Id id!: number;
      email?: Email | null; phone!: Phone; text!: string;
      point!: Point; @Column({ type: "json" }) twin!: Twin;
      size!: Size; age!: Age;
      numbers!: number[]; @Column({ type: "json" }) words!: string[];
      done = false; readonly fixed = true; @Convert({ disableConversion: true }) plain!: boolean;
      box!: Box<Money>;
      @ElementCollection prices!: Map<Size, Money>;
    }`);
  assert.equal(converted(A), {
    held: "bigint Cents",
    id: "bigint",
    email: "binary Emails",
    phone: "varchar",
    text: "varchar",
    point: "varchar Points",
    twin: "json",
    size: "varchar Sizes",
    age: "int",
    numbers: "varchar Numbers",
    words: "json",
    done: "varchar Flags",
    fixed: "varchar Flags",
    plain: "boolean",
    box: { content: "bigint Cents" },
    prices: ["varchar Sizes", "bigint Cents"],
  });
});

test("77902: a converter is held against the property that it converts", () => {
  const { mappings } = reports(
    `interface Point { x: number }
    interface Label { text: string }
    ${converter("Points", "Point", "string")}
    ${converter("Texts", "string", "string")}
    @Embeddable export class Period { from!: Date }
    @MappedSuperclass export class Base<T> { @Id id!: number; @Convert(Texts) value!: T }
    @Entity export class Sound extends Base<string> {}
    @Entity export class Filled extends Base<Date> {}
    @Entity @SoftDelete({ converter: Texts }) export class A {
      @Id id!: number;
      @Convert(Points) label!: Label;
      @Convert(Texts) state!: "on" | "off";
      @Convert(Texts) words!: string[];
      @ElementCollection @Convert(Points) labels!: Label[];
      @Convert({ attributeName: "from", converter: Texts }) period!: Period;
      @ElementCollection @Convert({ attributeName: "key", converter: Texts }) names!: Map<number, string>;
    }`,
    [
      [77902, "Filled", "The converter Texts takes string, but Filled.value is Date."],
      [77902, "Texts", "The converter Texts takes string, but a soft delete is a boolean."],
      [77902, "Points", "The converter Points takes Point, but A.label is Label."],
      [77902, "Texts", "The converter Texts returns string, but A.state is"],
      [77902, "Texts", "The converter Texts takes string, but A.words is string[]."],
      [77902, "Points", "The converter Points takes Point, but each item of A.labels is Label."],
      [77902, "Texts", "The converter Texts takes string, but A.period.from is Date."],
      [77902, "Texts", "The converter Texts takes string, but A.names.key is number."],
    ],
  );
  assert.equal([mappings.Sound.kind, mappings.Filled.kind, mappings.A.kind], ["entity", "broken", "broken"]);
});

test("77901: a class that cannot be a converter is one error, and breaks the entities that use it", () => {
  const { mappings } = reports(
    `@Converter({ autoApply: true }) export class Half { convertToDatabaseColumn(value: boolean) { return String(value); } }
    export class Static { static convertToDatabaseColumn(value: Date) { return 1; } }
    export class Crossed {
      convertToDatabaseColumn(value: Date) { return value.getTime(); }
      convertToEntityAttribute(text: string) { return new Date(text); }
    }
    ${converter("Keyed", "Date", "string", "@Converter").replace("{", "{ constructor(key: string) {}")}
    ${converter("Partial", "Date", "string", "@Converter").replace("class", "abstract class")}
    @Converter export class Mute { convertToDatabaseColumn(value: Date) { return ""; } convertToEntityAttribute(text: string) {} }
    @Converter export class Late {
      convertToDatabaseColumn(value: Date) { return ""; }
      async convertToEntityAttribute(text: string) { return new Date(text); }
    }
    @Converter export class Odd { convertToDatabaseColumn(value: Date) { return ""; } convertToEntityAttribute(text: string) { return /a/; } }
    @Entity export class A { @Id id!: number; done!: boolean }
    @Entity export class B { @Id id!: number; @Convert(Static) a!: Date; @Convert(Static) b!: Date }
    @Entity export class C { @Id id!: number; @Convert(Crossed) a!: Date }`,
    [
      [77901, "Half", "The converter Half has no method convertToEntityAttribute."],
      [77901, "Static", "The converter Static has no method convertToDatabaseColumn. Add one that is not static"],
      [77901, "Crossed", "The converter Crossed has methods that disagree: convertToDatabaseColumn returns number"],
      [77901, "Keyed", "The converter Keyed has a constructor that needs arguments"],
      [77901, "Partial", "The converter Partial is abstract."],
      [77901, "Mute", "The converter Mute returns nothing from convertToEntityAttribute"],
      [77901, "Late", "The converter Late returns a promise from convertToEntityAttribute"],
      [77901, "Odd", "The converter Odd has methods that disagree: convertToEntityAttribute returns RegExp"],
    ],
  );
  assert.equal([mappings.A.kind, mappings.B.kind, mappings.C.kind], ["broken", "broken", "broken"]);
});

test.run();
