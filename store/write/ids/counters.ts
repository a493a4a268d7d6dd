// Reserves ids from a sequence or from a generator's table, read as the mapping's provider reads them.
import type { ColumnMapping, GeneratorMapping } from "../../../runtime/mapping.js";
import { NEXT_VALUE } from "../../../schema/layout/index.js";
import { fail } from "../../errors.js";
import type { Model } from "../../model/model.js";
import type { Session } from "../../sql/session.js";
import type { Block, Scope } from "../scope.js";

export type Counter = Extract<GeneratorMapping, { allocationSize: number }>;

const COUNTER = { type: "bigint", valueType: "bigint" } as ColumnMapping;

/** Equal for the generators that share a counter. */
export function nameOf({ names }: Model, counter: Counter): string {
  return counter.strategy === "SEQUENCE"
    ? names.table(counter.sequence)
    : `${names.table(counter.table)} ${names.column(counter.valueColumnName)} ${counter.pkColumnValue}`;
}

/** Reserves up to `count` ids or a little more. A new counter's first block may be short. */
export async function reserve(scope: Scope, model: Model, counter: Counter, count: number): Promise<Block[]> {
  const { session } = scope;
  const { allocationSize, reading } = counter;
  const blockCount = Math.ceil(count / allocationSize);
  function blockAt(value: bigint, size: number): Block {
    const first = value + BigInt(reading?.offset ?? (counter.strategy === "TABLE" ? 1 : 0));
    return { next: reading && first < reading.lowest ? BigInt(reading.lowest) : first, end: first + BigInt(size) };
  }
  const drawn = await draw(session, model, counter, blockCount);
  if (drawn) return drawn.map((value) => blockAt(value, allocationSize));

  // A provider counts on whole blocks.
  const size = scope.seesRollback || reading ? blockCount * allocationSize : count;
  const block = blockAt((await advance(session, model, counter, size)) - BigInt(size), size);
  // Spare ids would be handed out twice if their reservation were rolled back unseen.
  const needed = block.next + BigInt(count);
  return [scope.seesRollback || needed > block.end ? block : { next: block.next, end: needed }];
}

/** Nothing where the counter is no sequence of the database's own. */
async function draw(
  session: Session,
  { names, dialect }: Model,
  counter: Counter,
  count: number,
): Promise<readonly bigint[] | undefined> {
  if (counter.strategy !== "SEQUENCE" || !(dialect.schema.hasSequences || counter.native)) return undefined;
  const sequence = names.table(counter.sequence);
  const drawn = await dialect.draw?.(session, sequence, count);
  if (drawn && Math.abs(Number(drawn.step)) < counter.allocationSize)
    fail(
      `the sequence ${sequence} counts by ${drawn.step}, so blocks of ${counter.allocationSize} ids would overlap. Set "allocationSize" to ${drawn.step}.`,
    );
  return drawn?.values;
}

/** Gives the counter's new value. Its row stays locked until the transaction ends, which keeps writers apart. */
async function advance(session: Session, { names, dialect }: Model, counter: Counter, size: number): Promise<bigint> {
  const read = (column: string): string => `select ${dialect.select({ sql: column, mapping: COUNTER })} as counter`;
  if (counter.strategy === "SEQUENCE") {
    const [table, value] = [names.table(counter.sequence), names.column(NEXT_VALUE.name)];
    await session.run(({ bind }) => `update ${table} set ${value} = ${value} + ${bind(BigInt(size))}`);
    const rows = await session.rows(() => `${read(value)} from ${table}`);
    if (rows.length !== 1) fail(`the sequence ${table} must be a table with one row, and has ${rows.length}.`);
    return BigInt(`${rows[0]?.counter}`);
  }
  const [table, key, value] = [
    names.table(counter.table),
    names.column(counter.pkColumnName),
    names.column(counter.valueColumnName),
  ];
  const start = counter.reading?.start ?? counter.initialValue;
  await session.run(
    ({ bind }) =>
      `insert into ${table} (${key}, ${value}) values (${bind(counter.pkColumnValue)}, ${bind(start + size)}) ` +
      `${dialect.onConflict(key)} ${value} = ${table}.${value} + ${bind(size)}`,
  );
  const rows = await session.rows(
    ({ bind }) => `${read(value)} from ${table} where ${key} = ${bind(counter.pkColumnValue)}`,
  );
  if (rows.length !== 1) fail(`the generator table ${table} must have ${key} as its primary key.`);
  return BigInt(`${rows[0]?.counter}`);
}
