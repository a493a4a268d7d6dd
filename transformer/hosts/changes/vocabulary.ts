// What a watch may take for granted about the model. Every list here is an allowance: a decorator, an option or a field
// that it does not name is taken to bear on every class. So a new rule can only make a watch slower, never stale, and
// an entry is added for speed alone.
import type { AttributeMapping, EntityMapping } from "../../../runtime/mapping.js";
import type { ClassDeclaration, MemberDeclaration } from "../../model/declarations.js";

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** These bear on another class's columns only through an import, a hierarchy, a table or a generator's name. */
const NEAR = {
  fields: words(`id name at abstract ancestors annotations members inheritedTypes hasBehaviour conventions compiled
    callbacks listeners listener converter`),
  annotations: words(`Entity MappedSuperclass Embeddable Table SecondaryTable Immutable SoftDelete
    Inheritance DiscriminatorColumn DiscriminatorValue PrimaryKeyJoinColumn
    Id IdClass EmbeddedId MapsId GeneratedValue SequenceGenerator TableGenerator
    Column Basic Lob Enumerated Temporal Transient Version Convert Formula
    ColumnDefault Generated CreationTimestamp UpdateTimestamp EntityListeners
    Embedded AttributeOverride AssociationOverride SQLRestriction OnDelete
    ManyToOne OneToOne OneToMany ManyToMany JoinColumn JoinTable
    ElementCollection CollectionTable OrderBy OrderColumn MapKey MapKeyColumn`),
};

/** A column that has a name in its table, and means nothing outside it. */
const PLAIN = {
  memberFields: words("name at type annotations"),
  types: words("string number bigint boolean date bytes enum"),
  annotations: words("Column Basic Lob Enumerated Temporal"),
  options: words("at name type length precision scale nullable insertable updatable columnDefinition value optional"),
  attributeFields: words("kind name column nullAsUndefined"),
  columnFields: words(`name table schema catalog type length precision scale nullable unique insertable updatable
    columnDefinition valueType buffer enum`),
};

function hasOnly(object: object, allowed: ReadonlySet<string>): boolean {
  return Object.entries(object).every(([key, value]) => value === undefined || allowed.has(key));
}

/** Whether a class may bear on any other, as a converter with `autoApply` does. */
export function isFarReaching(declaration: ClassDeclaration): boolean {
  const parts = [declaration, ...declaration.members];
  return !hasOnly(declaration, NEAR.fields) || !parts.every((part) => hasOnly(part.annotations, NEAR.annotations));
}

export function isPlainMember(member: MemberDeclaration): boolean {
  return (
    hasOnly(member, PLAIN.memberFields) &&
    PLAIN.types.has(member.type.kind) &&
    hasOnly(member.annotations, PLAIN.annotations) &&
    Object.values(member.annotations).every((options) => hasOnly(options ?? {}, PLAIN.options))
  );
}

export function isPlainAttribute(attribute: AttributeMapping, { id }: EntityMapping): boolean {
  return (
    attribute.kind === "basic" &&
    hasOnly(attribute, PLAIN.attributeFields) &&
    hasOnly(attribute.column, PLAIN.columnFields) &&
    !attribute.column.unique &&
    !id.includes(attribute.name)
  );
}
