// npm run build && node --expose-gc bench/queries.mjs [stream|generate]
// What streaming holds in memory, and what the generated file adds to a type check. It uses the tests' databases and
// compiler, and gives processor time, which a busy machine disturbs least.
import { schemaSql } from "../dist/esm/schema/index.js";
import { createStore } from "../dist/esm/store/index.js";
import { loadModel } from "../test/support/compile.mjs";
import { DATABASES, withDatabase } from "../test/support/databases.mjs";
import { createProject, tsconfig } from "../test/support/project.mjs";
import { inlaid } from "./contenders/inlaid.mjs";
import { entitiesOf } from "./model.mjs";
import { interleave } from "./sampling.mjs";

const ROWS = 1_000_000;
const SERIES = {
  postgres: `generate_series(1, ${ROWS}) as numbers(seq)`,
  mysql: `seq_1_to_${ROWS}`,
  sqlite: `(with recursive s(seq) as (select 1 union all select seq + 1 from s where seq < ${ROWS}) select seq from s)`,
};

function liveHeap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

async function stream() {
  const { Row } = loadModel({
    "row.ts": `import { Column, Entity, Id, Table } from "inlaid";
      @Entity @Table("streamed") export class Row { @Id @Column({ type: "int" }) id!: number; name!: string; amount!: number }`,
  });
  for (const database of DATABASES.filter(({ name }) => name !== "PGlite")) {
    await withDatabase(database, schemaSql([Row], database.dialect), async ({ db, dialect, query }) => {
      await query(`insert into streamed (id, name, amount) select seq, 'a name', seq % 97 from ${SERIES[dialect]}`);
      const store = createStore(db, { entities: [Row], dialect });
      for (const orderBy of [undefined, { amount: "asc" }]) {
        const before = liveHeap();
        const growth = [];
        let count = 0;
        for await (const _ of store.stream(Row, { orderBy }))
          if (++count % (ROWS / 4) === 0) growth.push((liveHeap() - before).toFixed(1));
        const order = orderBy ? "an unindexed column" : "id";
        console.log(`${database.name}, by ${order}: ${count} rows, heap at each quarter +${growth.join(", ")} MB`);
      }
    });
  }
}

async function generate() {
  const config = tsconfig({ noEmit: true }, { transform: "inlaid/transformer", dialect: "postgres" });
  const project = createProject({
    ...Object.fromEntries(entitiesOf(1000).map((entity) => [`src/${entity.name}.ts`, inlaid.source(entity)])),
    "tsconfig.json": config,
    "without.json": { ...config, exclude: ["src/database.ts"] },
    "time.cjs": 'process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())));',
  });
  project.inlaid("generate", "--out", "src/database.ts");
  const check = (name) => () => {
    const { stderr } = project.node("--opt", "-r", "./time.cjs", "node_modules/typescript/bin/tsc", "-p", name);
    const { user, system } = JSON.parse(stderr);
    return { seconds: (user + system) / 1e6 };
  };
  const found = await interleave(3, { without: check("without.json"), with: check("tsconfig.json") });
  const [a, b] = [found.without.seconds, found.with.seconds];
  console.log(`tsc on 1,000 entities: ${a.toFixed(2)} s, and ${b.toFixed(2)} s with the file (${(b / a).toFixed(2)}×)`);
}

for (const measure of [stream, generate]) if ([undefined, measure.name].includes(process.argv[2])) await measure();
