// `createStore` names a class that is missing, in each way in which a mapping can need one.
import assert from "node:assert/strict";
import { createStore } from "inlaid/store";
import { DummyDriver, Kysely, SqliteAdapter, SqliteQueryCompiler } from "kysely";
import { test } from "uvu";
import { loadModel } from "../../support/compile.mjs";

/** What is missing, the decorators of the entity that needs it, and its member. */
const NEEDS = [
  ["Target", "", "@ManyToOne to?: Target"],
  ["Target", "", '@OneToOne @JoinColumn({ name: "X", unique: true }) to?: Target'],
  ["Target", "", "@ManyToOne @JoinTable to?: Target"],
  ["Target", "", "@OneToMany @JoinColumn to?: Target[]"],
  ["Target", "", "@ManyToMany to?: Set<Target>"],
  ["Target", "", "@ElementCollection by?: Map<Target, string>"],
  ["Target", "", "link?: Link"],
  ["Target", "", "@ElementCollection links?: Link[]"],
  ["Odd", "", "@ManyToOne to?: Odd"],
  ["Shout", "", "@Convert(Shout) text?: string"],
  ["Shout", "", '@ElementCollection @Convert({ attributeName: "key", converter: Shout }) by?: Map<string, string>'],
  ["Audit", "@EntityListeners(Audit)", "text?: string"],
  ["Link", "", "link?: Link"],
  ["Size", "", "@ElementCollection by?: Map<Size, string>"],
];

const model = loadModel({
  "model.ts": `
    import { Convert, ElementCollection, Embeddable, Entity, EntityListeners, Id, JoinColumn, JoinTable, ManyToMany,
      ManyToOne, OneToMany, OneToOne, PostLoad, Table } from "inlaid";
    @Entity export class Target { @Id id!: number }
    @Entity('Odd"Name') @Table("Odd") export class Odd { @Id id!: number }
    @Embeddable export class Link { @ManyToOne to?: Target; follow(): void {} }
    @Embeddable export class Size { width?: number; area(): void {} }
    export class Audit { @PostLoad seen(entity: object): void {} }
    export class Shout {
      convertToDatabaseColumn(text: string): string { return text.toUpperCase() }
      convertToEntityAttribute(text: string): string { return text }
    }
    ${NEEDS.map(([, onClass, member], at) => `@Entity ${onClass} export class E${at} { @Id id!: number; ${member} }`).join("\n")}`,
});

const db = new Kysely({
  dialect: {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => new DummyDriver(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  },
});

for (const [at, [missing, onClass, member]] of NEEDS.entries()) {
  test(`${missing} is needed by ${onClass} ${member}`, () => {
    const entities = [`E${at}`, "Target", "Odd", "Link", "Size", "Audit", "Shout"].map((name) => model[name]);
    createStore(db, { entities, dialect: "sqlite" });
    assert.throws(
      () => createStore(db, { entities: entities.filter(({ name }) => name !== missing), dialect: "sqlite" }),
      {
        name: "StoreError",
        message: new RegExp(`^inlaid: .*E${at}\\b.* ${missing}\\b.*, which is missing from "entities"`),
      },
    );
  });
}

test.run();
