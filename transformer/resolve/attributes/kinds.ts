// Decides how a member is mapped, and whether its type suits that.

import type { AnnotationName, Annotations, ClassId } from "../../model/annotations.js";
import type { ClassDeclaration, TypeDescription } from "../../model/declarations.js";
import type { Location, Written } from "../../model/location.js";
import { itemType } from "../../model/types.js";
import { listAnnotations } from "../annotations.js";
import type { Member } from "../classes/members.js";
import { ancestorsOf, roleOf } from "../classes/roles.js";
import type { Attribute, Entity } from "../model.js";
import { report, typeText } from "../report.js";
import { checkFit, type Kind } from "./fitting-annotations.js";
import { isToOne, relationOptions } from "./relation-facts.js";

export type Classified = Pick<Attribute, "embeddable" | "target"> & { readonly kind: Kind };

const MARKS: Partial<Record<AnnotationName, Kind>> = {
  Basic: "basic",
  Embedded: "embedded",
  EmbeddedId: "embedded",
  ManyToOne: "many-to-one",
  OneToOne: "one-to-one",
  OneToMany: "one-to-many",
  ManyToMany: "many-to-many",
  ElementCollection: "element-collection",
  Transient: "transient",
};

const IDENTIFYING: readonly AnnotationName[] = ["Id", "EmbeddedId", "Version"];

/** Nothing once a mistake has been reported. `annotations` are the member's own with its overrides. */
export function classify(
  entity: Entity,
  member: Member,
  annotations: Annotations,
  converted: boolean,
): Classified | undefined {
  const { name, unreadable } = member.declaration;
  if (unreadable) return undefined;
  const written = listAnnotations(member.declaration.annotations);
  if (annotations.Transient && !written.some((other) => IDENTIFYING.includes(other.name)))
    return transient(entity, name, written);
  const [mark, ...marks] = written.filter((annotation) => MARKS[annotation.name]);
  const rival = mark && marks.find((other) => MARKS[other.name] !== MARKS[mark.name]);
  if (rival)
    return report(
      entity,
      "conflicting-decorators",
      rival.at,
      `"${name}" cannot be both @${mark.name} and @${rival.name}. Remove one of them.`,
    );

  const classified = mark ? byMark(entity, member, mark, converted) : byType(entity, member, annotations, converted);
  const others = written.filter((annotation) => !MARKS[annotation.name]);
  return classified && checkFit(entity, member, classified.kind, others) ? classified : undefined;
}

/** Providers pass over whatever else a transient member has. */
function transient(
  entity: Entity,
  name: string,
  written: readonly { name: AnnotationName; at: Location }[],
): Classified {
  for (const other of written) {
    if (other.name === "Transient") continue;
    report(
      entity,
      "without-effect",
      other.at,
      `@${other.name} has no effect, because "${name}" is @Transient. Remove one of the two.`,
    );
  }
  return { kind: "transient" };
}

/** Without a mark, an embeddable is embedded and all else is basic. A relation is never guessed. */
function byType(
  entity: Entity,
  { declaration, type }: Member,
  annotations: Annotations,
  converted: boolean,
): Classified | undefined {
  const item = itemType(type);
  const declared = item.kind === "class" ? entity.scope.classes.get(item.id) : undefined;
  const role = declared && roleOf(declared);
  const many = item !== type;
  const { Column } = annotations;
  if (converted && role !== "entity") return { kind: "basic" };
  if (role === "embeddable" && !many) return { kind: "embedded", embeddable: declared };
  if (role !== "entity" && (!many || Column?.type || Column?.array?.value || type.autoConverters?.length))
    return { kind: "basic" };
  const marks = many ? "@OneToMany or @ManyToMany" : "@ManyToOne or @OneToOne";
  const fix = role === "entity" ? `Add ${marks}` : collectionRemedy(type, Column);
  return report(
    entity,
    "unmappable-type",
    declaration.at,
    `"${declaration.name}" is of type ${typeText(type)}, which does not fit in a column. ${fix}, or @Transient if it is not to be stored.`,
  );
}

function collectionRemedy(type: TypeDescription, column: Annotations["Column"]): string {
  const ofValues = type.kind === "array" && !["class", "structure", "array", "set", "map"].includes(type.element.kind);
  if (ofValues && /\[\d*\]|\barray\b/i.test(column?.columnDefinition?.value ?? "")) return "Add array: true to @Column";
  return `Add @ElementCollection${ofValues ? ", @Column({ array: true })" : ""} or @Column({ type: "json" })`;
}

function byMark(
  entity: Entity,
  member: Member,
  mark: { name: AnnotationName; at: Location },
  converted: boolean,
): Classified | undefined {
  const kind = MARKS[mark.name] ?? "basic";
  if (kind === "basic" || kind === "transient") return { kind };
  const { declaration, type } = member;
  const wantsMany = kind !== "embedded" && !isToOne(kind);
  if (wantsMany !== "element" in type) {
    const fix = wantsMany
      ? "Make it an array, a Set or a Map, or use a decorator for a single value."
      : `Use ${kind === "embedded" ? "@ElementCollection" : "@OneToMany or @ManyToMany"}.`;
    return report(
      entity,
      "cardinality-mismatch",
      mark.at,
      `@${mark.name} maps ${wantsMany ? "a collection" : "a single value"}, but "${declaration.name}" is of type ${typeText(type)}. ${fix}`,
    );
  }

  const item = itemType(type);
  const option =
    relationOptions(declaration.annotations)?.targetEntity ?? declaration.annotations.ElementCollection?.targetClass;
  if (option && !fitsType(entity, option, item)) {
    return report(
      entity,
      "invalid-target",
      option.at,
      `${option.value.name} does not fit "${declaration.name}", which holds ${typeText(item)}. Make the two agree, or leave the option out.`,
    );
  }
  const id = option?.value.id ?? (item.kind === "class" ? item.id : undefined);
  const declared = id === undefined ? undefined : entity.scope.classes.get(id);
  const role = declared ? roleOf(declared) : "plain";
  const isBasic =
    id === undefined || (converted && role !== "entity") || (role === "plain" && item.autoConverters?.length);
  if (kind === "element-collection" && isBasic) return { kind };
  const wanted = kind === "embedded" || kind === "element-collection" ? "embeddable" : "entity";
  if (declared && role === wanted) {
    return wanted === "entity"
      ? { kind, target: entity.scope.entities.get(declared.id) }
      : { kind, embeddable: declared };
  }
  if (declared?.unreadable) return undefined;
  const name = option?.value.name ?? typeText(item);
  return report(
    entity,
    "invalid-target",
    option?.at ?? declaration.at,
    `@${mark.name} needs an ${wanted}, and ${name} is not one. ${targetRemedy(wanted, name, id, declared)}`,
    ...(declared ? [{ at: declared.at, message: `${name} is declared here.` }] : []),
  );
}

export function fitsType(
  { scope }: Entity,
  { value: { id } }: Written<{ id: ClassId }>,
  type: TypeDescription,
): boolean {
  if (type.kind !== "class") return type.kind === "structure" || type.kind === "unsupported";
  const declared = scope.classes.get(id);
  return id === type.id || !declared || ancestorsOf(scope, declared).some((ancestor) => ancestor.id === type.id);
}

function targetRemedy(
  wanted: string,
  name: string,
  id: ClassId | undefined,
  declared: ClassDeclaration | undefined,
): string {
  if (id === undefined)
    return `Give the property the type of an ${wanted} class${wanted === "entity" ? ', or name one with "targetEntity"' : ""}.`;
  const role = declared ? roleOf(declared) : "plain";
  if (role === "entity") return "Use a relation decorator, such as @ManyToOne or @OneToMany.";
  if (role === "embeddable") return "Use @Embedded or @ElementCollection.";
  if (role === "mapped-superclass") return `Use a subclass of ${name} that is an ${wanted}.`;
  return `Add @${wanted === "entity" ? "Entity" : "Embeddable"} to ${name}.`;
}
