// Writes a build's output and remembers it: in memory for watch mode, and for an incremental project in place of the
// compiler's .tsbuildinfo. One left by tsc would describe output that is gone, and tsc takes ours for another version's.
import fs from "node:fs";
import path from "node:path";
import type { Diagnostic } from "../../model/diagnostics.js";
import { readConfigText } from "../../read/tsconfig.js";
import { digest, stampOf } from "../changes/stamps.js";
import type { Output } from "../compilers/compiler.js";
import type { ProjectState } from "../workspace/workspace.js";

/** By path. */
type WrittenFiles = Readonly<Record<string, { readonly source: string | undefined; readonly stamp: string }>>;

export interface BuildRecord {
  readonly tsconfig: string;
  /** Of everything that the build read. Empty when it had errors. */
  readonly digest: string;
  readonly outputs: WrittenFiles;
}

const FORMAT = "inlaid-1";

/** The compiler's own code for a file that cannot be written. */
const CANNOT_WRITE = 5033;

export function digestOf(state: ProjectState): string {
  // The stamp of this file stands for the installed inlaid.
  return digest([stampOf(__filename), state.compilerVersion, [...state.inputs]]);
}

export function isUpToDate(record: BuildRecord | undefined, current: string): boolean {
  return (
    record?.digest === current && Object.entries(record.outputs).every(([file, { stamp }]) => stampOf(file) === stamp)
  );
}

export function readRecord(file: string | undefined, tsconfig: string): BuildRecord | undefined {
  try {
    const saved = file && JSON.parse(readConfigText(file));
    return saved?.version === FORMAT && saved.record.tsconfig === tsconfig ? saved.record : undefined;
  } catch {
    return undefined;
  }
}

export function saveRecord(file: string, record: BuildRecord): Diagnostic[] {
  const text = JSON.stringify({ version: FORMAT, record });
  return holds(file, text) ? [] : write(file, text);
}

/** Writes the outputs that differ from what is on disk, and removes the untouched outputs of deleted sources. */
export function writeOutputs(
  outputs: readonly Output[],
  earlier: WrittenFiles,
): { readonly files: WrittenFiles; readonly changed: number; readonly diagnostics: readonly Diagnostic[] } {
  const changed = outputs.filter((output) => !holds(output.path, output.text));
  const diagnostics = changed.flatMap((output) => write(output.path, output.text));
  const files = Object.fromEntries(outputs.map(({ path, source }) => [path, { source, stamp: stampOf(path) }]));
  for (const [file, { source, stamp }] of Object.entries(earlier)) {
    const orphaned = !Object.hasOwn(files, file) && source !== undefined && !fs.existsSync(source);
    if (orphaned && stampOf(file) === stamp) fs.rmSync(file, { force: true });
  }
  return { files, changed: changed.length, diagnostics };
}

/** Leaving an equal file alone spares the projects and watchers downstream a rebuild. */
function holds(file: string, text: string): boolean {
  try {
    return fs.readFileSync(file, "utf8") === text;
  } catch {
    return false;
  }
}

function write(file: string, text: string): Diagnostic[] {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
    return [];
  } catch (error) {
    const message = `Could not write file '${file}': ${(error as Error).message}.`;
    return [{ code: CANNOT_WRITE, severity: "error", message, at: { file: "", start: 0, end: 0 }, related: [] }];
  }
}
