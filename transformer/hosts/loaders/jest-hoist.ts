// Jest leaves it to a transformer to run `jest.mock` before the imports that it is about.
import MagicString from "magic-string";
import type { Transpiler } from "../compilers/compiler.js";
import type { Step } from "./compile.js";
import type { Input } from "./project.js";

const METHODS = String.raw`\s*\.\s*(?:mock|unmock|deepUnmock|enableAutomock|disableAutomock)\b`;
const IMPORTS_GLOBALS = /^import\b[^"']*["']@jest\/globals["']/;

/** The input with those of its top-level statements first, if it has any. */
export function hoistMocks(transpiler: Transpiler, { file, code }: Input): Step | undefined {
  if (!new RegExp(METHODS).test(code)) return undefined;
  const statements = transpiler
    .statementsOf(file, code)
    .map((span) => ({ ...span, text: code.slice(span.start, span.end) }));
  const imports = statements.filter(({ text }) => IMPORTS_GLOBALS.test(text));
  const names = imports.flatMap(({ text }) => {
    const [, renamed, namespace] = /\bjest\s+as\s+(\w+)|\*\s*as\s+(\w+)/.exec(text) ?? [];
    return renamed ?? (namespace ? String.raw`${namespace}\s*\.\s*jest` : []);
  });
  const call = new RegExp(`^(?:${["jest", ...names].join("|")})${METHODS}`);
  const calls = statements.filter(({ text }) => call.test(text));
  if (calls.length === 0) return undefined;

  const hoisted = [...imports, ...calls];
  // Those that are in their place already stay, and the others go before the first statement that is not.
  const settled = statements.findIndex((statement, index) => statement !== hoisted[index]);
  const first = statements[settled];
  if (!first) return undefined;
  const output = new MagicString(code);
  for (const { start, end } of hoisted.slice(settled)) output.appendLeft(end, ";").move(start, end, first.start);
  return { code: output.toString(), map: output.generateDecodedMap({ hires: true, source: file }) };
}
