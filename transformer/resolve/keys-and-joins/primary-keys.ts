// The columns of an entity's primary key.

import type { ColumnMapping } from "../../../runtime/mapping.js";
import { attributesOf } from "../attributes/expansion.js";
import { idAttributes } from "../attributes/ids.js";
import { leavesOf } from "../attributes/paths.js";
import { storedParent } from "../classes/hierarchy.js";
import type { Attribute, Entity } from "../model.js";
import { report } from "../report.js";
import { all, once } from "../steps.js";
import { joinedParent } from "../tables/primary-tables.js";
import { basicColumn } from "./derived-ids.js";
import { ownJoin } from "./own-joins.js";
import { primaryPart } from "./table-parts.js";

const deriving = new WeakSet<Entity>();

/** The key of an entity's primary table. Nothing where a mistake prevents it, and empty where it has no id. */
export function keyOf(entity: Entity): readonly ColumnMapping[] | undefined {
  if (!deriving.has(entity)) return settledKey(entity);
  const relation = attributesOf(entity).find(
    ({ target, annotations }) => target && (annotations.Id ?? annotations.MapsId),
  );
  return report(
    entity,
    "invalid-id",
    relation?.member.at ?? idAttributes(entity)[0]?.member.at ?? entity.declaration.at,
    `The id of ${entity.declaration.name} is derived from itself. Give one entity of the cycle an id of its own.`,
  );
}

const settledKey = once((entity: Entity): readonly ColumnMapping[] | undefined => {
  const parent = storedParent(entity);
  if (parent) return joinedParent(entity) ? primaryPart(entity)?.key : keyOf(parent);
  deriving.add(entity);
  const columns = all(leavesOf(idAttributes(entity)).map(columnsOfIdAttribute));
  deriving.delete(entity);
  return columns?.flat();
});

function columnsOfIdAttribute(attribute: Attribute): readonly ColumnMapping[] | undefined {
  if (attribute.kind === "basic") return all([basicColumn(attribute)]);
  return attribute.target && ownJoin(attribute)?.mapping.columns;
}
