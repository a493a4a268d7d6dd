// Which decorators are ours, what their arguments come to, and how they can be misused.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { closeCompilers, mappingsOf, read, reports, shapeOf, tablesOf } from "./every-compiler.mjs";

test.after(closeCompilers);

const entity = (name, table) => `@Entity @Table(${table}) export class ${name} { @Id id!: number; }\n`;

test("decorators are recognised under any name and by any route", () => {
  const mappings = mappingsOf({
    "barrel.ts": `export * from "inlaid"; export { Entity as Model, Id as Key } from "inlaid"; export * as jpa from "inlaid";`,
    "outer.ts": `import { Table } from "inlaid"; export * from "./barrel"; export const Named = Table; export default Table;`,
    "renamed.ts": `import { Entity as E, Id as Table, Table as Id } from "inlaid";
      @E @Id("T1") export class Renamed { @Table id!: number; }`,
    "namespace.ts": `import * as orm from "inlaid";
      const { Table: T } = orm; const Pk = orm["Id"];
      @orm.Entity() @T("T2") export class Namespaced { @Pk id!: number; }`,
    "barrelled.ts": `// as is
      import Default, { Model, Key, Named, jpa } from "./outer";
      @Model @Named("T3") export class Barrelled { @Key id!: number; }
      @jpa.Entity @Default("T4") export class Nested { @(jpa.Id) id!: number; }`,
    "required.ts": `import orm = require("inlaid"); import Pk = orm.Id;
      @orm.Entity @orm.Table("T5") export class Required { @Pk id!: number; }`,
  });
  assert.equal(tablesOf(mappings), { Renamed: "T1", Namespaced: "T2", Barrelled: "T3", Nested: "T4", Required: "T5" });
});

test("look-alikes and other decorators are left alone", () => {
  const { mappings, plans, diagnostics } = read({
    "runtime/decorators.ts": `// as is
      export const Entity = (...args: any[]): any => {}; export const Column = (name: string): any => Entity;
      export function tableOf(type: object) {}`,
    "foreign.ts": `// as is
      import { Entity, Column, tableOf } from "./runtime/decorators";
      @Entity export class Foreign { @Column("X") x = 1; } tableOf(Foreign); Column("Y");`,
    "mixed.ts": `import { Entity, Id, Table } from "inlaid"; import { Column } from "./runtime/decorators";
      @Entity export class Mixed { @Id @Column("X") id!: number; }
      export function shadow(Table: any) { @Table("NO") class Local {} Table(Local); }`,
  });
  assert.equal(diagnostics, []);
  assert.equal(Object.keys(mappings), ["Mixed"]);
  assert.is(mappings.Mixed.attributes[0].column.name, "id");
  assert.equal(Object.keys(plans), ["mixed.ts"]);
  assert.equal(plans["mixed.ts"].decorators, ["@Entity", "@Id"]);
  assert.equal(plans["mixed.ts"].unusedImports, ["Entity", "Id", "Table"]);
});

test("an import is released only when the erased decorators were its last use as a value", () => {
  const files = {
    "other.ts": `export const A = "A", B = "B", C = "C", D = "D"; export const log = (...args: any[]): any => {};
      @Embeddable export class Typed { x = 1; } @Embeddable export class Logged { y = 1; }`,
    "model.ts": `import { A, B, C, D, Logged, log, Typed } from "./other";
      @Entity(A) @Table(B) export class Model {
        @Id @Column(C) id!: number; @Column(D) text = B; @Embedded typed!: Typed; @log @Embedded logged!: Logged;
      }
      export { C }; export type Name = typeof A; export const f = (D: string) => ({ A: D });`,
  };
  const unused = (options) => read(files, options).plans["model.ts"].unusedImports.sort();
  assert.equal(unused(), ["A", "Column", "D", "Embedded", "Entity", "Id", "Table"]);
  assert.equal(unused({ emitDecoratorMetadata: true }), [
    "A",
    "Column",
    "D",
    "Embedded",
    "Entity",
    "Id",
    "Table",
    "Typed",
  ]);
});

test("arguments are evaluated statically", () => {
  const forms = {
    TYPED: "typed",
    "names.TYPED + 2": "typed2",
    fallback: "by_default",
    "Names.Order": "orders",
    'Inlined["Item"]': "items",
    "`${PREFIX}_${Level.Second}_${2 ** 3 - 1}`": "app_2_7",
    "OBJECT.nested.name": "deep",
    "LIST[1]": "second",
    "Space.Inner.NAME": "spaced",
    "Holder.NAME": "held",
    "Child.NAME + Expression.NAME": "held_too",
    picked: "deep_picked",
    "{ ...SHARED, name: last }": "S.tail",
    '{ ...{ name: "overridden" }, name: "spread", schema: undefined }': "spread",
    '{ name: "checked" } satisfies { name: string }': "checked",
    '<string>("cast" as const)!': "cast",
    "{ name, [KEY]: PREFIX }": "app.shorthand",
    'LEGACY ? "old" : "new"': "new",
    '{ name: "and", ...(LEGACY && SHARED) }': "and",
    'OPTIONAL.name ?? BY_KEY.absent ?? "absent"': "absent",
    FROZEN: "frozen",
    "PARTLY.known": "partly",
    "json.tables[0].name": "from_json",
    "PACKAGED + Kind.A + TABLES.user + PAIR[0]": "pkg_a_user_x",
  };
  const mappings = mappingsOf(
    {
      "names.json": `{ "tables": [{ "name": "from_json" }] }`,
      "node_modules/names/index.d.ts": `export declare const PACKAGED = "pkg"; export declare enum Kind { A = "_a" }
        export declare const TABLES: { readonly user: "_user" }; export declare const PAIR: readonly ["_x", "_y"];`,
      "names.ts": `export const TYPED: string = "typed"; export default "by_default";
        export enum Names { Order = "orders" } export const enum Inlined { Item = "items" }`,
      "model.ts": `import fallback, { TYPED, Names, Inlined } from "./names"; import * as names from "./names";
        import json from "./names.json"; import { PACKAGED, Kind, TABLES, PAIR } from "names";
        const PREFIX = "app", KEY = "schema", name = "shorthand", LEGACY: boolean = false as boolean;
        enum Level { First = 1, Second }
        const OBJECT = { nested: { name: "deep" } } as const, LIST = ["first", ...["second"]], SHARED = { schema: "S" };
        [...LIST].sort(); ({ LIST: [""] }).LIST.push("only a namesake");
        namespace Space.Inner { export const NAME = "spaced"; }
        class Holder { static readonly NAME: string = "held"; } class Child extends Holder {}
        const Expression = class { static readonly NAME = "_too"; };
        const { nested: { name: deep } } = OBJECT, picked = deep + "_picked", [, , last = "tail"] = LIST;
        const OPTIONAL: { name?: string } = {}, BY_KEY: Record<string, string> = {};
        const FROZEN = Object.freeze({ name: "frozen" }), PARTLY = { known: "partly", now: Date.now() };
        ${Object.keys(forms)
          .map((form, index) => entity(`E${index}`, form))
          .join("")}`,
    },
    { resolveJsonModule: true, esModuleInterop: true },
  );
  assert.equal(Object.values(tablesOf(mappings)), Object.values(forms));
});

test("a generated expression of any length beside an entity does no harm", () => {
  const source = `const T = { name: "T" }; ${entity("A", "T")} export const text = ${Array(6000).fill('"a"').join(" + ")};`;
  assert.equal(tablesOf(mappingsOf(source)), { A: "T" });
});

test("options take numbers, enums, classes, lists and the plural form", () => {
  const { Order } =
    mappingsOf(`const LENGTH = 10 * 4, COLUMNS = ["code"], UNIQUE = [{ columnNames: [...COLUMNS, "id"] }];
    const target = () => Line;
    @Entity @Inheritance(InheritanceType.JOINED) @Table({ name: "ORD", uniqueConstraints: UNIQUE })
    @SecondaryTable("A") @SecondaryTables([{ name: "B" }, { name: "C" }]) @SecondaryTable("D")
    class Order {
      @Id id!: number;
      @Column({ length: LENGTH, nullable: !LENGTH }) code!: string;
      @ManyToOne({ targetEntity: target, cascade: [CascadeType.PERSIST, "REMOVE"] }) line!: object;
    }
    @Entity class Line { @Id id!: number; }`);
  assert.is(Order.strategy, "JOINED");
  assert.equal(Order.table.uniqueConstraints, [{ columnNames: ["code", "id"] }]);
  assert.equal(
    Order.parts.map(({ table }) => table.name),
    ["ORD", "A", "B", "C", "D"],
  );
  const [, { column }, line] = Order.attributes;
  assert.equal([column.length, column.nullable, line.target, line.cascade], [40, false, "Line", ["PERSIST", "REMOVE"]]);
});

test("77101: an argument that is not constant is traced to its cause", () => {
  const { diagnostics, mappings } = read({
    "config.ts": `declare function env(name: string): string;
      export const PREFIX = env("PREFIX"); export const NAMES = { user: \`\${PREFIX}_user\` };`,
    "model.ts": `import { NAMES } from "./config"; ${entity("User", '{ name: NAMES.user, schema: "S" }')}`,
  });
  assert.equal(diagnostics, [
    {
      code: 77101,
      at: "NAMES.user",
      message:
        '"name" of @Table must be known at compile time, but env("PREFIX") is a call, and the compiler runs no code. Use a literal, a const or an enum member.',
      related: [
        ["PREFIX", "It depends on PREFIX."],
        ['env("PREFIX")', 'This is not constant: env("PREFIX") is a call, and the compiler runs no code.'],
      ],
    },
  ]);
  assert.is(mappings.User.kind, "broken");
});

test("77101: each way of not being constant has its reason", () => {
  const reasons = {
    variable: "variable is not declared with const",
    "Holder.open": "open is not readonly",
    "process.env.TABLE": "process is only known at run time",
    loop: "loop is defined in terms of itself",
    CHANGED: "CHANGED is changed after it is declared",
    "ALIASED.name": "INNER is changed after it is declared",
    "Holder.HELD": "HELD is changed after it is declared",
    "Space.LIST[0]": "LIST is changed after it is declared",
    TAKEN: "TAKEN is changed after it is declared",
    "BY_KEY.usr": 'BY_KEY has no property "usr" (did you mean "user"?). Use',
    "GETTER.name": 'get name() { return "x"; } is only known at run time',
    VAGUE: "the declaration of VAGUE gives its type but not its value",
    "Computed.Length": '"abc".length is only known at run time',
    missing: "missing has no declaration that gives its value",
  };
  const start = "The argument of @Table must be known at compile time, but ";
  reports(
    {
      "vague.d.ts": "export declare const VAGUE: string;",
      "model.ts": `import { VAGUE } from "./vague"; declare var process: any;
        let variable = "x"; class Holder { static open = "x"; static readonly HELD = { name: "a" }; } const loop: string = other, other: string = loop;
        const CHANGED = { name: "a" }; CHANGED.name = "b"; Holder.HELD.name = "b";
        namespace Space { export const LIST = ["a"]; } Space.LIST.unshift("b");
        const TAKEN = { name: "a" }; ({ names: [TAKEN.name] } = { names: ["b"] });
        const INNER = { name: "a" }, ALIASED = INNER; Object.assign(INNER, { name: "b" });
        const BY_KEY: Record<string, string> = { user: "u" }, GETTER = { get name() { return "x"; } };
        enum Computed { Length = "abc".length }
        ${Object.keys(reasons)
          .map((form, index) => entity(`E${index}`, form))
          .join("")}
        function make(name: string) { @Entity @Table(name) class Made { @Id id!: number; } }`,
    },
    [...Object.entries(reasons), ["name", "name is a parameter"]].map(([at, reason]) => [77101, at, start + reason]),
  );
});

test("77102: an argument that does not fit", () => {
  reports(
    `const SHARED = { lenght: 5 };
    @Entity class A {
      @Id("x") id!: number;
      @Column({ nulable: false }) a!: string;
      @Column({ length: "10" }) b!: string;
      @Column({ length: 1.5 }) c!: string;
      @Enumerated("STRNG") d!: "x" | "y";
      @Temporal e!: Date;
      @Column("F", { length: 3 }) f!: string;
      @Column({ ...SHARED }) g!: string;
      @ManyToOne(() => A) h!: A;
      @ManyToOne({ targetEntity: "A" }) i!: A;
      @ManyToOne @JoinColumns({ value: [], foreignKey: { name: "FK" } }) j!: A;
    }
    @Entity @Table({ uniqueConstraints: [{ name: "U" }] }) class B { @Id id!: number; }`,
    [
      [77102, '"x"', "@Id takes no argument. Remove it."],
      [77102, "nulable", '@Column has no option "nulable". Did you mean "nullable"?'],
      [77102, '"10"', '"length" of @Column must be a whole number, but is "10".'],
      [77102, "1.5", '"length" of @Column must be a whole number, but is 1.5.'],
      [
        77102,
        '"STRNG"',
        '"value" of @Enumerated must be one of ORDINAL, STRING, but is "STRNG". Did you mean "STRING"?',
      ],
      [77102, "@Temporal", '@Temporal needs the option "value". Add it.'],
      [77102, "{ length: 3 }", "@Column takes one argument. Put its options in one object."],
      [77102, "...SHARED", '@Column has no option "lenght". Did you mean "length"?'],
      [77102, "() => A", "@ManyToOne takes an object with its options: targetEntity, cascade, fetch, optional."],
      [77102, '"A"', '"targetEntity" of @ManyToOne must be a class, or a function that returns one, but is "A".'],
      [77102, '{ name: "FK" }', "@JoinColumns has a foreignKey, and no column. Add the columns."],
      [77102, '{ name: "U" }', '"uniqueConstraints" of @Table needs the option "columnNames". Add it.'],
    ],
  );
});

test("77103: a decorator where it cannot map anything", () => {
  const { mappings } = reports(
    `declare const key: unique symbol;
    @Entity class A {
      @Id id!: number;
      @Column("S") static s = 1;
      @Column("P") #p = 1;
      @Column("M") m() {}
      @Column("W") set w(value: string) {}
      @Column("F") f = () => 1;
      @Column("K") [key] = 1;
      @Table("T") t = 1;
      constructor(@Column("C") c: string) {}
    }
    @Entity @Column("X") class B { @Id id!: number; }
    @Entity class C { @Id() getId() { return 1; } }
    @Entity declare class D {}`,
    [
      [77103, '@Column("S")', "@Column cannot map a static member, which does not persist. Remove the decorator"],
      [77103, '@Column("P")', "@Column cannot map a #private member"],
      [77103, '@Column("M")', "@Column cannot map a method. Put it on a field or a getter."],
      [77103, '@Column("W")', "@Column cannot map a setter. Put it on the getter."],
      [77103, '@Column("F")', "@Column cannot map a member that holds a function"],
      [77103, '@Column("K")', "@Column cannot map a member whose name is a symbol"],
      [77103, '@Table("T")', "@Table belongs on a class, not on a member. Move it to the class."],
      [77103, '@Column("C")', "@Column cannot map a parameter that is not a property."],
      [77103, '@Column("X")', "@Column belongs on a field, not on a class. Move it to one."],
      [77103, "@Id()", "@Id cannot map a method."],
      [77103, "@Entity", "@Entity cannot map a class that is only declared."],
    ],
  );
  assert.equal(
    Object.values(mappings).map(({ kind }) => kind),
    ["broken", "broken", "broken"],
  );
});

test("@Transient may say the obvious", () => {
  const source =
    "@Entity class A { @Id id = 1; @Transient #p = 1; @Transient f = () => 1; @Transient get g() { return 1; } }";
  assert.equal(shapeOf(mappingsOf(source, { since: 5 }).A), { id: "bigint" });
});

test("77104: a repeated decorator points at the first", () => {
  const { diagnostics } = reports(
    `import { Column, Column as Col, Entity, Id, SecondaryTables, Table } from "inlaid";
    @Entity @Table("A") @Table("B") class A { @Id id!: number; }
    @Entity @SecondaryTables([]) @SecondaryTables([{ name: "S" }]) class B { @Id @Column("X") @Col("Y") id!: number; }`,
    [
      [77104, '@Table("B")', "@Table is repeated on this class. Merge the two into one."],
      [77104, '@SecondaryTables([{ name: "S" }])', "@SecondaryTables is repeated on this class."],
      [77104, '@Col("Y")', "@Column is repeated on this member."],
    ],
  );
  assert.equal(diagnostics[0].related, [['@Table("A")', "The first is here."]]);
});

test("77105: a decorator that is called or passed around", () => {
  reports(
    {
      "barrel.ts": `export { Column as Field } from "inlaid";`,
      "calls.ts": `import * as orm from "inlaid"; class A {} orm.Entity()(A); export const all = [orm.Id];`,
      "renamed.ts": `import { Field } from "./barrel"; const F = Field; export const made = F("X"); let v = F;`,
    },
    [
      [77105, "orm.Entity", "Entity is called as a function, but it does nothing at run time"],
      [77105, "orm.Id", "Id is used as a value, but it does nothing at run time"],
      [77105, "F", "Column is called as a function"],
      [77105, "F", "Column is used as a value"],
    ],
  );
  const typesOnly = `import { Column, Id } from "inlaid"; export { Id }; export type Options = Parameters<typeof Column>;`;
  assert.equal(mappingsOf(typesOnly), {});
});

test("77105: a decorator that wraps ours is the one error, and breaks what it is on", () => {
  const { mappings } = reports(
    {
      "a.ts": `import { Key, Model } from "./b";
        @Entity export class A { @Key id!: number; }
        @Model("B") export class B { @Id id!: number; }
        @Entity export class C { @Id id!: number; @ManyToOne b!: B; }`,
      "b.ts": `export const Key = Id(); export function Model(name: string) { return Entity(name); }`,
    },
    [
      [77105, "Id", "Id is called as a function"],
      [77105, "Entity", "Entity is called as a function"],
    ],
  );
  assert.equal([mappings.A.kind, mappings.C.kind], ["broken", "broken"]);
});

test("a lookup is checked where its argument is one known class", () => {
  const model = `@Entity export class A { @Id id!: number; @Transient note = ""; }
    export class Sub extends A {} @Embeddable export class Part { x = 1; }`;
  const wrong = `import { columnOf, tableOf as table } from "inlaid"; import * as orm from "inlaid";
    import { A, Part, Sub } from "./model"; const PATH = "note", Other = Part;
    table(Sub); orm.mappingOf(Other); table(new Sub()); columnOf(A, PATH);`;
  reports({ "model.ts": model, "use.ts": wrong }, [
    [77306, "Sub", "tableOf needs an entity, and Sub is not one."],
    [77306, "Other", "mappingOf needs an entity, and Part is not one. It is an embeddable"],
    [77306, "new Sub()", "tableOf needs an entity, and Sub is not one."],
    [77306, "PATH", "A.note is not persistent."],
  ]);
  const right = `import { A, Part, Sub } from "./model";
    tableOf(A); columnOf(new A(), "id"); isEntity(Part); [A].map(tableOf);
    export const f = (value: Sub, type: typeof Sub) => [tableOf(value), tableOf(type)];`;
  reports({ "model.ts": model, "use.ts": right }, [], { checked: true });
});

test.run();
