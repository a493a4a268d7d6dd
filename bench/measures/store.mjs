// The same work through each library, on a PostgreSQL server.
import assert from "node:assert";
import fs from "node:fs";
import path from "node:path";
import { bare, drizzle, inlaid, mikroOrm, typeorm } from "../contenders/index.mjs";
import { runSql, withDatabase } from "../databases.mjs";
import { compileIn, writeProject } from "../projects.mjs";
import { bar, table } from "../report.mjs";
import { interleave, probe } from "../sampling.mjs";

const SOURCES = { bare, inlaid, typeorm, "mikro-orm": mikroOrm, drizzle };
const WORKLOADS = {
  find: "2,000 finds by id",
  page: "100 pages with includes",
  insert: "10,000 inserts",
  update: "5,000 updates",
  read: "100,000 rows read",
};
const read = (name) => fs.readFileSync(path.join(import.meta.dirname, "../store", name), "utf8");

export async function store({ rounds, postgres }) {
  if (!postgres) {
    console.log("\nThe measure `store` needs --postgres URL, a server on which it may create a database.");
    return;
  }
  const found = await withDatabase(postgres, async (url) => {
    const cases = Object.entries(SOURCES).map(([file, contender]) => {
      const dir = writeProject(`store ${file}`, { "main.ts": read(`${file}.ts`) }, contender.compilerOptions);
      compileIn(dir, "--noCheck");
      return [contender === bare ? "By hand" : contender.name, () => probe("store", path.join(dir, "js/main.js"), url)];
    });
    await runSql(url, read("schema.sql"));
    return interleave(Math.min(rounds, 3), Object.fromEntries(cases));
  });

  const { "By hand": floor, inlaid: ours, ...peers } = found;
  for (const [contender, { digest }] of Object.entries(found))
    assert.equal(digest, floor.digest, `${contender} gives other results`);
  table(
    "PostgreSQL, ms",
    ["", ...Object.keys(found)],
    Object.entries(WORKLOADS).map(([key, label]) => [label, ...Object.values(found).map((times) => times[key])]),
  );
  for (const [key, label] of Object.entries(WORKLOADS)) {
    bar(`${label}, over code by hand`, ours[key] / floor[key], { most: 1.2 });
    bar(
      `${label}: fastest peer over inlaid`,
      Math.min(...Object.values(peers).map((times) => times[key])) / ours[key],
      { least: 1 },
    );
  }
}
