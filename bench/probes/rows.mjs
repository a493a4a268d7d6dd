// Reads a whole table.
import assert from "node:assert";
import { pathToFileURL } from "node:url";
import { RUNS, settled } from "../sampling.mjs";
import { peakMemory } from "./memory.mjs";

const [bundle, database, count, lastDate] = process.argv.slice(2);
const { entities, start, rows } = await import(pathToFileURL(bundle));
await start(database);

async function read() {
  globalThis.gc();
  const started = performance.now();
  const found = await rows(entities[0]);
  const time = performance.now() - started;
  assert.equal(found.length, count);
  const { created, active } = found.at(-1);
  assert.deepStrictEqual([created.toISOString(), active], [lastDate, true]);
  return time;
}

const runs = [];
while (runs.length < RUNS) runs.push(await read());
console.log(JSON.stringify({ time: settled(runs), peak: peakMemory() }));
process.exit();
