// Pairs the two sides of a relation through `mappedBy`.

import { compareLocations, type Written } from "../../model/location.js";
import { didYouMean } from "../../model/suggest.js";
import { listAnnotations } from "../annotations.js";
import { attributesOf } from "../attributes/expansion.js";
import { isIdAttribute } from "../attributes/ids.js";
import { inverseOf, inversesOf } from "../attributes/inverses.js";
import { findAttribute, isInCollection, isMapKey, leavesOf } from "../attributes/paths.js";
import { isToOne, mappedByOf, relationOptions } from "../attributes/relation-facts.js";
import { isKindOf } from "../classes/hierarchy.js";
import { ownJoin } from "../keys-and-joins/own-joins.js";
import type { Attribute, Entity, RelationKind } from "../model.js";
import { refersTo } from "../names.js";
import { labelOf, report } from "../report.js";

const OPPOSITE: Readonly<Record<string, { kind: RelationKind; decorator: string }>> = {
  "one-to-one": { kind: "one-to-one", decorator: "@OneToOne" },
  "one-to-many": { kind: "many-to-one", decorator: "@ManyToOne" },
  "many-to-many": { kind: "many-to-many", decorator: "@ManyToMany" },
};

/** The target's relations that could be the owning side of an attribute. */
function possibleOwners(attribute: Attribute, target: Entity): Attribute[] {
  return leavesOf(attributesOf(target)).filter(
    (other) =>
      other !== attribute &&
      other.kind === OPPOSITE[attribute.kind]?.kind &&
      other.target &&
      isKindOf(attribute.entity, other.target) &&
      !mappedByOf(other),
  );
}

/** The attribute that `mappedBy` names, if it is the other side of this relation. */
export function ownerOf(attribute: Attribute, target: Entity, mappedBy: Written<string>): Attribute | undefined {
  const wrong = (message: string, other?: Attribute): undefined =>
    report(
      attribute,
      "invalid-mapped-by",
      mappedBy.at,
      message,
      ...(other ? [{ at: other.member.at, message: `${labelOf(other)} is declared here.` }] : []),
    );
  const owner = findAttribute(attributesOf(target), mappedBy.value);
  const { kind, decorator } = OPPOSITE[attribute.kind] ?? {};
  const className = attribute.entity.declaration.name;
  if (owner?.kind === "invalid" || (!owner && target.broken && target.layers.some((layer) => layer.unreadable)))
    return undefined;
  if (!owner) {
    const paths = possibleOwners(attribute, target).map(({ path }) => path);
    const hint =
      didYouMean(mappedBy.value, paths) ||
      (paths[0]
        ? ` Did you mean "${paths[0]}"?`
        : ` Add a ${decorator} of that name to it, which refers to ${className}.`);
    return wrong(`${target.declaration.name} has no persistent property "${mappedBy.value}".${hint}`);
  }
  if (isMapKey(owner) || isInCollection(owner)) {
    const message = `${labelOf(owner)} is stored in the rows of a collection, which are no entities, so it cannot own a relation. Make those rows an entity, and name a relation of that.`;
    return wrong(message, owner);
  }
  // One column serves as well whether or not it is unique, and providers take either to-one decorator.
  if (owner.kind !== kind && !(kind && isToOne(kind) && isToOne(owner.kind)))
    return wrong(
      `The other side of ${labelOf(attribute)} must be a ${decorator}, and ${labelOf(owner)} is not. ${owner.kind === "basic" ? 'To join on its column, replace "mappedBy" by a @JoinColumn that names it, with insertable: false, updatable: false.' : "Change one of the two decorators, or name another property."}`,
      owner,
    );
  if (owner.target && !isKindOf(attribute.entity, owner.target)) {
    return wrong(
      `${labelOf(owner)} refers to ${owner.target.declaration.name}, not to ${className}, so it is not the other side of this relation. Name the property that is.`,
      owner,
    );
  }
  const theirs = mappedByOf(owner);
  if (theirs) {
    // Both sides come here, and one of them reports.
    if (theirs.value === attribute.path && compareLocations(theirs.at, mappedBy.at) > 0) return undefined;
    return wrong(
      `${labelOf(owner)} has "mappedBy" too, so neither side stores the relation. Remove it from the side that owns the columns.`,
      owner,
    );
  }
  return isFreeOfJoins(attribute, owner) ? owner : undefined;
}

function isFreeOfJoins(attribute: Attribute, owner: Attribute): boolean {
  const { JoinColumn, JoinTable, PrimaryKeyJoinColumn, MapsId, ColumnDefault, OnDelete } = attribute.annotations;
  const [misfit] = listAnnotations({ JoinColumn, JoinTable, PrimaryKeyJoinColumn, MapsId, ColumnDefault });
  if (OnDelete && !inversesOf(owner).some(({ member }) => member === attribute.member))
    report(
      attribute,
      "without-effect",
      OnDelete.at,
      `The foreign key belongs to ${labelOf(owner)}, which holds for more than this class. Put @OnDelete there.`,
    );
  if (!misfit) return true;
  if (!MapsId && !ColumnDefault && !JoinTable && repeatsOwner(attribute, owner)) {
    report(
      attribute,
      "without-effect",
      misfit.at,
      `${labelOf(attribute)} is the inverse side, so @${misfit.name} only repeats what ${labelOf(owner)} says. Remove it.`,
    );
    return true;
  }
  report(
    attribute,
    "mapping-on-inverse",
    misfit.at,
    `${labelOf(attribute)} is the inverse side, so it has no columns for @${misfit.name} to describe. Move it to ${labelOf(owner)}, or remove "mappedBy".`,
    { at: owner.member.at, message: "The owning side is here." },
  );
  return false;
}

/** Whether the join columns on an inverse side are those that its owner has anyway. */
function repeatsOwner({ annotations, names }: Attribute, owner: Attribute): boolean {
  const columns = ownJoin(owner)?.mapping.columns;
  const written = annotations.JoinColumn ?? annotations.PrimaryKeyJoinColumn ?? [];
  if (
    annotations.PrimaryKeyJoinColumn &&
    !owner.annotations.MapsId &&
    !owner.annotations.PrimaryKeyJoinColumn &&
    !isIdAttribute(owner)
  )
    return false;
  return (
    Boolean(columns) &&
    written.every(({ name }) => !name || columns?.some((column) => refersTo(names, name.value, column.name)))
  );
}

/** JPA takes two sides without `mappedBy` for two separate relations, which is rarely what was meant. */
export function warnOfMissingMappedBy(attribute: Attribute, target: Entity): void {
  const { JoinColumn, JoinTable } = attribute.annotations;
  if (JoinColumn || JoinTable || attribute.kind === "one-to-one" || inverseOf(attribute)) return;
  const other = possibleOwners(attribute, target).find(
    (owner) => !inverseOf(owner) && owner.target === attribute.entity,
  );
  if (!other) return;
  const mutual = other.kind === "many-to-many" && !other.annotations.JoinTable;
  if (mutual && (target === attribute.entity || compareLocations(other.member.at, attribute.member.at) > 0)) return;
  report(
    attribute,
    "missing-mapped-by",
    relationOptions(attribute.annotations)?.at ?? attribute.member.at,
    `${labelOf(attribute)} gets a join table of its own, apart from ${labelOf(other)}. If they are two sides of one relation, add mappedBy: "${other.path}". If not, add @JoinTable to say so.`,
    { at: other.member.at, message: `${labelOf(other)} is declared here.` },
  );
}
