// Keeps the compiler's source maps true where inlaid edits text before or after emit.
import type MagicString from "magic-string";
import type { InsertedLine } from "../../emit/text-declarations.js";
import type { Output } from "./compiler.js";

interface SourceMap {
  readonly names: readonly string[];
  readonly mappings: string;
  readonly sourcesContent?: readonly string[];
}

// The package's CommonJS typings have a syntax error.
const remapping: (chain: readonly object[], load: () => null) => SourceMap = require("@jridgewell/remapping");

const INLINE_MAP = /(?<=\n\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]*(?=\s*$)/;

/** One map for several steps, whose maps are given from the last to the first. */
export function chain(maps: readonly object[]): SourceMap {
  return remapping(maps, () => null);
}

/** Compiled code without the comment that names its source map. */
export function withoutMapComment(code: string): string {
  return code.replace(/\/\/# sourceMappingURL=.*\s*$/, "");
}

export function withInlineMap(code: string, map: object): string {
  const encoded = Buffer.from(JSON.stringify(map)).toString("base64");
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${encoded}\n`;
}

/** An output of a rewritten file, in which any source map leads back to the text that the user wrote. */
export function mapToOriginal(output: Output, edits: MagicString): Output {
  if (output.path.endsWith(".map")) return { ...output, text: compose(output.text, edits) };
  const text = output.text.replace(INLINE_MAP, (encoded) =>
    Buffer.from(compose(Buffer.from(encoded, "base64").toString(), edits)).toString("base64"),
  );
  return { ...output, text };
}

function compose(json: string, edits: MagicString): string {
  const emitted: SourceMap = JSON.parse(json);
  const { mappings: inner } = edits.generateDecodedMap({ hires: true });
  const { mappings, names } = chain([emitted, { version: 3, names: [], sources: ["original"], mappings: inner }]);
  // The rest, such as `sources` and `sourceRoot`, stays as the compiler wrote it.
  return JSON.stringify({ ...emitted, names, mappings, sourcesContent: emitted.sourcesContent && [edits.original] });
}

/** An output and its source map, if it has one, with whole lines added that map to nothing. */
export function insertLines(output: Output, map: Output | undefined, lines: readonly InsertedLine[]): Output[] {
  const newLine = output.text.includes("\r\n") ? "\r\n" : "\n";
  const texts = output.text.split(/(?<=\n)/);
  const parsed: SourceMap | undefined = map && JSON.parse(map.text);
  const groups = parsed?.mappings.split(";") ?? [];
  for (const { before, text } of lines.toReversed().sort((a, b) => b.before - a.before)) {
    texts.splice(before, 0, text + newLine);
    if (before < groups.length) groups.splice(before, 0, "");
  }
  const changed = { ...output, text: texts.join("") };
  return map ? [changed, { ...map, text: JSON.stringify({ ...parsed, mappings: groups.join(";") }) }] : [changed];
}
