// The flags that only hand a choice on, from the packed package. What each choice does is tested with its subject.
import assert from "node:assert/strict";
import { test } from "uvu";
import { java, SQLITE } from "../../import/support.mjs";
import { withDatabase } from "../../support/databases.mjs";
import { checkout, createProject, modulesOf, readFolder, tsconfig } from "../../support/project.mjs";
import { toolchain } from "../../support/toolchain.mjs";
import { source } from "../../xml/support.mjs";

const project = createProject(
  {
    "service/pom.xml": "<artifactId>spring-boot-starter-data-jpa</artifactId>",
    "service/Stock.java": java("@Entity class Stock { @Id int id; Long units; }"),
    "tsconfig.json": tsconfig(),
    "src/model.ts": source("@Entity export class Book { @Id id!: number; title!: string }"),
  },
  { modules: { ...modulesOf(toolchain("sqlite"), "better-sqlite3"), ...modulesOf(checkout, "kysely") } },
);

function run(...args) {
  const { status, output } = project.inlaid(...args);
  assert.equal(status, 0, output);
  return output;
}

test("import java takes --provider, --naming and --long over what it would choose", () => {
  const flags = ["--provider", "eclipselink", "--naming", "jpa", "--long", "number"];
  assert.match(run("import", "java", "service", "--out", "ported", ...flags), /"provider": "eclipselink" }/);
  assert.match(project.read("ported/Stock.ts"), /units.?: number/);
});

test("import database takes --exclude and --naming", () => {
  const tables = ["order_line (id integer primary key, unit_price real)", "audit_log (id integer primary key)"];
  const statements = tables.map((table) => `create table ${table}`);
  return withDatabase(SQLITE, statements, ({ url }) => {
    run("import", "database", "--url", url, "--out", "read", "--exclude", "audit*", "--naming", "snake_case");
    assert.ok(!project.exists("read/AuditLog.ts"));
    assert.doesNotMatch(project.read("read/OrderLine.ts"), /order_line|unit_price/);
  });
});

test("every migrate command takes --folder", () => {
  const migrate = (...args) => run("migrate", ...args, "--folder", "db/changes");
  migrate("create", "first", "--dialect", "sqlite");
  assert.deepEqual(Object.keys(readFolder(project.path("db/changes"))), ["V0001__first.sql", "snapshot.json"]);
  migrate("check");
  migrate("apply", "--url", "sqlite:app.db");
  assert.match(migrate("status", "--url", "sqlite:app.db"), /V0001__first/);
  assert.ok(!project.exists("migrations"));
});

test.run();
