// Loads a bundle, starts its library on a SQLite file and reads a table of one row.
import assert from "node:assert";
import { pathToFileURL } from "node:url";

const [bundle, database] = process.argv.slice(2);
const started = performance.now();
const { entities, start, rows } = await import(pathToFileURL(bundle));
await start(database);
const found = await rows(entities[0]);
const time = performance.now() - started;
assert.equal(found.length, 1);
console.log(JSON.stringify({ time }));
process.exit();
