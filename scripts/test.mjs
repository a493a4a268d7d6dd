// Runs each test file in a uvu process of its own, one per core, and adds up uvu's totals.
// Arguments keep only the files whose path contains one of them. A file in test/slow runs only when an argument
// that names it has "slow" in it, as in "slow" or "slow/hosts/next".
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const filters = process.argv.slice(2);

function isWanted(file) {
  const isSlow = file.startsWith("test/slow/");
  if (filters.length === 0) return !isSlow;
  return filters.some((part) => file.includes(part) && (!isSlow || part.includes("slow")));
}

const queue = fs
  .readdirSync("test", { recursive: true })
  .map((file) => `test/${file.replaceAll(path.sep, "/")}`)
  .filter((file) => file.endsWith(".test.mjs") && isWanted(file))
  .sort();

function runFile(file) {
  return new Promise((resolve) => {
    const uvu = ["node_modules/uvu/bin.js", path.dirname(file), `^${path.basename(file)}$`];
    const child = spawn(process.execPath, uvu, { stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text) => (output += text));
    child.on("close", (status) => resolve({ status, output: stripVTControlCharacters(output) }));
  });
}

let passed = 0;
let failed = 0;
async function work() {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const started = Date.now();
    const { status, output } = await runFile(file);
    const count = (label) => Number(output.match(new RegExp(`^\\s*${label}:\\s+(\\d+)`, "m"))?.[1] ?? 0);
    const [total, good] = [count("Total"), count("Passed")];
    // uvu exits with 0 when it finds no test, and prints no totals when a file crashes: each counts as a failure.
    const bad = Math.max(total - good, status === 0 && total > 0 ? 0 : 1);
    passed += good;
    failed += bad;
    if (bad) console.log(output);
    console.log(`${bad ? "FAIL" : "ok  "} ${file} (${good}/${total}, ${((Date.now() - started) / 1000).toFixed(1)} s)`);
  }
}

await Promise.all(Array.from({ length: os.availableParallelism() }, work));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed || !passed ? 1 : 0;
