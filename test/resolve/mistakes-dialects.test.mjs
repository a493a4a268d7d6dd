import { test } from "uvu";
import * as assert from "uvu/assert";
import { DIALECT_NAMES } from "../../dist/cjs/schema/dialects/index.js";
import { DIALECT_CHOICES } from "../../dist/cjs/transformer/model/options.js";
import { analyse, mappings, mistakes } from "./support.mjs";

const mistake = mistakes(test);
const [postgres, mysql, sqlite] = ["postgres", "mysql", "sqlite"].map((dialect) => ({ dialect }));
const ID = "@Id id!: number;";
const n = (length) => "n".repeat(length);
const a = (members) => `@Entity class A { ${ID} ${members} }`;

mistake(77405, `would cut it to "${n(63)}"`, `@Entity @Table(«"${n(64)}"¦"${n(63)}"») class A { ${ID} }`, postgres);
mistake(77405, "too long for PostgreSQL", a(`«${"é".repeat(32)}¦${"é".repeat(31)}»!: string`), postgres);
mistake(77405, `the same as "${n(63)}"`, a(`${n(63)}!: string; «${n(63)}x¦other»!: string`), postgres);
mistake(77405, "allows 64 characters", a(`«${"é".repeat(65)}¦${"é".repeat(64)}»!: string`), mysql);
mistake(77405, `column name "${n(62)}_id"`, a(`@ManyToOne «${n(62)}¦${n(61)}»!: A`), mysql);
mistake(77405, "The schema name", `@Entity @Table({ schema: «"${n(65)}"¦"S"» }) class A { ${ID} }`, mysql);
mistake(
  77405,
  "The constraint name",
  `@Entity @Table({ indexes: { name: «"${n(65)}"¦"I"», columnList: "id" } }) class A { ${ID} }`,
  mysql,
);
mistake(
  77405,
  "The table name",
  `@Entity @Table(«"${n(65)}"¦"T"») class A { @Id @GeneratedValue("SEQUENCE") id!: number; @ManyToMany others!: A[] }`,
  mysql,
);
mistake(77405, "The column name", `@Entity class A { @Id «${n(65)}¦id»!: number; @ManyToOne other!: A }`, mysql);

mistake(77406, "PostgreSQL", a("«xmin¦x_min»!: number"), postgres);
mistake(77406, "MySQL", a("@Column({ precision: «70¦65» }) ‹price›!: string"), mysql);
mistake(77406, "too long for MySQL", "@Entity class ‹A› { @Id @Column({ length: «800¦768» }) id!: string }", mysql);
mistake(
  77406,
  "has the same name as",
  `@Entity class S_T { ${ID} } @Entity @Table({ name: «"T"¦"U"», schema: "S" }) class B { ${ID} }`,
  sqlite,
);
mistake(
  77406,
  "has the same name as",
  a(`@Column('"Name"') one!: string; @Column(«'"NAME"'¦'"Other"'») two!: string`),
  sqlite,
);

mistake(77407, "first 768 characters of url", a("@Column({ unique: true, length: «769¦768» }) ‹url›!: string"), mysql);
mistake(
  77407,
  "The unique key (a, b) is too long for MySQL",
  `@Entity @Table({ uniqueConstraints: ‹{ columnNames: ["A", "B"] }› })
   class A { ${ID} a!: string; @Column({ length: «600¦500» }) b!: string }`,
  mysql,
);

test("without a dialect, and in SQLite, a name may have any length", () => {
  for (const options of [{}, sqlite])
    assert.is(mappings(`@Entity class ${n(200)} { ${ID} }`, options)[n(200)].table.name, n(200));
});

test("a clash between cut names points at the other one", () => {
  const source = a(`${n(63)}!: string; ${n(63)}x!: string`);
  const [{ at, related }] = analyse(source, postgres).diagnostics;
  assert.equal([at.end - at.start, related[0].at.end - related[0].at.start], [64, 63]);
});

test("the plugin's option takes every dialect", () => {
  assert.equal(DIALECT_CHOICES, DIALECT_NAMES);
});

test.run();
