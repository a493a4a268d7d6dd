// TypeScript 7 talks to its compiler through Node's internals, which Bun lacks. So there Node reads the project.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { isFile, resolveModule } from "../../../read/tsconfig.js";
import { ProjectError } from "../../compilers/compiler.js";
import type { Snapshot } from "./snapshot.js";

const SCRIPT = "process.stdout.write(JSON.stringify(require(process.argv[1]).takeSnapshot(process.argv[2])))";

export function takeUnderBun(tsconfig: string): Snapshot {
  const entry = require.resolve("./take.js");
  const manifest = resolveModule("typescript/package.json", tsconfig);
  const isNative = manifest !== undefined && Number.parseInt(require(manifest).version, 10) >= 7;
  const node = isNative && findNode();
  // Without Node, the snapshot has the error that says what to do.
  if (!node) return (require(entry) as typeof import("./take.js")).takeSnapshot(tsconfig);
  const { status, stdout, stderr, error } = spawnSync(node, ["-e", SCRIPT, entry, tsconfig], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new ProjectError(`${node} could not read ${tsconfig}: ${error?.message ?? stderr}`);
  return JSON.parse(stdout);
}

/** `bun --bun` puts a link to itself on the path, under Node's name. */
function findNode(): string | undefined {
  const name = process.platform === "win32" ? "node.exe" : "node";
  const candidates = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name));
  const own = fs.statSync(process.execPath);
  return candidates.find((file) => isFile(file) && fs.statSync(file).ino !== own.ino);
}
