// A `where` that is a Kysely expression, with its columns resolved against the mapping.
import {
  type BinaryOperationNode,
  type Expression,
  ExpressionWrapper,
  expressionBuilder,
  isExpression,
  type OperationNode,
  OperationNodeTransformer,
  type PrimitiveValueListNode,
  RawNode,
  ReferenceNode,
  type SelectQueryNode,
  sql,
  type ValueNode,
} from "kysely";
import { bareName } from "../../schema/identifiers.js";
import { fail, show } from "../errors.js";
import { type Column, type Entity, ownColumns } from "../model/model.js";
import { dateText } from "../sql/dates.js";
import type { Session } from "../sql/session.js";
import type { Parameters } from "../sql/statement.js";
import type { Source } from "./source.js";

export function isExpressionWhere(where: unknown): boolean {
  return typeof where === "function" || isExpression(where);
}

/** Kysely numbers placeholders from 1, so this must be the first part of a statement to have parameters. */
export function expressionCondition(
  session: Session,
  entity: Entity,
  source: Source,
  where: unknown,
  parameters: Parameters,
): string {
  const resolver = new Resolver(entity, source);
  const column = (path: string): Expression<unknown> => new ExpressionWrapper(resolver.property(path));
  const expression = typeof where === "function" ? where(expressionBuilder(), column) : where;
  if (!isExpression(expression))
    fail(`the function in "where" must return a Kysely expression, not ${show(expression)}.`);
  const resolved = new ExpressionWrapper(resolver.transformNode(expression.toOperationNode()));
  const compiled = sql`(${resolved})`.compile(session.db);
  for (const value of compiled.parameters) parameters.bind(bindable(value, entity.model.dialect.schema.name));
  return compiled.sql;
}

/** A driver would write a `Date` in local time, and SQLite's takes neither that nor a boolean. */
function bindable(value: unknown, dialect: string): unknown {
  if (value instanceof Date) return dateText(value, "timestamp") + (dialect === "postgres" ? "+00" : "");
  return typeof value === "boolean" && dialect === "sqlite" ? Number(value) : value;
}

class Resolver extends OperationNodeTransformer {
  readonly #entity: Entity;
  readonly #source: Source;
  /** The columns that the nodes made here stand for. */
  readonly #columns = new Map<OperationNode, Column>();
  #inSubquery = false;

  constructor(entity: Entity, source: Source) {
    super();
    this.#entity = entity;
    this.#source = source;
  }

  /** The node for the one column of a property. */
  property(path: string): OperationNode {
    for (const member of this.#entity.family) {
      const [column, second] = member.leaves.filter((leaf) => leaf.path === `.${path}`).flatMap(ownColumns);
      if (column && !second) return this.#node(column, member);
    }
    fail(`${this.#entity.label}.${path} has no column of its own.`);
  }

  #node(column: Column, member: Entity): OperationNode {
    const node = RawNode.createWithSql(member.model.dialect.comparable(this.#source.sqlColumn(column, member)));
    this.#columns.set(node, column);
    return node;
  }

  /** A column goes by its name in the mapping, in any case, and with or without the name of its table. */
  #resolve({ table, column: node }: ReferenceNode): OperationNode | undefined {
    if (node.kind !== "ColumnNode" || this.#inSubquery) return undefined;
    const { names } = this.#entity.model;
    const same = (given: string, written: string): boolean =>
      given === written || given === bareName(written) || names.identity(given) === names.identity(written);
    for (const member of this.#entity.family) {
      const found = [
        ...member.leaves.flatMap(ownColumns),
        ...(member.discriminator ? [member.discriminator] : []),
      ].find(
        ({ mapping }) =>
          same(node.column.name, mapping.name) && (!table || same(table.table.identifier.name, mapping.table)),
      );
      if (found) return this.#node(found, member);
    }
    return undefined;
  }

  protected override transformNodeImpl<Node extends OperationNode>(node: Node): Node {
    if (this.#columns.has(node)) return node;
    return ((ReferenceNode.is(node) && this.#resolve(node)) || super.transformNodeImpl(node)) as Node;
  }

  protected override transformSelectQuery(node: SelectQueryNode): SelectQueryNode {
    const outer = this.#inSubquery;
    this.#inSubquery = true;
    const transformed = super.transformSelectQuery(node);
    this.#inSubquery = outer;
    return transformed;
  }

  /** A `Date` that is compared with a column takes that column's form, which may be a date or a time alone. */
  protected override transformBinaryOperation(node: BinaryOperationNode): BinaryOperationNode {
    const operation = super.transformBinaryOperation(node);
    const column = this.#columns.get(operation.leftOperand);
    if (column?.mapping.valueType !== "date") return operation;
    return { ...operation, rightOperand: new DateEncoder(column).transformNode(operation.rightOperand) };
  }
}

class DateEncoder extends OperationNodeTransformer {
  readonly #encode: (value: unknown) => unknown;

  constructor(column: Column) {
    super();
    this.#encode = (value) => (value instanceof Date ? column.encode(value) : value);
  }

  protected override transformValue(node: ValueNode): ValueNode {
    return { ...node, value: this.#encode(node.value) };
  }

  protected override transformPrimitiveValueList(node: PrimitiveValueListNode): PrimitiveValueListNode {
    return { ...node, values: node.values.map(this.#encode) };
  }
}
