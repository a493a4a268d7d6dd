// `inlaid build` against ts-patch: the same files, messages and exit codes.
import { SourceMap } from "node:module";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CASES } from "../../../conformance/cases.mjs";
import { openProject } from "../../../plugin/command.mjs";
import { magazineModel, ormXml, projectOn } from "../../../support/hosts.mjs";
import { PLUGIN, readFolder, tsconfig } from "../../../support/project.mjs";

const EVERYTHING = { declaration: true, declarationMap: true, sourceMap: true };
const IMPORTS = 'import { Column, Entity, Id } from "inlaid";\n';

const patchedProject = (files) => openProject({ "src/globals.d.ts": null, ...files });

/** Builds the same files with tspc on TypeScript 6, and with `inlaid build` on some versions. */
function builds(files, versions = [7]) {
  const resultOf = (project, { status, output }) => ({
    project,
    status,
    output,
    out: readFolder(`${project.dir}/out`),
  });
  const patched = patchedProject(files);
  const projects = versions.map((version) => projectOn(version, files));
  const built = projects.map((project) => resultOf(project, project.inlaid("build")));
  const withoutSummary = (result) => ({
    ...result,
    output: result.output.replace(/^tsconfig\.json: mapped .*\n$/m, ""),
  });
  return [resultOf(patched, patched.tsc()), ...built.map(withoutSummary)];
}

function only(out, pattern) {
  return Object.fromEntries(Object.entries(out).filter(([name]) => pattern.test(name)));
}

/** The source line and column of the first `text` in an output. */
function origin(out, file, text) {
  const before = out[file].slice(0, out[file].indexOf(text)).split("\n");
  const entry = new SourceMap(JSON.parse(out[`${file}.map`])).findEntry(before.length - 1, before.at(-1).length);
  return [entry.originalSource, entry.originalLine, entry.originalColumn];
}

test("the magazine example comes out the same on TypeScript 5, 6 and 7", () => {
  const [patched, five, six, seven] = builds({ ...magazineModel(), "tsconfig.json": tsconfig(EVERYTHING) }, [5, 6, 7]);
  for (const { status, output, project } of [five, six, seven]) {
    assert.equal([status, output], [0, ""]);
    const printed = project.node("-p", 'require("inlaid").tableOf(require("./out/model.js").TrialSubscription).name');
    assert.is(printed.output, "SUB\n");
  }
  assert.equal(six.out, patched.out);
  for (const { out } of [five, seven]) {
    assert.equal(Object.keys(out), Object.keys(patched.out));
    assert.equal(only(out, /\.(?:js|ts)$/), only(patched.out, /\.(?:js|ts)$/));
    // Each compiler divides a line into segments in its own way.
    for (const file of ["magazine.js", "magazine.d.ts"]) {
      for (const text of ["isbn", "coverArticle", "publisher"]) {
        assert.equal(origin(out, file, text), origin(patched.out, file, text), `${text} in ${file}`);
      }
    }
  }
  const source = seven.project.read("src/magazine.ts").split("\n");
  const [, line, column] = origin(seven.out, "magazine.js", "publisher");
  assert.match(source[line].slice(column), /^publisher\?/);
});

test("every conformance case has the same mappings on TypeScript 7 as under ts-patch, from decorators and XML", () => {
  function solution(source, plugin) {
    const files = { "tsconfig.json": { files: [], references: CASES.map(({ name }) => ({ path: name })) } };
    for (const { name, read } of CASES) {
      const options = { composite: true, outDir: `../out/${name}`, tsBuildInfoFile: "info", noCheck: true };
      files[`${name}/tsconfig.json`] = tsconfig({ ...options, lib: ["es5", "es2015.collection"] }, plugin);
      files[`${name}/src/model.ts`] = read(source);
      files[`${name}/orm.xml`] = read("orm.xml");
    }
    return files;
  }
  const decorated = solution("model.ts", PLUGIN);
  const [patched, native] = [patchedProject(decorated), projectOn(7, decorated)];
  const fromXml = projectOn(7, solution("plain.ts", { ...PLUGIN, mappingFiles: ["orm.xml"] }));
  for (const { status, output } of [patched.tsc("-b"), native.inlaid("build"), fromXml.inlaid("build")]) {
    assert.is(status, 0, output);
  }
  for (const { name, expected } of CASES) {
    const mappings = (project) => project.read(`out/${name}/model.js`).match(/(?<=return \{ format: ).*/g);
    assert.ok(mappings(patched).length >= Object.keys(expected.entities).length, name);
    for (const project of [native, fromXml]) assert.equal(mappings(project), mappings(patched), name);
  }
  assert.equal(readFolder(native.path("out")), readFolder(`${patched.dir}/out`));
});

const AWKWARD = {
  "src/names.ts":
    'export const NAME = "N"; export const kept = 1; export interface Shape { a: 1 } const d = "D"; export default d;',
  "src/other.ts": "export const other = (..._: any[]): any => undefined;",
  "src/imports.ts": `// A header.
import * as orm from "inlaid";
import fallback, {
  NAME,
  kept as stays,
  type Shape,
} from "./names.js";

/** The documentation. */
@orm.Entity(NAME)
export class Imports {
  /** An id. */
  @orm.Id
  id = stays; // trailing
  @orm.Column(fallback) @orm.Lob text?: string;
  @orm.Transient shape?: Shape;
}
// The end.
`,
  "src/terse.ts": `${IMPORTS}export@Entity class Terse{@Id id=1
@Column("Q") ["quoted"]="x"
@Column("G") get got(){return 1}}
export default @Entity("Anon") class { @Id id!: number }`,
  "src/nested.ts": `${IMPORTS}export namespace A.B { @Entity export class Deep { @Id id!: number } }
export namespace A.B { export interface Deep2 { x?: number } @Entity export class Deep2 { @Id id!: number } }
export function make(): unknown { @Entity class Local { @Id id!: number } return Local; }
@Entity class Hidden { @Id id!: number; constructor(public p: string) {} }
export const hidden: unknown = Hidden;`,
  "src/unicode.ts": `\ufeff${IMPORTS}const s = "é😀";\r\n@Entity("Ü") export class Uni {\r\n  note = s; @Id id!: number;\r\n}\r\n`,
  "src/mixed.ts": `${IMPORTS}import { other } from "./other.js";
@other @Entity export class Mixed { @Id @other id!: number; }`,
  "src/mixin.ts": `import { Column, MappedSuperclass } from "inlaid";
export function Stamped<B extends new (...args: any[]) => object>(Base: B) {
  @MappedSuperclass class Stamp extends Base { @Column("AT") at?: Date; }
  return Stamp;
}`,
};

for (const [name, options] of Object.entries({
  CommonJS: {},
  "ES modules with verbatim imports and legacy decorators": {
    module: "esnext",
    moduleResolution: "bundler",
    verbatimModuleSyntax: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    target: "es2020",
  },
})) {
  test(`awkward sources give the same code and declarations, as ${name}`, () => {
    const [patched, native] = builds({ ...AWKWARD, "tsconfig.json": tsconfig({ declaration: true, ...options }) });
    assert.equal([native.status, native.output], [patched.status, patched.output]);
    assert.is(patched.status, 0, patched.output);
    // Where another library's decorator stays, the two compilers lower it differently by themselves.
    const code = (out) => ({
      ...out,
      "mixed.js": out["mixed.js"].match(/JSON\.parse\(.*\)|other_js_1\.other|\bother\b/g),
    });
    assert.equal(code(native.out), code(patched.out));
  });
}

const KEYLESS = { "src/a.ts": `${IMPORTS}/* é😀 */ @Entity export class Keyless { @Column name = ""; }` };
const FAILURES = {
  "errors in types, decorators and a mapping file": [
    {
      ...KEYLESS,
      "src/b.ts": `${IMPORTS}@Entity export class B { @Id @Column({ nmae: "x" }) id: number = "1"; }`,
      "src/c.ts": `${IMPORTS}import { Gone } from "./gone.js";\n@Entity export class C extends Gone { @Id id!: number; }`,
      "orm.xml": ormXml('<entity class="Missing"/>'),
    },
    { plugins: [{ ...PLUGIN, mappingFiles: ["orm.xml"] }] },
  ],
  "a mapping error under noEmit": [KEYLESS, { noEmit: true }],
  "a misspelt option under noEmitOnError": [KEYLESS, { noEmitOnError: true, plugins: [{ ...PLUGIN, nameing: "jpa" }] }],
};

for (const [name, [files, options]] of Object.entries(FAILURES)) {
  test(`messages, exit code and files are the same for ${name}`, () => {
    const [patched, native] = builds({ ...files, "tsconfig.json": tsconfig(options) });
    assert.match(patched.output, /error TS77\d{3}/);
    assert.equal([native.output, native.status, native.out], [patched.output, patched.status, patched.out]);
  });
}

test.run();
