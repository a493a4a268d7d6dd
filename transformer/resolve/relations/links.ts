// Where the owning side of a relation is stored: in its own columns, in its target's, or in a join table.
import type { LinkMapping } from "../../../runtime/mapping.js";
import { listAnnotations } from "../annotations.js";
import { isIdAttribute } from "../attributes/ids.js";
import { inversesOf } from "../attributes/inverses.js";
import { hasOwnColumns, isToOne } from "../attributes/relation-facts.js";
import { makeJoin } from "../keys-and-joins/join-columns.js";
import { deleteActions, ownJoin } from "../keys-and-joins/own-joins.js";
import type { Attribute, Entity, Home } from "../model.js";
import { defaultName, nameFrom } from "../names.js";
import { labelOf, report } from "../report.js";
import { once } from "../steps.js";
import { joinTableOf } from "../tables/join-tables.js";
import { tableNamed } from "../tables/secondary-tables.js";
import { tableMapping } from "../tables/tables.js";

export interface Link {
  readonly mapping: LinkMapping;
  /** The table with the join columns, where a collection's order and key columns go too. */
  readonly home: Home;
}

export const owningLink: (attribute: Attribute) => Link | undefined = once((attribute: Attribute): Link | undefined => {
  const { target, annotations } = attribute;
  if (!target || !hasOneLink(attribute)) return undefined;
  if (hasOwnColumns(attribute)) {
    const join = ownJoin(attribute);
    return join && { mapping: { kind: "own-columns", target: join.mapping }, home: join.home };
  }
  return annotations.JoinColumn ? targetColumns(attribute, target) : throughJoinTable(attribute, target);
});

function hasOneLink(attribute: Attribute): boolean {
  const { JoinColumn, JoinTable, PrimaryKeyJoinColumn, MapsId } = attribute.annotations;
  const [first, second] = listAnnotations({ JoinColumn, JoinTable, PrimaryKeyJoinColumn });
  const derived = JoinTable && (MapsId || isIdAttribute(attribute));
  if (derived)
    report(
      attribute,
      "invalid-id",
      JoinTable.at,
      `${labelOf(attribute)} is part of the id, so it must be stored in the entity's own table. Use @JoinColumn.`,
    );
  else if (first && second)
    report(
      attribute,
      "conflicting-decorators",
      second.at,
      `A relation is stored in one way, so @${second.name} cannot go with @${first.name}. Remove one of them.`,
    );
  return !derived && !second;
}

/** A one-way one-to-many with a join column keeps that column in its target's table. */
function targetColumns(attribute: Attribute, target: Entity): Link | undefined {
  const written = attribute.annotations.JoinColumn;
  const table = tableNamed({ ...attribute, entity: target }, written?.find((join) => join.table)?.table);
  const home = table && { table, rows: target };
  const prefix = defaultName(attribute.names, attribute.member.name);
  const join =
    home &&
    makeJoin(attribute, {
      target: attribute.entity,
      home,
      written,
      overridingKey: attribute.override?.foreignKey,
      prefix,
      onDelete: deleteActions(attribute),
      nullable: true,
    });
  return join && { mapping: { kind: "target-columns", owner: join.mapping }, home: join.home };
}

function throughJoinTable(attribute: Attribute, target: Entity): Link | undefined {
  const annotation = attribute.annotations.JoinTable;
  const { entity, names, kind } = attribute;
  const { OnDelete, ColumnDefault } = attribute.annotations;
  if (ColumnDefault)
    report(
      attribute,
      "without-effect",
      ColumnDefault.at,
      "A relation in a join table has no column that could have a default. Remove it.",
    );
  const table = joinTableOf(attribute, target);
  const inverses = inversesOf(attribute);
  const inverse = inverses[0]?.member.name;
  // A collection's @OnDelete is about its owner's removal, and a to-one relation's about its target's.
  const fromTarget = inverses.map(({ annotations }) => annotations.OnDelete);
  const [onOwner, onTarget] = isToOne(kind) ? [[], [OnDelete, ...fromTarget]] : [[OnDelete], fromTarget];
  const home = { table, rows: entity };
  const ownerJoin = makeJoin(attribute, {
    target: entity,
    home,
    written: annotation?.joinColumns,
    foreignKey: annotation?.foreignKey,
    overridingKey: attribute.override?.foreignKey,
    prefix: inverse === undefined ? entity.name : defaultName(names, inverse),
    onDelete: onOwner,
    nullable: false,
  });
  const targetJoin = makeJoin(attribute, {
    target,
    home,
    written: annotation?.inverseJoinColumns,
    foreignKey: annotation?.inverseForeignKey,
    prefix: targetPrefix(attribute),
    onDelete: onTarget,
    nullable: false,
  });
  if (!ownerJoin || !targetJoin) return undefined;
  return {
    mapping: { kind: "join-table", table: tableMapping(table), owner: ownerJoin.mapping, target: targetJoin.mapping },
    home,
  };
}

function targetPrefix({ type, names, member, annotations }: Attribute): string {
  const { keyAttribute, keyColumn } = names.provider.collections.mapValueJoin;
  if (type.kind !== "map") return defaultName(names, member.name);
  return nameFrom(names, annotations.MapKey ? keyAttribute : keyColumn, member.name);
}
