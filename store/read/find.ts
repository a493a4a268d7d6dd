import { fail, show } from "../errors.js";
import type { Entity, Instance } from "../model/model.js";
import type { Session } from "../sql/session.js";
import type { Parameters } from "../sql/statement.js";
import { checkOptions } from "../util.js";
import { conditionsOf, keyForId, orderOf } from "./criteria.js";
import { expressionCondition, isExpressionWhere } from "./expression.js";
import { wantedOf } from "./include.js";
import { orderSql } from "./links.js";
import { Loader } from "./loader.js";
import { rowsByKey, SELECTIONS, selectSql, whereSql } from "./selection.js";
import type { Source } from "./source.js";

export async function find(
  session: Session,
  entity: Entity,
  id: unknown,
  options: unknown,
): Promise<Instance | undefined> {
  const wanted = wantedOf(entity, checkOptions(options, "find", ["include"]).include);
  const selection = SELECTIONS.all(entity);
  const rows = await rowsByKey(session, selection, entity, [keyForId(entity, id)]);
  if (rows.length > 1) fail(`${rows.length} rows of ${entity.label} have the id ${show(id)}.`);
  return (await new Loader(session).load(selection, rows, wanted))[0];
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
  const { source } = selection;
  const order = orderOf(entity, orderBy, source, dialect);
  const paged = limit !== undefined || offset !== undefined;
  // Pages would overlap if ties could fall either way.
  if (paged) order.push(...entity.key.map((column) => dialect.comparable(source.sqlColumn(column))));
  const rows = await session.rows((parameters) => {
    const select = selectSql(selection, conditions(session, entity, source, where, parameters)) + orderSql(order);
    if (!paged) return select;
    const most = limit === undefined ? dialect.unlimited : parameters.bind(rowCount("limit", limit));
    return `${select} limit ${most} offset ${parameters.bind(rowCount("offset", offset ?? 0))}`;
  });
  return new Loader(session).load(selection, rows, wanted);
}

export async function count(session: Session, entity: Entity, options: unknown): Promise<number> {
  const { where } = checkOptions(options, "count", ["where"]);
  const { source } = SELECTIONS.all(entity);
  const [row] = await session.rows((parameters) => {
    const filter = whereSql(conditions(session, entity, source, where, parameters));
    return `select count(*) as total from ${source.from()}${filter}`;
  });
  return Number(row?.total);
}

function conditions(
  session: Session,
  entity: Entity,
  source: Source,
  where: unknown,
  parameters: Parameters,
): string[] {
  const given = isExpressionWhere(where)
    ? [expressionCondition(session, entity, source, where, parameters)]
    : conditionsOf(entity, where === undefined ? {} : where, source, parameters);
  return [...given, ...source.conditions(parameters)];
}

function rowCount(option: string, value: unknown): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) return value;
  fail(`"${option}" must be a whole number from 0, not ${show(value)}.`);
}
