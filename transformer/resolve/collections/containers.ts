// How a collection is held, ordered and keyed, whether of entities or of values.

import type { CollectionMapping } from "../../../runtime/mapping.js";
import { mappedByOf } from "../attributes/kinds.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, listAnnotations, report, typeText } from "../report.js";
import { defined } from "../steps.js";
import type { Home } from "../values/columns.js";
import { keyPath, mapKeyColumn } from "./map-keys.js";
import { ordering, positionColumn } from "./order.js";

/** `home` is the table with the columns that point at the owner. `target` is missing for an element collection. */
export function collectionOf(attribute: Attribute, home: Home, target?: Entity): CollectionMapping | undefined {
  const { type, annotations } = attribute;
  if (!("element" in type) || !suitsContainer(attribute, home)) return undefined;
  const orderBy = annotations.OrderBy && ordering(attribute, annotations.OrderBy, target);
  const orderColumn = annotations.OrderColumn && positionColumn(attribute, home, annotations.OrderColumn);
  const byAttribute = annotations.MapKey;
  const keyAttribute =
    type.kind === "map" && byAttribute && target ? keyPath(attribute, byAttribute, type.key, target) : undefined;
  const keyColumn = type.kind === "map" && !byAttribute ? mapKeyColumn(attribute, home, type.key) : undefined;
  if ((annotations.OrderBy && !orderBy) || (type.kind === "map" && !keyAttribute && !keyColumn)) return undefined;
  return defined({ container: type.kind, orderBy, orderColumn, keyAttribute, keyColumn });
}

function suitsContainer(attribute: Attribute, home: Home): boolean {
  const { OrderBy, OrderColumn, MapKey, MapKeyColumn, MapKeyEnumerated, MapKeyTemporal } = attribute.annotations;
  const { name } = attribute.member;
  const [keyOption] = listAnnotations({ MapKeyColumn, MapKeyEnumerated, MapKeyTemporal });
  const forMap = MapKey ? { name: "MapKey", at: MapKey.at } : keyOption;
  const isMap = attribute.type.kind === "map";
  if (forMap && !isMap) {
    report(
      attribute,
      "cardinality-mismatch",
      forMap.at,
      `@${forMap.name} is for a Map, but "${name}" is of type ${typeText(attribute.type)}. Change the type, or remove the decorator.`,
    );
  } else if (OrderColumn && attribute.type.kind !== "array") {
    report(
      attribute,
      "cardinality-mismatch",
      OrderColumn.at,
      `@OrderColumn is for an array, but "${name}" is of type ${typeText(attribute.type)}. Change the type, or use @OrderBy.`,
    );
  } else if (OrderColumn && OrderBy) {
    report(
      attribute,
      "conflicting-decorators",
      OrderBy.at,
      `"${name}" cannot both keep its order with @OrderColumn and be sorted with @OrderBy. Remove one of them.`,
    );
  } else if (MapKey && keyOption) {
    report(
      attribute,
      "conflicting-decorators",
      keyOption.at,
      `With @MapKey the keys are an attribute of the values, so there is no column for @${keyOption.name}. Remove one of them.`,
    );
  } else if (mappedByOf(attribute) && home.table.kind === "link" && (OrderColumn || (isMap && !MapKey))) {
    report(
      attribute,
      "mapping-on-inverse",
      OrderColumn?.at ?? keyOption?.at ?? attribute.member.at,
      `${labelOf(attribute)} is the inverse side, so it cannot add a column to the join table. Use ${isMap ? "@MapKey" : "@OrderBy"}, or make this side the owner.`,
    );
  } else return true;
  return false;
}
