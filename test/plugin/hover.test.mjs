// The texts of hovers. test/slow/hosts/plugin/editor shows them through tsserver.
import { createRequire } from "node:module";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { programOf, root } from "../support/analyse.mjs";

const require = createRequire(import.meta.url);
const { Compilation } = require("../../dist/cjs/transformer/hosts/plugin/compilation.js");
const { describeDeclaration } = require("../../dist/cjs/transformer/hosts/plugin/hover.js");

const TEXT = `import * as o from "inlaid";
  @o.Converter({ autoApply: true }) class Switches {
    convertToDatabaseColumn(on: boolean): number { return +on }
    convertToEntityAttribute(bit: number): boolean { return bit === 1 }
  }
  class Audit { @o.PrePersist note(_: object) {} }
  @o.Entity @o.EntityListeners(() => Audit) class Lamp {
    @o.Id id = 1;
    lit = true;
    @o.ColumnDefault("'E27'") socket = "";
    @o.Column({ array: true, length: 9 }) tags: string[] = [];
    @o.Formula("id * 2") twice = 0;
  }
  @o.Entity @o.Immutable({ view: true }) class Stock { @o.Id id = 1 }`;

test("says what a converter, a listener, a view and each kind of column are", () => {
  const { analysis } = new Compilation(require("typescript"), programOf({ "a.ts": TEXT }, { lib: ["es5"] }), {});
  assert.equal(analysis.diagnostics, []);
  for (const [name, expected] of Object.entries({
    Switches: /^Converter: /,
    Audit: /^Listener: /,
    Stock: /^View `Stock`/,
    lit: /^Column `Lamp\.lit` .*, through `Switches`$/,
    socket: /^Column `Lamp\.socket` `varchar\(255\)`, default `'E27'`$/,
    tags: /^Column `Lamp\.tags` `varchar\(9\)\[\]`$/,
    twice: /^Formula `id \* 2`$/,
  })) {
    assert.match(describeDeclaration(analysis, `${root}/a.ts`, TEXT.indexOf(name)), expected);
  }
});

test.run();
