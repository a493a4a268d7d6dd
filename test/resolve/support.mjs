import * as assert from "uvu/assert";
import * as inlaid from "../../dist/cjs/runtime/index.js";
import { analyseSources } from "../support/analyse.mjs";

export const IMPORTS = `import { ${Object.keys(inlaid).filter((name) => /^[A-Z]|Of$/.test(name))} } from "inlaid";\n`;

/** Analyses one file that has everything from inlaid in scope. */
export function analyse(source, options) {
  return analyseSources({ "model.ts": IMPORTS + source }, options);
}

/** The mappings of a model that has no diagnostic, by class name. */
export function mappings(source, options) {
  const { classes, diagnostics } = analyse(source, options);
  assert.equal(
    diagnostics.map(({ message }) => message),
    [],
  );
  return byName(classes);
}

/** The mappings of a model that has no error, and the codes of its warnings. */
export function warned(source, options) {
  const { classes, diagnostics } = analyse(source, options);
  assert.equal(
    diagnostics.flatMap(({ severity, message }) => (severity === "error" ? message : [])),
    [],
  );
  return { codes: diagnostics.map(({ code }) => code), mappings: byName(classes) };
}

function byName(classes) {
  return Object.fromEntries([...classes.values()].map(({ declaration, mapping }) => [declaration.name, mapping]));
}

export function attribute(mapping, path) {
  return path
    .split(".")
    .reduce((owner, name) => (owner.element ?? owner).attributes.find((each) => each.name === name), mapping);
}

export function column(mapping, path) {
  return attribute(mapping, path).column;
}

export function names(columns) {
  return columns.map(({ name }) => name);
}

/**
 * Defines a test of one mistake. In `source`, `«wrong¦right»` is text that differs between the broken model and its
 * near miss, and `‹…›` is where the one diagnostic must sit, if that is not the whole of `wrong`.
 */
export function mistakes(test) {
  return (code, message, source, options) => {
    test(`${code} ${message}`, () => {
      const marked = source.includes("‹")
        ? source.replace(/«(.*?)¦.*?»/gs, "$1")
        : source.replace(/«(.*?)¦.*?»/gs, "‹$1›");
      const text = marked.replace(/[‹›]/g, "");
      const { diagnostics, classes } = analyse(text, options);
      const found = diagnostics.map(({ code, at }) => ({
        code,
        on: text.slice(at.start - IMPORTS.length, at.end - IMPORTS.length),
        offset: at.start - IMPORTS.length,
      }));
      assert.equal(
        found,
        [{ code, on: /‹(.*)›/s.exec(marked)[1], offset: marked.indexOf("‹") }],
        diagnostics.map((each) => each.message).join("\n"),
      );
      assert.ok(diagnostics[0].message.includes(message), diagnostics[0].message);

      const broken = [...classes.values()].some(({ mapping }) => mapping.kind === "broken");
      if (diagnostics[0].severity === "warning") assert.not.ok(broken, "a warning leaves the mappings whole");
      else if (![77301, 77306, 77706].includes(code) && text.includes("@Entity"))
        assert.ok(broken, "an error withholds a mapping");
      mappings(source.replace(/«.*?¦(.*?)»/gs, "$1").replace(/[‹›]/g, ""), options);
    });
  };
}
