// Which files a rebuild emits, and edits that are outside the project's own sources.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { closeWatches, codes, config, GLOBALS, openProject } from "../../../plugin/command.mjs";
import { ormXml } from "../../../support/hosts.mjs";
import { changes, filesOf, START } from "./edits.mjs";

const ORM = 'import * as orm from "inlaid";\n';
const INCREMENTAL = { incremental: true };

test("a rebuild emits the edited file and those whose mapping changed, and no other", () => {
  // With declarations, the compiler knows each file's signature from the first build on.
  const options = { incremental: true, declaration: true };
  const project = openProject(filesOf(START, options));
  let state = START;
  function emittedAfter(edit) {
    project.write(changes(state, (state = { ...state, ...edit }), options));
    const { output, emitted } = project.tsc();
    assert.is(output, "");
    return emitted.map((file) => file.slice("out/".length, -".js".length)).sort();
  }
  emittedAfter({});
  assert.equal(emittedAfter({}), []);
  assert.equal(emittedAfter({ constant: "TWO" }), ["named", "names"]);
  assert.equal(emittedAfter({ embedded: "TOWN" }), ["address", "holder"]);
  assert.equal(emittedAfter({ subclass: true }), ["child", "single"]);
  assert.equal(emittedAfter({ xmlTable: "XB" }), ["heir", "plain"]);
  project.write({ "orm.xml": `${project.read("orm.xml")}<!-- a comment -->` });
  assert.equal(emittedAfter({}), []);
  project.write({ "src/root.ts": `// A comment.\n${project.read("src/root.ts")}` });
  assert.equal(emittedAfter({}), ["root"]);
});

test("without declarations, a new mapping does not reach the files that only import the class", () => {
  const entity = (table) => ({
    "src/a.ts": `${ORM} @orm.Entity @orm.Table("${table}") export class A { @orm.Id id = 1 }`,
  });
  const user = { "src/user.ts": 'import { A } from "./a"; new A();' };
  const project = openProject({ "tsconfig.json": config(INCREMENTAL), ...user });
  // The compiler emits a file's importers at its first edit, whatever that is.
  const emitted = ["X", "Y", "Z"].map((table) => project.write(entity(table)) ?? project.tsc().emitted);
  assert.equal(emitted.at(-1), ["out/a.js"]);
});

for (const options of [{}, INCREMENTAL, { ...INCREMENTAL, noCheck: true }]) {
  test(`--build sees each edit of a mapping file that at first changed nothing: ${JSON.stringify(options)}`, () => {
    const source = { "src/a.ts": `${ORM} @orm.Entity export class A { @orm.Id id = 1 }` };
    const project = openProject({ "tsconfig.json": config(options), ...source });
    assert.is(project.tsc("-b").status, 0);
    project.write({ "tsconfig.json": config(options, { mappingFiles: ["orm.xml"] }), "orm.xml": ormXml("") });
    assert.is(project.tsc("-b").output, "");
    for (const table of ["FIRST", "SECOND"]) {
      project.write({ "orm.xml": ormXml(`<entity class="A"><table name="${table}"/></entity>`) });
      assert.is(project.tsc("-b").output, "");
      assert.match(project.read("out/a.js"), `"${table}"`);
    }
  });
}

/** Three projects, each of which refers to the one before it alone. */
function chain() {
  const part = (name, references, source) => ({
    [`${name}/tsconfig.json`]: { ...config({ composite: true }), references: references.map((path) => ({ path })) },
    [`${name}/src/globals.d.ts`]: GLOBALS,
    [`${name}/src/index.ts`]: ORM + source,
  });
  const project = openProject({
    ...part("a", [], ""),
    ...part("b", ["../a"], 'export * from "../../a/src/index";'),
    ...part("c", ["../b"], 'import { Base } from "../../b/src/index"; @orm.Entity export class C extends Base {}'),
  });
  const rename = (column) =>
    project.write({
      "a/src/index.ts": `${ORM} @orm.MappedSuperclass export class Base { @orm.Id @orm.Column("${column}") id = 1 }`,
    });
  rename("START");
  return { project, rename, has: (column) => project.read("c/out/index.js").includes(`"${column}"`) };
}

test("--build carries an edit through a project that does not change", () => {
  const { project, rename, has } = chain();
  for (const column of ["FIRST", "SECOND", "THIRD"]) {
    rename(column);
    assert.is(project.tsc("-b", "c").output, "");
    assert.ok(has(column), column);
  }
});

test("--build --watch does too", async () => {
  const { project, rename, has } = chain();
  const watch = project.watch("-b", "c");
  await watch.build();
  for (const column of ["FIRST", "SECOND"]) {
    rename(column);
    assert.equal(codes((await watch.build(() => has(column))).output), []);
  }
});

test("--build sees a new release of a package whose class is extended", () => {
  const library = openProject({ "tsconfig.json": config({ declaration: true }) });
  const project = openProject({
    "tsconfig.json": config(INCREMENTAL),
    "node_modules/base/package.json": { name: "base" },
    "src/a.ts": `${ORM} import { Base, stamped } from "base"; @orm.Entity export class A extends stamped(Base) {}`,
  });
  for (const column of ["FIRST", "SECOND"]) {
    library.write({
      "src/index.ts": `${ORM} @orm.MappedSuperclass export class Base { @orm.Id @orm.Column("${column}") id = 1 }
        export function stamped<T extends new (...args: any[]) => object>(base: T) {
          @orm.MappedSuperclass class Stamped extends base { @orm.Column("${column}_AT") at = 1 }
          return Stamped;
        }`,
    });
    assert.is(library.tsc().output, "");
    assert.match(library.read("out/index.d.ts"), /\ntype \$inlaid = "[^"]+";\nexport \{\};\n$/);
    project.write({ "node_modules/base/index.d.ts": library.read("out/index.d.ts") });
    assert.is(project.tsc("-b").output, "");
    assert.match(project.read("out/a.js"), new RegExp(`"${column}".*"${column}_AT"`));
  }
});

test("a watch sees a mapping file appear, break and mend", async () => {
  const project = openProject({
    "tsconfig.json": config({}, { mappingFiles: ["orm.xml"] }),
    "src/a.ts": "export class A { id = 1 }",
  });
  const watch = project.watch();
  assert.match((await watch.build()).output, "error TS77201");
  project.write({ "orm.xml": ormXml("<entity") });
  assert.match(
    (await watch.build((output) => !output.includes("TS77201"))).output,
    /^orm\.xml\(\d+,\d+\): error TS77202/m,
  );
  project.write({ "orm.xml": ormXml('<entity class="A"><attributes><id name="id"/></attributes></entity>') });
  await watch.build((output) => output.includes("Found 0 errors"));
  assert.match(project.read("out/a.js"), /kind: .entity/);
});

test.after.each(closeWatches);
test.run();
