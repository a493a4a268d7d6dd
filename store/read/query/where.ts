// The option `where` as SQL. Lists and logic mean the same everywhere, and what they hold is up to a `Matcher`.
import { isRecord } from "../../arguments.js";
import { codecOf } from "../../codecs/index.js";
import { fail, show } from "../../errors.js";
import { isInstanceOf } from "../../model/build.js";
import {
  type Association,
  type Column,
  type Embedded,
  type Entity,
  isShape,
  leavesOf,
  ownColumns,
  type Property,
  type Relation,
} from "../../model/model.js";
import type { Session } from "../../sql/session.js";
import { hidesRows, type Source, visible } from "../sources/source.js";
import { amongTuples, amongValues, compared, fitting, type Value } from "./comparisons.js";
import { deeper } from "./depth.js";
import { expressionCondition, isExpressionWhere } from "./expression.js";
import { isId, keyForId, tupleFor } from "./ids.js";
import { type Operation, operationOf } from "./operators.js";
import { embeddedScope, entityScope, type Scope, variantsOf } from "./scope.js";
import { allOf, anyOf, type Statement } from "./statement.js";
import { Subquery } from "./subquery.js";

/** Where in a `where` a condition stands. */
interface Place {
  readonly session: Session;
  readonly statement: Statement;
  readonly depth: number;
  /** The innermost subquery around it. */
  readonly subquery?: Subquery;
  /** Set while every row of that subquery has to meet the condition, which may then join further tables to it. */
  readonly isRequired?: boolean;
}

/** Makes the conditions on one thing, such as a column or a relation. */
interface Matcher {
  readonly label: string;
  /** Set where an array is one value, and no list of them. */
  readonly takesArrays?: boolean;
  /** A condition that any of the values, none of which is an operator, matches. */
  values(given: readonly unknown[], place: Place): string;
  /** Nothing for an operator that does not apply. */
  operation?(operation: Operation, place: Place): string | undefined;
}

/** The conditions on the entities that a statement reads: the call's, and those that always hold. */
export function entityConditions(session: Session, source: Source, where: unknown, statement: Statement): string[] {
  const { parameters } = statement;
  const scope = entityScope(source);
  const matcher: Matcher = {
    label: scope.label,
    // At the top, a list is more likely a mistake than an `or`.
    takesArrays: true,
    values: ([given], place) => shapeCondition(scope, given, place),
  };
  const given = where === undefined ? [] : [condition(matcher, where, { session, statement, depth: 0 })];
  return [...given, ...source.conditions(parameters), ...visible(source, parameters)];
}

/** The condition on the items of a collection, whose rows `scope` is. */
export function itemCondition(
  session: Session,
  association: Association,
  scope: Scope,
  where: unknown,
  statement: Statement,
): string {
  return condition(itemMatcher(association, scope), where, { session, statement, depth: 0 });
}

function condition(matcher: Matcher, given: unknown, outer: Place): string {
  // Leaving the condition out would match every row.
  if (given === undefined) fail(`"where" has undefined for ${matcher.label}. Use null to match NULL.`);
  const place = { ...outer, depth: deeper(outer.depth, "where") };
  const optional = { ...place, isRequired: false };
  const operation = operationOf(given);
  if (!operation) {
    if (!Array.isArray(given) || matcher.takesArrays) return matcher.values([given], place);
    if (given.includes(undefined)) fail(`"where" has undefined in the list for ${matcher.label}.`);
    const values = given.filter((each) => !operationOf(each));
    const operators = given.filter(operationOf).map((each) => condition(matcher, each, optional));
    return anyOf([...(values.length > 0 ? [matcher.values(values, optional)] : []), ...operators]);
  }
  switch (operation.kind) {
    case "and":
      return allOf(operation.operands.map((operand) => condition(matcher, operand, place)));
    case "or":
      return anyOf(operation.operands.map((operand) => condition(matcher, operand, optional)));
    case "not":
      return negated(condition(matcher, operation.operand, optional));
    default:
      return matcher.operation?.(operation, place) ?? fail(`${matcher.label} ${MISPLACED[operation.kind]}.`);
  }
}

const MISPLACED = {
  compare: "is not one value, so it cannot be compared. Compare one of its properties",
  like: "is not text, so no pattern can match it",
  some: "is no collection, so some and none do not apply to it",
};

/** SQL's NOT leaves out a row for which the condition is NULL. Only an EXISTS never is, and planners know that form. */
function negated(sql: string): string {
  return sql.startsWith("exists ") ? `not ${sql}` : `(${sql}) is not true`;
}

function shapeCondition(scope: Scope, where: unknown, place: Place): string {
  if (isExpressionWhere(where)) return expressionCondition(place.session, scope, where, place.statement);
  if (!isRecord(where)) fail(`"where" for ${scope.label} must be an object, not ${show(where)}.`);
  const conditions = Object.entries(where).map(([name, given]) => {
    const variants = variantsOf(scope, name, "where", place.statement.parameters);
    const within = variants.length > 1 ? { ...place, isRequired: false } : place;
    return anyOf(
      variants.map(({ property, scope, guard }) =>
        allOf([...(guard ? [guard] : []), condition(matcherOf(property, scope), given, within)]),
      ),
    );
  });
  return allOf(conditions);
}

function matcherOf(property: Property, scope: Scope): Matcher {
  if (property.kind === "basic") return valueMatcher(valueIn(scope, property.column, property.label));
  if (property.kind === "embedded") return embeddedMatcher(embeddedScope(scope, property), property);
  if (property.kind === "relation" && !property.collection) return toOneMatcher(property, scope);
  return {
    label: property.label,
    takesArrays: true,
    values: () => fail(`${property.label} has no column of its own. Filter by its items with some or none.`),
    operation: (operation, place) =>
      operation.kind === "some" ? exists(property, scope, operation.operand, place) : undefined,
  };
}

function valueIn(scope: Scope, column: Column, label: string): Value {
  return { label, column, at: scope.sqlColumn(column) };
}

function valueMatcher(value: Value): Matcher {
  const { label, column } = value;
  return {
    label,
    takesArrays: column.mapping.array,
    values: (given, { statement }) => amongValues(value, given, statement.parameters),
    operation(operation, place) {
      const { parameters } = place.statement;
      if (operation.kind === "compare") return compared(value, operation.operator, operation.value, parameters);
      if (operation.kind === "like") return fitting(value, operation.pattern, operation.ignoreCase, parameters);
      return operation.kind === "some" ? inArray(value, operation.operand, place) : undefined;
    },
  };
}

function inArray({ label, column, at }: Value, operand: unknown, place: Place): string {
  const { parameters, aliases } = place.statement;
  const { arrayItems } = parameters.dialect;
  const { array, ...mapping } = column.mapping;
  if (!array || mapping.converter || !arrayItems)
    fail(`${label} is stored as one value, so some and none cannot look into it.`);
  const alias = aliases("item");
  const use = { label: `An item of ${label}`, isKey: false, converter: undefined };
  const codec = codecOf(mapping, parameters.dialect.forms, use);
  const item = { label: use.label, column: { ...column, ...codec, mapping }, at: { sql: `${alias}.item`, mapping } };
  return `exists (select 1 from ${arrayItems(at, alias)} where ${condition(valueMatcher(item), operand, place)})`;
}

function embeddedMatcher(scope: Scope, embedded: Pick<Embedded, "properties">): Matcher {
  const columns = leavesOf(embedded.properties).flatMap(ownColumns);
  const isAbsent = (): string => allOf(columns.map((column) => `${scope.sqlColumn(column).sql} is null`));
  return {
    label: scope.label,
    values: (given, place) =>
      anyOf(given.map((each) => (each === null ? isAbsent() : shapeCondition(scope, each, place)))),
  };
}

/** Takes entities and their ids as well as conditions on them. */
function targetMatcher(scope: Scope, target: Entity): Matcher {
  const key = () => target.key.map(scope.sqlColumn);
  return {
    label: scope.label,
    values(given, place) {
      const [ids, filters] = split(given, (each) => namesOne(target, each));
      const keys = ids.map((id) => keyForId(target, id));
      return anyOf([
        ...(keys.length > 0 ? [place.statement.parameters.among(key(), keys)] : []),
        ...filters.filter((filter) => filter !== null).map((filter) => shapeCondition(scope, filter, place)),
      ]);
    },
    operation(operation, place) {
      const [leaf, second] = target.id;
      if (leaf?.kind !== "basic" || second || operation.kind === "some") return undefined;
      return valueMatcher(valueIn(scope, leaf.column, leaf.label)).operation?.(operation, place);
    },
  };
}

function toOneMatcher(relation: Relation, scope: Scope): Matcher {
  const { target, link, label } = relation;
  // The join's columns answer without a look at the target, unless that could be a row that no read sees.
  const join = link.kind === "own-columns" && !hidesRows(target) ? link.target : undefined;
  const isInJoin = (given: unknown): boolean =>
    given === null || (join?.mapping.referencedAttributes ? isInstanceOf(target, given) : namesOne(target, given));
  return {
    label,
    values(given, place) {
      const [direct, rest] = split(given, (each) => join !== undefined && isInJoin(each));
      const [nulls, wanted] = split(rest, (each) => each === null);
      const tuples = direct.map((each) => tupleFor(relation, each));
      const columns = ownColumns(relation).map(scope.sqlColumn);
      return anyOf([
        ...(tuples.length > 0 ? [amongTuples(columns, tuples, place.statement.parameters)] : []),
        ...(nulls.length > 0 ? [negated(exists(relation, scope, {}, { ...place, isRequired: false }))] : []),
        ...(wanted.length > 0 ? [exists(relation, scope, given.length > 1 ? wanted : wanted[0], place)] : []),
      ]);
    },
    operation: (operation, place) =>
      operation.kind === "some"
        ? undefined
        : following(relation, scope, place, (item, inner) => item.operation?.(operation, inner)),
  };
}

function namesOne(target: Entity, given: unknown): boolean {
  return !isExpressionWhere(given) && isId(target, given);
}

function itemMatcher(association: Association, scope: Scope): Matcher {
  if (association.kind === "relation") return targetMatcher(scope, association.target);
  const { item, label } = association;
  return isShape(item) ? embeddedMatcher(scope, item) : valueMatcher(valueIn(scope, item, `An item of ${label}`));
}

/** A condition that an association holds an item that matches. */
function exists(association: Association, owner: Scope, given: unknown, place: Place): string {
  return following(association, owner, place, (item, inner) => condition(item, given, inner)) as string;
}

function following(
  association: Association,
  owner: Scope,
  place: Place,
  match: (item: Matcher, place: Place) => string | undefined,
): string | undefined {
  const { subquery: outer, isRequired, statement } = place;
  const joins = isRequired && outer?.hasRoom && !association.collection;
  const subquery = joins ? outer : new Subquery(statement, outer, association);
  const item = itemMatcher(association, subquery.follow(association, owner));
  const sql = match(item, { ...place, subquery, isRequired: true });
  return joins || sql === undefined ? sql : subquery.exists(sql);
}

function split<Item>(items: readonly Item[], test: (item: Item) => boolean): [Item[], Item[]] {
  const halves: [Item[], Item[]] = [[], []];
  for (const item of items) halves[test(item) ? 0 : 1].push(item);
  return halves;
}
