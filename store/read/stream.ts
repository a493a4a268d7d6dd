// Reads in batches, each of which starts after the last row of the one before. Unlike a cursor this holds no
// connection, so it works with every driver and the loop may use the store. Unlike an offset, it skips no row when the
// loop removes some.
import { checkOptions } from "../arguments.js";
import type { StoreDialect } from "../dialects/dialect.js";
import { fail } from "../errors.js";
import type { Entity, Instance } from "../model/model.js";
import type { Parameters, Sql } from "../sql/parameters.js";
import type { Row, Session } from "../sql/session.js";
import { fingerprint, type Stored, type Tuple } from "../sql/tuples.js";
import { rowCount } from "./find.js";
import { load } from "./includes/loader.js";
import { wantedOf } from "./includes/wanted.js";
import { orderSql, type SortKey, sortKeys, sortTerms, tieBreakers } from "./query/order.js";
import { entityScope } from "./query/scope.js";
import { ALWAYS, allOf, anyOf, statement, whereSql } from "./query/statement.js";
import { entityConditions } from "./query/where.js";
import { SELECTIONS } from "./selection.js";

const BATCH = 1000;
/** Without an index for the order, each batch costs the database a pass over all the rows. */
const SORTED_BATCH = 10_000;

/** `session` is asked for each batch, as the store may have become unusable meanwhile. */
export async function* stream(session: () => Session, entity: Entity, options: unknown): AsyncGenerator<Instance> {
  const given = checkOptions(options, "stream", ["where", "orderBy", "limit", "offset", "include", "batchSize"]);
  const { where, orderBy, batchSize = orderBy === undefined ? BATCH : SORTED_BATCH } = given;
  const size = rowCount("batchSize", batchSize, 1);
  const wanted = wantedOf(entity, given.include);
  const selection = SELECTIONS.all(entity);
  const { source, list } = selection;
  let left = given.limit === undefined ? Number.POSITIVE_INFINITY : rowCount("limit", given.limit);
  let offset = rowCount("offset", given.offset ?? 0);
  let keys: readonly SortKey[] = [];
  let last: Tuple | undefined;

  const batchSql = (range: number): Sql =>
    statement((statement) => {
      const { parameters } = statement;
      const { dialect, bind } = parameters;
      const order = [...sortKeys(entityScope(source), orderBy ?? [], statement), ...tieBreakers(source)];
      keys = order.map((key) => exact(key, dialect));
      const after = last ? (rangesAfter(keys, last, parameters)[range] ?? anyOf([])) : ALWAYS;
      const filter = whereSql([...entityConditions(session(), source, where, statement), after]);
      const positions = keys.map(({ at }, index) => `${dialect.select(at)} as k${index}`).join(", ");
      const page = ` limit ${bind(Math.min(size, left))} offset ${bind(offset)}`;
      return `select ${list}, ${positions} from ${source.from()}${filter}${orderSql(sortTerms(keys, dialect))}${page}`;
    });

  for (let range = 0; ; ) {
    const rows = await session().rows(batchSql(range));
    const isShort = rows.length < Math.min(size, left);
    const isLast = (left -= rows.length) === 0 || (isShort && (!last || range === 1));
    const end = rows.at(-1);
    const position = end && positionOf(end, keys);
    if (last && position && fingerprint(position) === fingerprint(last))
      fail(
        `stream cannot keep its place in this order of ${entity.label}. Check the columns' types with "inlaid verify".`,
      );
    // After a short batch the second range is still that of the same position.
    if (!isShort) last = position;
    [range, offset] = [isShort ? range + 1 : 0, 0];
    yield* await load(session(), selection, rows, wanted);
    if (isLast) return;
  }
}

/** A key whose value in one row can be read and compared again without loss. */
function exact(key: SortKey, dialect: StoreDialect): SortKey {
  const at = dialect.pagedBy?.(key.at) ?? key.at;
  // The database may have more digits than a number holds, and they are in the text that it gives.
  const isAsGiven = at.mapping !== key.at.mapping || (at.mapping.valueType === "number" && !at.mapping.array);
  return { ...key, at, stored: isAsGiven ? (raw) => raw as Stored : key.stored };
}

function positionOf(row: Row, keys: readonly SortKey[]): Tuple {
  return keys.map(({ stored }, index) => (row[`k${index}`] === null ? null : stored(row[`k${index}`])));
}

/**
 * The rows that come after a position, as one or two conditions in the rows' order. NULL in the first key has its own,
 * because an index serves each of them and not their `or`.
 */
function rangesAfter(
  [key, ...keys]: readonly SortKey[],
  [value = null, ...rest]: Tuple,
  parameters: Parameters,
): string[] {
  if (!key) return [];
  const { at, descending } = key;
  const nullsLast = parameters.dialect.nullsFirst === descending;
  const tied = rangesAfter(keys, rest, parameters);
  if (value === null)
    return [allOf([`${at.sql} is null`, anyOf(tied)]), ...(nullsLast ? [] : [`${at.sql} is not null`])];
  const beyond = parameters.compare(at, descending ? "<" : ">", value);
  const from = () => allOf([parameters.compare(at, descending ? "<=" : ">=", value), anyOf([beyond, ...tied])]);
  return [tied.length > 0 ? from() : beyond, ...(nullsLast ? [`${at.sql} is null`] : [])];
}
