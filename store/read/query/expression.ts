// A `where` that is a Kysely expression, with its columns resolved against the mapping.
import {
  type BinaryOperationNode,
  type Expression,
  ExpressionWrapper,
  expressionBuilder,
  isExpression,
  type OperationNode,
  OperationNodeTransformer,
  PrimitiveValueListNode,
  RawNode,
  ReferenceNode,
  type SelectQueryNode,
  sql,
  ValueNode,
} from "kysely";
import { bareName } from "../../../schema/identifiers.js";
import { fail, show } from "../../errors.js";
import { type Column, leavesOf, ownColumns } from "../../model/model.js";
import type { Session } from "../../sql/session.js";
import { mappedColumns } from "../sources/source.js";
import { entityScope, type Scope } from "./scope.js";
import type { Statement } from "./statement.js";

export function isExpressionWhere(where: unknown): boolean {
  return typeof where === "function" || isExpression(where);
}

export function expressionCondition(session: Session, scope: Scope, where: unknown, statement: Statement): string {
  const resolver = new Resolver(scope, statement);
  const column = (path: string): Expression<unknown> => new ExpressionWrapper(resolver.property(path));
  const expression = typeof where === "function" ? where(expressionBuilder(), column) : where;
  if (!isExpression(expression))
    fail(`the function in "where" must return a Kysely expression, not ${show(expression)}.`);
  const resolved = new ExpressionWrapper(resolver.transformNode(expression.toOperationNode()));
  return sql`(${resolved})`.compile(session.db).sql;
}

/** Puts SQL in the place of columns, and the statement's own placeholders in the place of values. */
class Resolver extends OperationNodeTransformer {
  readonly #statement: Statement;
  /** For an entity, itself and then each subclass. */
  readonly #scopes: readonly Scope[];
  /** The columns that the nodes made here stand for. */
  readonly #columns = new Map<OperationNode, Column>();
  #inSubquery = false;
  /** The column that the values now met are compared with. */
  #comparedWith: Column | undefined;

  constructor(scope: Scope, statement: Statement) {
    super();
    const { source } = scope;
    this.#statement = statement;
    this.#scopes = source?.entity.family.map((member) => entityScope(source, member)) ?? [scope];
  }

  /** The node for the one column of a property. */
  property(path: string): OperationNode {
    for (const scope of this.#scopes) {
      const prefix = scope.properties[0]?.within.at(-1)?.path ?? "";
      const leaves = leavesOf(scope.properties).filter((leaf) => leaf.path === `${prefix}.${path}`);
      const [column, second] = leaves.flatMap(ownColumns);
      if (column && !second) return this.#node(column, scope);
    }
    fail(`${this.#scopes[0]?.label}.${path} has no column of its own.`);
  }

  #node(column: Column, scope: Scope): OperationNode {
    const node = RawNode.createWithSql(this.#statement.parameters.dialect.comparable(scope.sqlColumn(column)));
    this.#columns.set(node, column);
    return node;
  }

  /** A column goes by its name in the mapping, in any case, and with or without the name of its table. */
  #resolve({ table, column: node }: ReferenceNode): OperationNode | undefined {
    if (node.kind !== "ColumnNode" || this.#inSubquery) return undefined;
    const { names } = this.#statement;
    const same = (given: string, written: string): boolean =>
      given === written || given === bareName(written) || names.identity(given) === names.identity(written);
    for (const scope of this.#scopes) {
      const columns = scope.entity ? mappedColumns(scope.entity) : leavesOf(scope.properties).flatMap(ownColumns);
      const found = columns.find(
        ({ mapping }) =>
          same(node.column.name, mapping.name) && (!table || same(table.table.identifier.name, mapping.table)),
      );
      if (found) return this.#node(found, scope);
    }
    return undefined;
  }

  /** A `Date` that is compared with a column takes that column's form, which may be a date or a time alone. */
  #bind(value: unknown): string {
    const { bind, dialect, value: written } = this.#statement.parameters;
    const column = value instanceof Date ? this.#comparedWith : undefined;
    const holdsDates = column?.mapping.valueType === "date" && !column.mapping.converter && !column.mapping.array;
    return holdsDates ? written(column, column.encodeLimit(value)) : bind(dialect.bindable(value));
  }

  #replacement(node: OperationNode): OperationNode | undefined {
    if (this.#columns.has(node)) return node;
    if (ReferenceNode.is(node)) return this.#resolve(node);
    if (ValueNode.is(node) && !node.immediate) return RawNode.createWithSql(this.#bind(node.value));
    if (!PrimitiveValueListNode.is(node)) return undefined;
    return RawNode.createWithSql(`(${node.values.map((value) => this.#bind(value)).join(", ")})`);
  }

  protected override transformNodeImpl<Node extends OperationNode>(node: Node): Node {
    return (this.#replacement(node) ?? super.transformNodeImpl(node)) as Node;
  }

  protected override transformSelectQuery(node: SelectQueryNode): SelectQueryNode {
    const outer = this.#inSubquery;
    this.#inSubquery = true;
    const transformed = super.transformSelectQuery(node);
    this.#inSubquery = outer;
    return transformed;
  }

  protected override transformBinaryOperation(node: BinaryOperationNode): BinaryOperationNode {
    const leftOperand = this.transformNode(node.leftOperand);
    const operator = this.transformNode(node.operator);
    const outer = this.#comparedWith;
    this.#comparedWith = this.#columns.get(leftOperand) ?? outer;
    const rightOperand = this.transformNode(node.rightOperand);
    this.#comparedWith = outer;
    return { ...node, leftOperand, operator, rightOperand };
  }
}
