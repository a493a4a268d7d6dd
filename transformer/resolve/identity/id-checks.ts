// Whether an entity's id is there, in the right place and of a usable kind.

import { attributesOf, storedAttributes } from "../attributes/expansion.js";
import { idAttributes, isIdAttribute } from "../attributes/ids.js";
import { containersOf, everyAttribute, leavesOf } from "../attributes/paths.js";
import { relationOptions } from "../attributes/relation-facts.js";
import { rootOf } from "../classes/hierarchy.js";
import { ancestorsOf, roleOf } from "../classes/roles.js";
import type { Attribute, Entity } from "../model.js";
import { labelOf, report } from "../report.js";
import { basicShape } from "../values/basic-values.js";
import { checkIdClass, idClassOf } from "./id-classes.js";
import { sourceOf } from "./maps-id.js";

/** An entity with no attribute at all, which may stand in for a table while a model is being sketched. */
export function isSketch(entity: Entity): boolean {
  return entity.hierarchy.entities.every((member) => attributesOf(member).length === 0);
}

export function checkIdentity(entity: Entity): void {
  const misplaced = everyAttribute(storedAttributes(entity)).filter(
    (attribute) => idMark(attribute) && (attribute.container || !isIdAttribute(attribute)),
  );
  for (const attribute of misplaced) reportMisplacedId(attribute);
  const idClass = idClassOf(entity);
  if (entity.parent) {
    if (idClass)
      report(
        entity,
        "redefined-id",
        idClass.at,
        `A hierarchy has one id, so @IdClass cannot be on a subclass. Move it to the root, ${rootOf(entity).declaration.name}.`,
      );
    return;
  }
  const ids = idAttributes(entity);
  if (ids.length === 0) checkMissingId(entity);
  else if (ids.every(({ kind }) => kind !== "invalid") && checkCombination(entity, ids)) {
    for (const leaf of leavesOf(ids)) checkIdLeaf(leaf);
  }
}

function idMark({ annotations }: Attribute): Attribute["annotations"]["Id"] {
  return annotations.Id ?? annotations.EmbeddedId;
}

function reportMisplacedId(attribute: Attribute): void {
  const at = idMark(attribute)?.at ?? attribute.member.at;
  if (attribute.container) {
    report(
      attribute,
      "invalid-id",
      at,
      "An embeddable has no id of its own. Remove this decorator. To use the whole class as an id, mark the entity's property @EmbeddedId.",
    );
    return;
  }
  const root = rootOf(attribute.entity);
  const [first] = idAttributes(root);
  const { name } = root.declaration;
  if (first)
    report(
      attribute,
      "redefined-id",
      at,
      `${attribute.entity.declaration.name} inherits its id from ${name} and cannot add to it. Remove this decorator.`,
      { at: first.member.at, message: "The id is declared here." },
    );
  else
    report(
      attribute,
      "redefined-id",
      at,
      `A hierarchy has one id, which its root must have. Move "${attribute.member.name}" to ${name}, or make ${name} a @MappedSuperclass.`,
      { at: root.declaration.at, message: `${name} is the root.` },
    );
}

function checkMissingId(root: Entity): void {
  const { at, name } = root.declaration;
  const attributes = everyAttribute(root.hierarchy.entities.flatMap(storedAttributes));
  const unread =
    root.layers.some((layer) => root.scope.unsound.has(layer)) ||
    ancestorsOf(root.scope, root.declaration).some((base) => root.scope.unsound.has(base));
  if (unread || attributes.some((attribute) => idMark(attribute) || attribute.member.unreadable)) root.broken = true;
  else if (isSketch(root))
    report(
      root,
      "empty-entity",
      at,
      `${name} has no id and no other attribute, so it maps a table and nothing in it. Add a property with @Id.`,
    );
  else {
    const likely = attributesOf(root).find(
      (attribute) => attribute.annotations.GeneratedValue || attribute.path === "id",
    );
    const base = ancestorsOf(root.scope, root.declaration).find(
      (ancestor) => roleOf(ancestor) === "plain" && ancestor.members.some((member) => member.name === "id"),
    );
    const fix =
      base && !likely
        ? `Its base ${base.name} is not mapped: add @MappedSuperclass to that class, and @Id to "id".`
        : `Add @Id to ${likely ? `"${likely.path}"` : "the property that identifies its rows"}, or use @EmbeddedId.`;
    report(root, "missing-id", at, `The entity ${name} has no id. ${fix}`);
  }
}

function checkCombination(entity: Entity, ids: readonly Attribute[]): boolean {
  const written = idClassOf(entity);
  const embedded = ids.find(({ kind }) => kind === "embedded");
  const [first, second] = ids;
  const { name } = entity.declaration;
  if (embedded && (second || written)) {
    const other = ids.find((id) => id !== embedded);
    report(
      entity,
      "invalid-id",
      (other && idMark(other)?.at) ?? written?.at ?? embedded.member.at,
      `"${embedded.path}" is an embedded id, which must be the whole id of ${name}. Remove this decorator, or move the property into ${embedded.embeddable?.name}.`,
      { at: embedded.member.at, message: "The embedded id is here." },
    );
  } else if (embedded && leavesOf(ids).length === 0) {
    report(
      entity,
      "invalid-id",
      embedded.member.at,
      `${embedded.embeddable?.name} has no persistent property, so it cannot be an id. Add the key's properties to it.`,
    );
  } else if (first && second && !written && !entity.declaration.unreadable) {
    report(
      entity,
      "missing-id-class",
      idMark(second)?.at ?? second.member.at,
      `${name} has several @Id properties but no @IdClass, so they are its id together. Add one that names a class with the same properties, or keep one @Id.`,
      { at: first.member.at, message: "The first is here." },
    );
    return true;
  } else {
    const idClass = written?.value && entity.scope.classes.get(written.value.value.id);
    if (idClass && !idClass.unreadable) checkIdClass(entity, ids, idClass, written.value?.at ?? written.at);
    return true;
  }
  return false;
}

function checkIdLeaf(leaf: Attribute): void {
  const { Column, JoinColumn, Basic, Lob, Version } = leaf.annotations;
  const wrong = (at: Attribute["member"]["at"], message: string): void =>
    report(leaf, "invalid-id", at, `${labelOf(leaf)} is part of the id, ${message}`);
  const relation = relationOptions(leaf.annotations);
  const columns = [Column, ...(JoinColumn ?? [])];
  const optional = [Basic?.optional, relation?.optional, ...columns.map((column) => column?.nullable)].find(
    (option) => option?.value,
  );
  if (leaf.kind === "invalid") return;
  if ("element" in leaf.type && leaf.kind !== "basic")
    wrong((containersOf(leaf)[0] ?? leaf).member.at, "so it cannot be a collection. Move it out of the id.");
  else if (relation?.mappedBy) wrong(relation.mappedBy.at, 'so it must own its columns. Remove "mappedBy".');
  else if (Lob || Column?.type?.value === "json")
    wrong(Lob?.at ?? Column?.type?.at ?? leaf.member.at, "so it cannot be a LOB or JSON. Remove this.");
  else if (Column?.array?.value) wrong(Column.array.at, "so it cannot be an array. Remove this.");
  else if (Version) wrong(Version.at, "so it cannot be the version too. Put @Version on a property of its own.");
  else if (leaf.member.computed) wrong(leaf.member.at, "so it must be assignable. Add a setter.");
  else if (leaf.kind === "basic" && !sourceOf(leaf) && basicShape(leaf)?.type === "json")
    wrong(leaf.convert?.at ?? leaf.member.at, "so it cannot be converted to JSON. Convert it to a string or a number.");
  else if (optional) {
    const message = `${labelOf(leaf)} is part of the id, so it is never NULL. Remove this option.`;
    report(leaf, "without-effect", optional.at, message);
  }
}
