// The first release created no indexes on join columns, and its databases must stay free of drift.
import { schemaSql, verifySchema } from "inlaid/schema";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DATABASES, withDatabase } from "../support/databases.mjs";
import { tsconfig } from "../support/project.mjs";
import { createReleasedProject } from "../support/release.mjs";
import { entitiesOf, sourceOf } from "./model.mjs";

export const test = suite("databases of the first release");

const SOURCE = `
  @Entity @Inheritance({ strategy: "JOINED" })
  export class Party {
    @Id @GeneratedValue({ strategy: "SEQUENCE" }) id!: number;
    @Version @Column({ type: "timestamp" }) changed!: Date;
    @ManyToOne parent!: Party;
    @ManyToOne @JoinColumn({ foreignKey: { value: "NO_CONSTRAINT" } }) referrer!: Party;
    @ManyToMany friends!: Set<Party>;
    @ElementCollection tags!: string[];
    @Column({ type: "json" }) extra!: object;
  }
  @Entity export class Firm extends Party { @OneToMany @JoinColumn("firm") @OrderColumn deals!: Deal[] }
  @Entity export class Deal { @Id @GeneratedValue({ strategy: "TABLE" }) id!: number; @OneToOne next!: Deal }`;

const MAIN = `import { schemaSql } from "inlaid/schema";
  import * as model from "./model.js";
  const dialects = ["postgres", "mysql", "sqlite"] as const;
  export const statements = Object.fromEntries(dialects.map((name) => [name, schemaSql(Object.values(model), name)]));`;

let released;
let entities;

test.before(() => {
  const files = { "tsconfig.json": tsconfig(), "src/model.ts": sourceOf(SOURCE), "src/main.ts": MAIN };
  const project = createReleasedProject(files);
  assert.is(project.inlaid("build").output, "");
  released = JSON.parse(project.node("-p", 'JSON.stringify(require("./out/main.js").statements)').stdout);
  entities = entitiesOf(SOURCE);
});

for (const database of DATABASES) {
  const { name, dialect } = database;
  test(`${name}: only indexes are new, and their absence is no drift`, () => {
    const statements = schemaSql(entities, dialect);
    const isNew = (sql) => !released[dialect].includes(sql);
    assert.equal(
      statements.filter((sql) => !isNew(sql)),
      released[dialect],
    );
    assert.equal(
      statements.filter(isNew).map((sql) => /^CREATE INDEX .* \("(\w+)"\)$/.exec(sql)?.[1] ?? sql),
      dialect === "mysql" ? [] : ["firm", "parent_id", "referrer_id", "friends_id"],
    );
    return withDatabase(database, released[dialect], async ({ db }) => {
      assert.equal(await verifySchema(db, { entities, dialect }), []);
    });
  });
}
