// A map's keys as an attribute of their own, where they are entities or embeddables.

import { roleOf } from "../classes/roles.js";
import type { Attribute } from "../model.js";
import { report, typeText } from "../report.js";
import { fitsType } from "./kinds.js";
import { containersOf, isMapKey } from "./paths.js";

/** The keys of a map as an attribute inside it, where they are entities or embeddables that have columns of their own. */
export function keyOfMap(map: Attribute): (Attribute & { children: Attribute[] }) | undefined {
  const { type, entity, annotations } = map;
  const option = annotations.MapKeyClass?.value;
  if (type.kind !== "map" || map.kind === "basic" || annotations.MapKey || map.keyConvert?.converter) return undefined;
  const id = option?.value.id ?? (type.key.kind === "class" ? type.key.id : undefined);
  const declared = id === undefined ? undefined : entity.scope.classes.get(id);
  const role = declared && roleOf(declared);
  if (
    option &&
    !declared?.unreadable &&
    (!fitsType(entity, option, type.key) || (role !== "entity" && role !== "embeddable"))
  ) {
    const message = `${option.value.name} is not an entity or embeddable that fits the keys of "${map.member.name}", which are of type ${typeText(type.key)}. Make the two agree, or leave @MapKeyClass out.`;
    return report(map, "invalid-target", option.at, message);
  }
  // An embedded key holds no collection, so a map inside one is refused, and is not followed.
  if (!declared || (role !== "entity" && role !== "embeddable") || containersOf(map).some(isMapKey)) return undefined;
  return {
    ...(role === "entity"
      ? { kind: "many-to-one", target: entity.scope.entities.get(declared.id) }
      : { kind: "embedded", embeddable: declared }),
    member: { name: "key", at: map.member.at, type: type.key, annotations: {} },
    type: type.key,
    annotations: {},
    names: map.names,
    entity,
    container: map,
    path: `${map.path}.key`,
    children: [],
  };
}
