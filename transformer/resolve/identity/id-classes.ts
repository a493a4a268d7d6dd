// Whether the class that @IdClass names matches the id.

import type { Annotations } from "../../model/annotations.js";
import type { ClassDeclaration, TypeDescription } from "../../model/declarations.js";
import { didYouMean } from "../../model/suggest.js";
import { idAttributes } from "../attributes/ids.js";
import { rootOf } from "../classes/hierarchy.js";
import { ancestorsOf } from "../classes/roles.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, report, typeText } from "../report.js";

export function idClassOf({ layers }: Entity): Annotations["IdClass"] {
  return layers.findLast(({ annotations }) => annotations.IdClass)?.annotations.IdClass;
}

export function checkIdClass(
  entity: Entity,
  ids: readonly Attribute[],
  idClass: ClassDeclaration,
  at: ClassDeclaration["at"],
): void {
  // An entity whose whole id is one relation has the id class of that relation's target.
  const [only, second] = ids;
  if (only?.target && !second && standsFor({ kind: "class", id: idClass.id, name: idClass.name }, only)) return;
  const members = [idClass, ...ancestorsOf(entity.scope, idClass)]
    .flatMap((layer) => layer.members)
    .filter(({ annotations }) => !annotations.Transient);
  const extra = members.filter((member) => !ids.some(({ path }) => path === member.name));
  const extraNames = extra.map(({ name }) => name);
  const wrong = (message: string, other: ClassDeclaration["at"], note: string): void =>
    report(entity, "id-class-mismatch", at, message, { at: other, message: note });
  for (const id of ids) {
    const member = members.find(({ name }) => name === id.path);
    const type = idClass.inheritedTypes?.find(([name]) => name === id.path)?.[1] ?? member?.type;
    if (!member || !type) {
      wrong(
        `${idClass.name} has no property "${id.path}", which is part of the id of ${entity.declaration.name}.${didYouMean(id.path, extraNames)} Give it the same properties as the id.`,
        id.member.at,
        "The id property is here.",
      );
    } else if (!standsFor(type, id)) {
      wrong(
        `${idClass.name}.${id.path} is of type ${typeText(type)}, which does not match ${id.target ? `the id of ${id.target.declaration.name}` : `${labelOf(id)}, of type ${typeText(id.type)}`}. Give them the same type.`,
        member.at,
        "The property is declared here.",
      );
    }
  }
  if (extra[0])
    wrong(
      `${idClass.name} has a property "${extra[0].name}", which is no part of the id of ${entity.declaration.name}. Mark the entity's property @Id, or remove this one.`,
      extra[0].at,
      "The property is declared here.",
    );
}

/** In an id class, a relation is represented by its target's id. The target itself is accepted too. */
function standsFor(type: TypeDescription, id: Attribute, seen: readonly Attribute[] = []): boolean {
  if (!id.target) return type.kind === id.type.kind && (type.kind !== "class" || type.id === id.embeddable?.id);
  const [first, second] = idAttributes(id.target);
  if (!first || seen.includes(id) || (type.kind === "class" && type.id === id.target.declaration.id)) return true;
  const idClass = idClassOf(rootOf(id.target))?.value?.value;
  if (type.kind === "class" && type.id === idClass?.id) return true;
  return second ? !idClass : first.kind === "invalid" || standsFor(type, first, [...seen, id]);
}
