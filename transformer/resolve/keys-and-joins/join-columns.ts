// Makes the columns of a join, with their default names.
import type { ColumnMapping, JoinMapping } from "../../../runtime/mapping.js";
import type { ForeignKeyAnnotation } from "../../model/annotations.js";
import type { Written } from "../../model/location.js";
import type { Attribute, Entity, Table } from "../model.js";
import { nameOr } from "../names.js";
import { all, defined } from "../steps.js";
import { onlyTable } from "../values/basic-values.js";
import { claimColumn, type Home, isNullable, makeColumn } from "../values/columns.js";
import { foreignKeyOf } from "./foreign-keys.js";
import { referencedColumns, referencedDefinition, type WrittenJoin } from "./referenced-columns.js";

export interface Join {
  readonly mapping: JoinMapping;
  readonly home: Home;
}

export interface JoinSpec {
  readonly target: Entity;
  readonly home: Home;
  readonly written: readonly WrittenJoin[] | undefined;
  readonly foreignKey?: ForeignKeyAnnotation | undefined;
  /** A column's default name is this, an underscore and the name of the column that it points at. */
  readonly prefix: string;
  readonly nullable: boolean;
  /** The relation's `optional`. */
  readonly optional?: Written<boolean> | undefined;
  readonly unique?: boolean;
  /** Set for columns of the primary key: `own` if the relation writes them, `mapped` if an id attribute does. */
  readonly key?: "own" | "mapped" | undefined;
}

export function makeJoin(attribute: Attribute, spec: JoinSpec): Join | undefined {
  const { entity, names } = attribute;
  const { target, home, written = [], key } = spec;
  const pointed = referencedColumns({ culprit: entity, at: attribute.member.at, names, target, written });
  if (!pointed || !all(written.map((join) => onlyTable(attribute, home.table, join.table)))) return undefined;

  const columns = pointed.pairs.map(({ referenced, written }): ColumnMapping => {
    const column = makeColumn(home.table, {
      name: nameOr(names, written?.name, spec.prefix, referenced.name),
      shape: referenced,
      nullable: !key && isNullable(attribute, home, [written?.nullable, spec.optional], spec.nullable),
      written: key === "mapped" && written ? { ...written, insertable: undefined, updatable: undefined } : written,
      defaults: {
        unique: spec.unique && pointed.pairs.length === 1,
        writable: key !== "mapped",
        columnDefinition: referencedDefinition(referenced),
      },
    });
    claimColumn(attribute, home, column, key === "own" ? "key" : "join", written, { referenced });
    return column;
  });
  const inner = written.map((join) => join.foreignKey);
  const choices =
    attribute.override?.foreignKey && home.table.kind !== "link"
      ? [attribute.override.foreignKey]
      : [spec.foreignKey, ...inner];
  const mapping = defined({
    columns,
    entity: target.name,
    referencedTable: referencedTable(pointed.table),
    referencedColumns: pointed.pairs.map(({ referenced }) => referenced.name),
    referencedAttributes: pointed.attributes,
    foreignKey: foreignKeyOf(entity, home.table, names, choices),
  });
  return { mapping, home };
}

export function referencedTable(table: Table): JoinMapping["referencedTable"] {
  return table.kind === "virtual" ? undefined : table.name;
}
