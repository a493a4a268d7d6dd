import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "uvu";
import { checkout, createProject, ENV, modulesOf, tsconfig } from "../../support/project.mjs";
import { until } from "../../support/until.mjs";

const OUT = "src/db/generated.ts";
const CLEAN = /^tsconfig\.json: .*\n$/;
const NATIVE = { typescript: modulesOf(checkout, "typescript-7")["typescript-7"] };
const entity = (name, more = "") =>
  `import { Entity, Id } from "inlaid";\n@Entity export class ${name} { @Id id!: number; ${more} }\n`;

function projectOf(files, { options = {}, plugin = { dialect: "postgres" }, modules = NATIVE } = {}) {
  const config = tsconfig(options, { transform: "inlaid/transformer", ...plugin });
  const project = createProject(
    { "tsconfig.json": config, ...files },
    { compiler: null, modules: { ...modulesOf(checkout, "kysely"), ...modules } },
  );
  return { ...project, generate: (...args) => project.inlaid("generate", "--out", OUT, ...args) };
}

function expect({ status, output }, code, pattern) {
  assert.match(output, pattern);
  assert.equal(status, code, output);
}

test("a missing or outdated file is noticed by --check and by a build, and mended by the command", () => {
  const project = projectOf({
    "src/book.ts": entity("Book"),
    "src/main.ts": 'export { entities } from "./db/generated.js";',
  });
  expect(
    project.generate("--check"),
    1,
    /generated\.ts is missing\. Run "inlaid generate --out src\/db\/generated\.ts"/,
  );
  expect(project.generate(), 0, /^Wrote/);

  // As a formatter, a licence tool and a checkout on Windows would leave it.
  const [mark, header, ...rest] = project.read(OUT).split("\n");
  const body = rest.join("\r\n").replaceAll('"', "'").replaceAll(";", "").replaceAll("  ", "\t");
  project.write({ [OUT]: `\uFEFF// Licence\r\n${mark}\r\n${header}\r\n${body}` });
  expect(project.generate("--check"), 0, /is up to date/);
  expect(project.inlaid("build"), 0, CLEAN);
  project.write({ [OUT]: project.read(OUT).replace("id: ", "key: ") });
  expect(project.generate("--check"), 1, /is out of date/);

  project.write({ "src/book.ts": null, "src/novel.ts": entity("Novel") });
  expect(
    project.inlaid("build"),
    2,
    /generated\.ts\(2,1\): warning \w*77004: .*Run "inlaid generate --out src\/db\/generated\.ts"/,
  );
  project.write({ [OUT]: project.read(OUT).replace("export", "<<<<<<< ours\nexport") });
  expect(project.generate(), 0, /^Wrote/);
  project.write({ "src/novel.ts": entity("Novel", "title?: string;") });
  expect(project.inlaid("build"), 0, /77004/);
});

test("entities has every class that the store needs, however it is exported", () => {
  const files = {
    "src/a.ts": `
      import { Convert, Embeddable, Entity, EntityListeners, Id, MappedSuperclass, PrePersist, Table, Column } from "inlaid";
      export class Yes { convertToDatabaseColumn(a: boolean): string { return a ? "Y" : "N"; } convertToEntityAttribute(a: string): boolean { return a === "Y"; } }
      export class Audit { @PrePersist stamp(_: object): void {} }
      @Embeddable export class Point { x!: number; }
      @Embeddable class Plain { y!: number; }
      @MappedSuperclass class Base { @Id id!: number; }
      @Entity @EntityListeners(Audit) export default class Database extends Base { @Convert(Yes) on!: boolean; at!: Point; plain!: Plain; }
      @Entity @Table({ name: '"a\\\\b */ \\u2028"', schema: "s", comment: "*/ @internal" }) class Hidden extends Base { @Column('"x y"') xy?: string; }
      export { Hidden as delete };
      export namespace shop.stock { @Entity export class Item extends Base {} }`,
    "src/b.mts": entity("Array").replace("@Entity", '@Entity("List")'),
    "src/c/b.ts": entity("Point").replace("@Entity", '@Entity("Spot")'),
  };
  const texts = [NATIVE, modulesOf(checkout, "typescript")].map((modules) => {
    const project = projectOf(files, { modules, options: { module: "node20" } });
    expect(project.generate(), 0, /^Wrote/);
    if (modules !== NATIVE) return project.read(OUT);
    expect(project.inlaid("build"), 0, CLEAN);
    const { entities } = createRequire(project.path("out/"))("./db/generated.js");
    assert.equal(`${entities.map(({ name }) => name).sort()}`, "Array,Audit,Database,Hidden,Item,Point,Point,Yes");
    return project.read(OUT);
  });
  assert.equal(texts[0], texts[1]);
});

test("a package's classes are imported from its entry", () => {
  const library = projectOf(
    {
      "src/index.ts": 'export * from "./a.js"; export * as more from "./b.js";',
      "src/a.ts": entity("Author"),
      "src/b.ts": entity("Bio"),
    },
    { options: { declaration: true } },
  );
  expect(library.inlaid("build"), 0, CLEAN);
  const project = projectOf({
    "node_modules/people/package.json": { name: "people", exports: "./out/index.js" },
    "src/book.ts": `import type { Author } from "people";\n${entity("Book", "@ManyToOne author?: Author;").replace("Id }", "Id, ManyToOne }")}`,
  });
  fs.cpSync(library.path("out"), project.path("node_modules/people/out"), { recursive: true });
  expect(project.generate(), 0, /^Wrote/);
  assert.match(project.read(OUT), /import \{ Author, more as Bio \} from "people";/);
  expect(project.inlaid("build"), 0, CLEAN);
});

test("imports are written as the project writes its own", () => {
  const options = { module: "preserve", noEmit: true, allowImportingTsExtensions: true };
  const project = projectOf({ "src/book.ts": entity("Book") }, { options });
  for (const extension of ["", ".ts"]) {
    project.write({ "src/main.ts": `export * from "./book${extension}";` });
    expect(project.generate(), 0, /^Wrote/);
    assert.ok(project.read(OUT).includes(`from "../book${extension}";`));
  }
});

test("what cannot be done is refused, and nothing is written", () => {
  const project = projectOf({ "src/book.ts": entity("Book").replace("export ", "") }, { plugin: {} });
  expect(project.generate(), 2, /Name the database with --dialect/);
  expect(project.generate("--dialect", "mysql"), 1, /cannot be imported.*\n {2}src.book\.ts\(2,15\): Book/);
  expect(project.inlaid("generate", "--out", "src/book.ts"), 2, /was not written by "inlaid generate"/);
  expect(project.inlaid("generate", "--out", "a.d.ts"), 2, /--out takes a \.ts/);
  project.write({ "src/book.ts": entity("Book").replace("@Id", "") });
  expect(project.generate("--dialect", "mysql"), 1, /error/);
  assert.equal(project.exists(OUT), false);
});

test("--watch follows the mapping, through its errors", async () => {
  const project = projectOf({ "src/book.ts": entity("Book") });
  const args = ["node_modules/inlaid/dist/cjs/cli/main.js", "generate", "--out", OUT, "--watch"];
  const child = spawn(process.execPath, args, { cwd: project.dir, env: ENV });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  try {
    await until(() => output.includes("Watching"));
    project.write({ "src/book.ts": entity("Book").replace("@Id", "") });
    await until(() => output.includes("is left as it is"));
    project.write({ "src/book.ts": entity("Book"), "src/more/author.ts": entity("Author") });
    await until(() => project.read(OUT).includes("import { Author }"));
  } finally {
    child.kill();
  }
});

test("a class inside an exported one is not taken for that", () => {
  const inner = entity("Book").replace(
    /@Entity export (.*)/,
    "export class Shelf { static make() { @Entity $1 return Book; } }",
  );
  expect(projectOf({ "src/book.ts": inner }).generate(), 1, /cannot be imported.*\n.*: Book/);
});

test.run();
