// Apart from the mappings, the output must be what the compiler gives for the same source without our decorators.
// In each source, «» marks what the plugin has to erase.
import { createRequire } from "node:module";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, programOf } from "../support/compile.mjs";
import { COMPILERS } from "../support/project.mjs";

const require = createRequire(import.meta.url);

const FILES = {
  "other.ts": `
    export const calls: unknown[] = [];
    export function logged(...args: any[]): any { calls.push(args.length); }
    export function Entity(...args: any[]): any {}
    export const NAME = "CHOSEN", KEPT = 1;
    export class Key { a!: number; b!: number }
    export enum Colour { Red, Green }
    export interface Shape { side: number }
    export default "DEFAULT";`,
  "barrel.ts": `export { Column as Col, Id } from "inlaid"; export { KEPT } from "./other.js";`,
  "plain.ts": `/*! A licence */

    «import { Column, Entity, Id, Table, Transient } from "inlaid";»
    /** The class's comment. */
    «@Entity @Table("T")»
    export class Plain {
      static count = 0;
      static self = Plain;
      #secret = 1;
      /** A member's comment. */
      «@Id» id!: number;
      «@Column({ length: 9 })» name = "x"; // A trailing comment.
      «@Transient» scratch = this.#secret;
      «@Column» get size(): number { return this.#secret; }
      set size(value) { this.#secret = value; }
      «@Column» accessor extra = 2;
      async load() { return Plain.count; }
    }`,
  "imports.ts": `
    import {« Entity, IdClass, Table,» tableOf, type TableMapping } from "inlaid";
    import {« Col, Id,» KEPT } from "./barrel.js";
    «import DEFAULT, { Key, NAME } from "./other.js";»
    «import * as orm from "inlaid";»
    import {« NAME as AGAIN,» calls } from "./other.js";
    import "./plain.js";
    «@Entity @Table(NAME) @IdClass(Key)»
    export class Imports { «@Id @Col(DEFAULT)» a!: number; «@orm.Id @Col(AGAIN)» b!: number; c = KEPT + calls.length }
    export const table: TableMapping = tableOf(Imports);`,
  "neighbours.ts": `
    «import * as orm from "inlaid";»
    import { Colour, Entity, logged } from "./other.js";
    import type { Shape } from "./other.js";
    @logged «@orm.Entity» @Entity
    export class Neighbours {
      «@orm.Id» @logged id!: number;
      @logged «@orm.Column» colour: Colour = Colour.Red;
      @logged «@orm.Transient» shape?: Shape;
      @logged «@orm.Column» get at(): Date { return new Date(0); }
      set at(value: Date) {}
      @logged describe(times: number): string { return Neighbours.name.repeat(times); }
    }`,
  "nested.ts": `
    «import { Embeddable, Entity, Id, MappedSuperclass } from "inlaid";»
    export namespace Outer.Inner {
      export const first = 1;
      «@MappedSuperclass» export abstract class Base<T> { «@Id» id!: T; n = first }
      «@Embeddable» class Hidden { constructor(public text = "") {} }
      export const hidden: object = new Hidden();
    }
    «@Entity("Anonymous")» export default class extends Outer.Inner.Base<string> {}`,
  "lonely.ts": `«import { Entity, Id } from "inlaid";» «@Entity» class Lonely { «@Id» id!: number } new Lonely();«¦export {};»`,
};

const STANDARD = {
  "standard.ts": `
    «import { Entity, Id } from "inlaid";»
    export «@Entity» class After { «@Id» id!: number }
    export const Expression = «@Entity» class Named { «@Id» id = 1 };`,
};

const LEGACY = {
  "legacy.ts": `
    «import { Column, Embeddable, Entity, Id } from "inlaid";»
    import { logged } from "./other.js";
    «@Embeddable» export class Part { «@Column» declare text: string; @logged «@Column» declare more: string }
    «@Entity» export class Parameters {
      constructor(«@Id» readonly id: number, @logged «@Column("NM")» private name: string, «@Column» public n = 1) {}
    }`,
  "metadata.ts": `
    «import { Embedded, Entity, Id } from "inlaid";»
    import {« Part,» Parameters } from "./legacy.js";«¦import type { Part } from "./legacy.js";»
    «@Entity» export class Holder { «@Id» id!: number; «@Embedded» part!: Part; static other = Parameters }`,
};

const legacy = { experimentalDecorators: true };
const metadata = { ...legacy, emitDecoratorMetadata: true };
const esm = { module: "es2022", moduleResolution: "bundler" };
const verbatim = { ...esm, verbatimModuleSyntax: true };

const SETUPS = {
  "ts-patch 6.0": [
    {},
    { target: "es2017", ...esm, isolatedModules: true },
    { target: "es2017", useDefineForClassFields: true },
    { target: "esnext", ...verbatim },
    { useDefineForClassFields: false, removeComments: true },
    { ...legacy, target: "es2017" },
    { ...legacy, ...esm, useDefineForClassFields: false },
    { ...metadata, isolatedModules: true },
    { ...metadata, ...esm, target: "es2020", useDefineForClassFields: true },
    { ...metadata, ...verbatim },
  ],
  "ts-patch 5.9": [{ target: "es2019" }, { ...metadata, ...verbatim }],
  "ttypescript 4.9": [
    { ...metadata, target: "es2017" },
    { ...metadata, module: "es2022", moduleResolution: "node", isolatedModules: true, preserveValueImports: true },
  ],
};

const GETTER = /static get \$inlaid\(\) \{ return \{ .*? \}; \}/g;

function version(files, part) {
  const pick = (text) => text.replace(/«([^¦»]*)¦?([^»]*)»/g, `$${part}`);
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, pick(text)]));
}

/** Line breaks follow the layout of the source, which differs. */
function tokens(text) {
  return text.split(/\s+/).join(" ").replaceAll("; ", ";\n").trim();
}

for (const [compiler, setups] of Object.entries(SETUPS)) {
  for (const options of setups) {
    test(`${compiler.split(" ")[1]} ${JSON.stringify(options)}`, () => {
      const ts = require(COMPILERS[compiler].modules().typescript);
      const files = { ...FILES, ...(options.experimentalDecorators ? LEGACY : STANDARD) };
      const { errors, read } = compile(version(files, 1), {}, options, ts);
      assert.equal(errors, []);
      let mapped = 0;
      programOf(version(files, 2), options, ts).program.emit(undefined, (path, expected) => {
        const actual = read(path.split("/out/")[1]);
        mapped += actual.split("static get $inlaid").length - 1;
        assert.fixture(tokens(actual.replace(GETTER, "")), tokens(expected), path);
      });
      assert.is(mapped, options.experimentalDecorators ? 10 : 9);
    });
  }
}

test.run();
