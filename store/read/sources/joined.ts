import type { SqlColumn } from "../../dialects/dialect.js";
import type { Column, Entity } from "../../model/model.js";
import {
  type Aliases,
  byDiscriminator,
  concrete,
  equalities,
  familyCondition,
  mappedColumns,
  overRow,
  primaryPart,
  type Source,
} from "./source.js";

/** One table, with those of base classes, subclasses and secondary tables joined to it. */
export function joinedSource(entity: Entity, aliases: Aliases): Source {
  const { names, dialect } = entity.model;
  const aliasOf = new Map<string, string>();
  const aliasFor = (table = ""): string => aliasOf.get(table) ?? ([...aliasOf.values()][0] as string);
  const sqlOf = (column: Column): string => `${aliasFor(column.table)}.${column.sql}`;
  const placed = (column: Column): SqlColumn => ({ sql: sqlOf(column), mapping: column.mapping });
  let from = "";
  for (const member of entity.family) {
    for (const { table, key, mapping } of member.parts.filter(({ table }) => !aliasOf.has(table))) {
      const alias = aliases(names.bareTable(mapping.table));
      aliasOf.set(table, alias);
      const base = member.parts[mapping.joinedTo ?? -1];
      const on = equalities(dialect, key.map(placed), (base?.key ?? key).map(placed)).join(" and ");
      const join = member === entity && !mapping.secondary ? "join" : "left join";
      from += base ? ` ${join} ${table} as ${alias} on ${on}` : `${table} as ${alias}`;
    }
  }

  function sqlColumn(column: Column, member = entity): SqlColumn {
    const { mapping, table } = column;
    if (mapping.formula === undefined) return placed(column);
    return { sql: overRow(mapping.formula, names, aliasFor(table), mappedColumns(member), sqlOf), mapping };
  }
  const hasRow = (member: Entity): string => `${sqlOf(primaryPart(member).key[0] as Column)} is not null`;
  const { discriminator, parent } = entity;
  return {
    entity,
    sqlColumn,
    restricted: (sql) => overRow(sql, names, aliasFor(), mappedColumns(entity), sqlOf),
    from: () => from,
    conditions(parameters) {
      const sharesTable = discriminator && parent && primaryPart(parent).table === primaryPart(entity).table;
      return sharesTable ? [familyCondition(entity, sqlOf(discriminator), parameters)] : [];
    },
    isAmong: (members, parameters) =>
      discriminator
        ? familyCondition({ family: [...members] }, sqlOf(discriminator), parameters)
        : hasRow(members[0] as Entity),
    classifier(list) {
      if (discriminator) return byDiscriminator(entity, discriminator, list.column(sqlColumn(discriminator)));
      // The class is the deepest one in whose table the key has a row.
      const subclasses = entity.family.slice(1).reverse();
      const markers = subclasses.map((member) => list.add(hasRow(member)));
      return (row) => concrete(subclasses[markers.findIndex((marker) => row[marker])] ?? entity);
    },
  };
}
