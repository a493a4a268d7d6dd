// The join of a to-one relation, which may be part of its entity's key.

import type { Annotations } from "../../model/annotations.js";
import { isIdAttribute } from "../attributes/ids.js";
import { inversesOf } from "../attributes/inverses.js";
import { containersOf, isMapKey } from "../attributes/paths.js";
import { hasOwnColumns, relationOptions } from "../attributes/relation-facts.js";
import { mappedIdOf } from "../identity/maps-id.js";
import type { Attribute } from "../model.js";
import { defaultName } from "../names.js";
import { once } from "../steps.js";
import { homeOf } from "../values/basic-values.js";
import { isOptional } from "../values/columns.js";
import { type Join, makeJoin } from "./join-columns.js";
import { sharedKeyJoin } from "./shared-keys.js";

/** The join of a to-one relation that has its own columns. */
export const ownJoin: (attribute: Attribute) => Join | undefined = once((attribute: Attribute) => {
  const { target, annotations } = attribute;
  if (!target || !hasOwnColumns(attribute)) return undefined;
  if (annotations.MapsId && !mappedIdOf(attribute)) return undefined;
  const key = annotations.MapsId ? "mapped" : isIdAttribute(attribute) ? "own" : undefined;
  if (annotations.PrimaryKeyJoinColumn && !key)
    return sharedKeyJoin(attribute, target, annotations.PrimaryKeyJoinColumn, deleteActions(attribute));
  const home = homeOf(attribute, annotations.JoinColumn?.find((join) => join.table)?.table);
  return (
    home &&
    makeJoin(attribute, {
      target,
      home,
      written: annotations.JoinColumn ?? annotations.PrimaryKeyJoinColumn,
      overridingKey: attribute.override?.foreignKey,
      prefix: defaultName(attribute.names, attribute.member.name),
      onDelete: deleteActions(attribute),
      columnDefault: annotations.ColumnDefault,
      nullable: isOptional(attribute),
      optional: relationOptions(annotations)?.optional,
      unique: attribute.kind === "one-to-one" && !key && !containersOf(attribute).some(isMapKey),
      key,
    })
  );
});

/** `@OnDelete` may stand on either side of a relation that has one foreign key. */
export function deleteActions(owner: Attribute): Annotations["OnDelete"][] {
  return [owner, ...inversesOf(owner)].map(({ annotations }) => annotations.OnDelete);
}
