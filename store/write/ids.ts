// Ids that are known before the insert: from a sequence, from a table, or random.
import type { ColumnMapping, GeneratorMapping } from "../../runtime/mapping.js";
import { NEXT_VALUE } from "../../schema/layout/index.js";
import { compareText } from "../../schema/tables/names.js";
import { fail } from "../errors.js";
import { append } from "../groups.js";
import type { Basic, Instance, Model } from "../model/model.js";
import { awaitsValue, type Subject } from "../model/values.js";
import type { Session } from "../sql/session.js";
import type { Block, Scope } from "./scope.js";

type Counter = Extract<GeneratorMapping, { allocationSize: number }>;

const COUNTER = { type: "bigint", valueType: "bigint" } as ColumnMapping;

/** Sets a property of the id, with the embedded value that it is in if that is missing. */
export function assignId(scope: Scope, instance: Instance, { within, name }: Basic, value: unknown): void {
  let holder = instance;
  for (const embedded of within) {
    if (!holder[embedded.name]) scope.assign(holder, embedded.name, embedded.create());
    holder = holder[embedded.name] as Instance;
  }
  scope.assign(holder, name, value);
}

/** The property that the database is yet to fill when it inserts an object's row. */
export function awaitedIdentity({ entity, instance }: Subject): Basic | undefined {
  return entity.id.find(
    (leaf): leaf is Basic =>
      leaf.kind === "basic" && leaf.attribute.generator?.strategy === "IDENTITY" && awaitsValue(instance, leaf),
  );
}

export async function generateIds(scope: Scope, model: Model, subjects: readonly Subject[]): Promise<void> {
  const waiting = new Map<string, { instance: Instance; leaf: Basic }[]>();
  for (const { entity, instance } of subjects) {
    for (const leaf of entity.id) {
      if (leaf.kind !== "basic" || !awaitsValue(instance, leaf)) continue;
      const { generator } = leaf.attribute;
      if (generator?.strategy === "UUID") assignId(scope, instance, leaf, randomUuid());
      else if (generator && "allocationSize" in generator)
        append(waiting, nameOf(model, generator), { instance, leaf });
    }
  }
  // Writers that lock the counters in one order cannot deadlock over them.
  for (const [name, wanting] of [...waiting].sort(([a], [b]) => compareText(a, b))) {
    for (const [index, { instance, leaf }] of wanting.entries()) {
      let id = scope.takeId(name);
      if (id === undefined) {
        const blocks = await reserve(scope, model, leaf.attribute.generator as Counter, wanting.length - index);
        for (const block of blocks) scope.addBlock(name, block);
        id = scope.takeId(name);
      }
      assignId(scope, instance, leaf, leaf.column.decode(`${id}`));
    }
  }
}

function randomUuid(): string {
  return (globalThis as unknown as { crypto: { randomUUID(): string } }).crypto.randomUUID();
}

function nameOf({ names }: Model, counter: Counter): string {
  return counter.strategy === "SEQUENCE"
    ? names.table(counter.sequence)
    : `${names.table(counter.table)} ${names.column(counter.valueColumnName)} ${counter.pkColumnValue}`;
}

/** Reserves at least `count` ids. A table's row stays locked until the transaction ends, which keeps writers apart. */
async function reserve(scope: Scope, { names, dialect }: Model, counter: Counter, count: number): Promise<Block[]> {
  const { session } = scope;
  const blockCount = Math.ceil(count / counter.allocationSize);
  if (counter.strategy === "SEQUENCE" && dialect.schema.hasSequences)
    return drawBlocks(session, names.table(counter.sequence), counter.allocationSize, blockCount);

  // Spare ids would be handed out twice if their reservation were rolled back unseen.
  const size = scope.seesRollback ? blockCount * counter.allocationSize : count;
  const read = (column: string): string => `select ${dialect.select({ sql: column, mapping: COUNTER })} as counter`;
  if (counter.strategy === "SEQUENCE") {
    const [table, value] = [names.table(counter.sequence), names.column(NEXT_VALUE.name)];
    await session.run(({ bind }) => `update ${table} set ${value} = ${value} + ${bind(BigInt(size))}`);
    const rows = await session.rows(() => `${read(value)} from ${table}`);
    if (rows.length !== 1) fail(`the sequence ${table} must be a table with one row, and has ${rows.length}.`);
    return [blockBefore(BigInt(`${rows[0]?.counter}`), size)];
  }
  const [table, key, value] = [
    names.table(counter.table),
    names.column(counter.pkColumnName),
    names.column(counter.valueColumnName),
  ];
  await session.run(
    ({ bind }) =>
      `insert into ${table} (${key}, ${value}) values (${bind(counter.pkColumnValue)}, ${bind(counter.initialValue + size)}) ` +
      `${dialect.onConflict(key)} ${value} = ${table}.${value} + ${bind(size)}`,
  );
  const rows = await session.rows(
    ({ bind }) => `${read(value)} from ${table} where ${key} = ${bind(counter.pkColumnValue)}`,
  );
  if (rows.length !== 1) fail(`the generator table ${table} must have ${key} as its primary key.`);
  return [blockBefore(BigInt(`${rows[0]?.counter}`) + 1n, size)];
}

function blockBefore(end: bigint, size: number): Block {
  return { next: end - BigInt(size), end };
}

async function drawBlocks(session: Session, sequence: string, size: number, count: number): Promise<Block[]> {
  const rows = await session.rows(
    ({ bind }) =>
      "select nextval(seqrelid)::text as first, seqincrement::text as step " +
      `from pg_catalog.pg_sequence, generate_series(1, ${bind(count)}::int) where seqrelid = ${bind(sequence)}::text::regclass`,
  );
  const step = rows[0]?.step ?? fail(`${sequence} is no sequence.`);
  if (Math.abs(Number(step)) < size)
    fail(
      `the sequence ${sequence} counts by ${step}, so blocks of ${size} ids would overlap. Set "allocationSize" to ${step}.`,
    );
  return rows.map(({ first }) => blockBefore(BigInt(`${first}`) + BigInt(size), size));
}
