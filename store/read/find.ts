import { checkOptions } from "../arguments.js";
import { fail, show } from "../errors.js";
import type { Entity, Instance } from "../model/model.js";
import type { Session } from "../sql/session.js";
import { load } from "./includes/loader.js";
import { wantedOf } from "./includes/wanted.js";
import { keyForId } from "./query/ids.js";
import { orderSql, sortKeys, sortTerms, tieBreakers } from "./query/order.js";
import { entityScope } from "./query/scope.js";
import { statement, whereSql } from "./query/statement.js";
import { entityConditions } from "./query/where.js";
import { rowsByKey, SELECTIONS } from "./selection.js";

export async function find(
  session: Session,
  entity: Entity,
  id: unknown,
  options: unknown,
): Promise<Instance | undefined> {
  const wanted = wantedOf(entity, checkOptions(options, "find", ["include"]).include);
  const selection = SELECTIONS.all(entity);
  const rows = await rowsByKey(session, selection, [keyForId(entity, id)]);
  if (rows.length > 1) fail(`${rows.length} rows of ${entity.label} have the id ${show(id)}.`);
  return (await load(session, selection, rows, wanted))[0];
}

export async function findAll(session: Session, entity: Entity, options: unknown): Promise<Instance[]> {
  const {
    where,
    orderBy = [],
    limit,
    offset,
    include,
  } = checkOptions(options, "findAll", ["where", "orderBy", "limit", "offset", "include"]);
  const { dialect } = session;
  const wanted = wantedOf(entity, include);
  const selection = SELECTIONS.all(entity);
  const { source, list } = selection;
  const paged = limit !== undefined || offset !== undefined;
  const rows = await session.rows(
    statement((statement) => {
      const { bind } = statement.parameters;
      const filter = whereSql(entityConditions(session, source, where, statement));
      // Pages would overlap if ties could fall either way.
      const keys = [...sortKeys(entityScope(source), orderBy, statement), ...(paged ? tieBreakers(source) : [])];
      const select = `select ${list} from ${source.from()}${filter}${orderSql(sortTerms(keys, dialect))}`;
      if (!paged) return select;
      const most = limit === undefined ? dialect.unlimited : bind(rowCount("limit", limit));
      return `${select} limit ${most} offset ${bind(rowCount("offset", offset ?? 0))}`;
    }),
  );
  return load(session, selection, rows, wanted);
}

export async function count(session: Session, entity: Entity, options: unknown): Promise<number> {
  const { where } = checkOptions(options, "count", ["where"]);
  const { source } = SELECTIONS.all(entity);
  const [row] = await session.rows(
    statement((statement) => {
      const filter = whereSql(entityConditions(session, source, where, statement));
      return `select count(*) as total from ${source.from()}${filter}`;
    }),
  );
  return Number(row?.total);
}

export function rowCount(option: string, value: unknown, least = 0): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  fail(`"${option}" must be a whole number from ${least}, not ${show(value)}.`);
}
