// The options of the plugin's entry, and TS77001.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ormXml } from "../support/hosts.mjs";
import { PLUGIN } from "../support/project.mjs";
import { config, openProject } from "./command.mjs";

const MODEL = { "src/a.ts": 'import * as orm from "inlaid"; @orm.Entity export class LineItem { @orm.Id id = 1 }' };

/** The options are on the second line of the tsconfig, from its first column. */
function withOptions(text) {
  const tsconfig = JSON.stringify(config({}, { placeholder: 0 })).replace('"placeholder":0', `\n${text}\n`);
  return openProject({ ...MODEL, "tsconfig.json": tsconfig, "orm.xml": ormXml("") });
}

const MISTAKES = [
  ['"nameing": "jpa"', 1, 'inlaid has no option "nameing". Did you mean "naming"?'],
  ['"transformprogram": true', 1, 'inlaid has no option "transformprogram". Did you mean "transformProgram"?'],
  ['"colour": 1', 1, 'inlaid has no option "colour". Its options are "mappingFiles", "naming"'],
  ['"naming": "snakecase"', 11, '"naming" must be "jpa" or "snake_case". Did you mean "snake_case"?'],
  ['"nullability": true', 16, '"nullability" must be "jpa" or "types".'],
  ['"dialect": "postgresql"', 12, '"dialect" must be "postgres", "mysql" or "sqlite". Did you mean "postgres"?'],
  ['"mappingFiles": "orm.xml"', 17, '"mappingFiles" must be a list'],
  ['"mappingFiles": [""]', 18, "Write a path here"],
  ['"severity": ["off"]', 13, '"severity" must be an object'],
  ['"severity": { "1": "off" }', 15, 'inlaid has no diagnostic "1".'],
  ['"severity": { "77601": "off" }', 15, "TS77601 is always an error"],
  ['"severity": { "empty-entity": "off" }', 15, '"severity" takes codes. Did you mean "77602"?'],
  ['"severity": { "77602": "warn" }', 24, 'A severity must be "error", "warning" or "off".'],
  ['"naming": "jpa", "naming": "snake_case"', 18, '"naming" is set twice'],
];

for (const [text, column, message] of MISTAKES) {
  test(`${text} is refused, and no mapping is emitted`, () => {
    const project = withOptions(text);
    const { status, output } = project.tsc();
    assert.ok(output.startsWith(`tsconfig.json(2,${column}): error TS77001: ${message}`), output);
    assert.equal([status, output.split("\n").length], [2, 2]);
    assert.match(project.read("out/a.js"), /kind: .broken/);
  });
}

test("every option is accepted, among comments", () => {
  const project = withOptions(`"naming": "snake_case", /* why */ "nullability": "types", "dialect": "mysql",
    "mappingFiles": ["./orm.xml", "\${configDir}/orm.xml"], "severity": { "77505": "error", "TS77602": "off" },`);
  assert.is(project.tsc().output, "");
  assert.match(project.read("out/a.js"), '"line_item"');
});

test("an inherited entry counts, with paths from the file that holds it", () => {
  const { compilerOptions, include } = config({}, { mappingFiles: ["orm.xml"] });
  const { plugins, ...own } = compilerOptions;
  const project = openProject({
    ...MODEL,
    "tsconfig.json": { extends: "./shared/base.json", compilerOptions: own, include },
    "shared/base.json": { compilerOptions: { plugins } },
    "shared/orm.xml": ormXml('<entity class="LineItem"><table name="SHARED"/></entity>'),
  });
  assert.is(project.tsc().output, "");
  assert.match(project.read("out/a.js"), '"SHARED"');
});

test("separate entries for the editor and the build, or one listed twice, emit one mapping", () => {
  const { name, ...build } = PLUGIN;
  const plugins = [{ name, naming: "snake_case" }, build, { transform: name }, { name: "another-plugin", other: 1 }];
  const project = openProject({ ...MODEL, "tsconfig.json": config({ plugins }) });
  assert.is(project.tsc().output, "");
  assert.match(project.read("out/a.js"), /static get \$inlaid.*line_item/s);
  assert.is(project.read("out/a.js").split("$inlaid").length, 2);
});

test.run();
