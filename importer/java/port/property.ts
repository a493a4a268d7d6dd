// From one Java member to a property.
import {
  ASSOCIATIONS,
  classIn,
  type DraftClass,
  type DraftProperty,
  decorate,
  everyOptionsOf,
  type InitialValue,
  optionsOf,
  TO_ONE,
  undecorate,
} from "../../draft.js";
import { guard, SAVES, unport } from "../../gaps.js";
import { capitalised } from "../../names.js";
import { evaluate } from "../constants.js";
import { Unportable } from "../marks.js";
import { isPrimitive } from "../scope.js";
import { type Expression, simpleName } from "../syntax.js";
import { portGenerator } from "./generators.js";
import { applyMemberMark } from "./member-marks.js";
import { returnedField, type TypedMember } from "./members.js";
import { carryOver } from "./options.js";
import type { MemberPort, Port } from "./port.js";
import { applyValidation } from "./validation.js";
import { typeProperty } from "./values.js";

const NOW =
  /^(new (Date|GregorianCalendar|DateTime)|(\w+\.)*((Instant|(Local|Offset|Zoned)?DateTime)\.now|Calendar\.getInstance))$/;
const EMPTY = /^new \w*(List|Set|Map)$|(^|\.)(empty|new\w*)(List|Set|Map)$|(List|Set|Map)\.of$/;
const RANDOM_UUID = /^(java\.util\.)?(UUID\.)?randomUUID(\(\)\.toString)?$/;

export function portProperty(port: Port, owner: DraftClass, { member, type, holder }: TypedMember): void {
  const { name, origin, doc, text: source } = member;
  const property: DraftProperty = {
    name,
    origin,
    doc,
    source,
    type: { kind: "unknown" },
    presence: "nullable",
    decorators: [],
    gaps: [],
  };
  owner.properties.push(property);
  const ported = { port, owner, member, type, holder, property };
  try {
    for (const mark of member.marks) if (mark.name.startsWith("jpa.")) carryOver(mark, property);
    dropIdleMarks(property, owner);
    nameCollectionTable(property);
    property.type = typeProperty(ported);
    portGenerator(ported);
    for (const mark of member.marks) applyMemberMark(mark, ported);
    applyValidation(ported);
    if (isPrimitive(type) && port.habits.primitivesAreRequired) port.presumeRequired(property);
    // What counts up from one never outgrows a number, which is easier to use.
    if (property.type.kind === "bigint" && optionsOf(property, "GeneratedValue", "Version"))
      property.type = { kind: "number" };
    if (isPrimitive(type)) property.presence = "required";
    portInitialValue(ported);
    checkGetter(ported);
  } catch (error) {
    if (!(error instanceof Unportable)) throw error;
    unport(property, error.message);
  }
}

/** Takes away what providers pass over where it stands. */
function dropIdleMarks(property: DraftProperty, owner: DraftClass): void {
  if (optionsOf(property, "OneToMany", "ManyToMany")) undecorate(property, "PrimaryKeyJoinColumn");
  if (optionsOf(property, "ManyToMany")) undecorate(property, "JoinColumn");
  if (!optionsOf(property, "Id") && !optionsOf(owner, "Embeddable")) undecorate(property, "GeneratedValue");
  if (optionsOf(property, ...TO_ONE, "OneToMany", "ManyToMany"))
    undecorate(property, "Column", "Basic", "Lob", "Temporal");
  else if (!optionsOf(property, "ElementCollection")) undecorate(property, "JoinColumn", "OrderBy");
  if (optionsOf(property, ...TO_ONE)) undecorate(property, "OrderBy");
  if (optionsOf(property, "ElementCollection", "Embedded", "EmbeddedId")) undecorate(property, "Basic");
  if (!optionsOf(property, "Id")) return;
  for (const { options } of property.decorators) {
    for (const name of ["nullable", "optional"]) if (options[name] === true) options[name] = undefined;
  }
}

/** Hibernate lets an element collection describe its table as a relation would. */
function nameCollectionTable(property: DraftProperty): void {
  if (!optionsOf(property, "ElementCollection") || !optionsOf(property, "JoinTable", "JoinColumn")) return;
  const { inverseJoinColumns, inverseForeignKey, ...table } = optionsOf(property, "JoinTable") ?? {};
  const joinColumns = everyOptionsOf(property, "JoinColumn");
  undecorate(property, "JoinTable", "JoinColumn");
  decorate(property, "CollectionTable", { ...(joinColumns.length > 0 && { joinColumns }), ...table });
}

/** A new object stores what its fields start with, and a primitive starts with zero. */
function portInitialValue(ported: MemberPort): void {
  const { member, type, owner, property } = ported;
  const { value } = member;
  const isFilled = optionsOf(
    property,
    "GeneratedValue",
    "Version",
    "Generated",
    "Formula",
    "CreationTimestamp",
    "UpdateTimestamp",
  );
  // An association that is missing is one that was not loaded, and an empty one need not be saved.
  const isCollection = optionsOf(property, ...ASSOCIATIONS) && !optionsOf(property, ...TO_ONE);
  if (isFilled || isCollection) return;
  if (!value || (value.kind === "literal" && value.value === null)) {
    const zero = { boolean: false, number: 0, bigint: 0 }[property.type.kind as string];
    if (isPrimitive(type) && zero !== undefined && !optionsOf(property, "Id"))
      property.initialValue = { kind: "literal", value: zero };
  } else if (value.kind === "call" && RANDOM_UUID.test(value.callee) && optionsOf(property, "Id")) {
    property.decorators.push({ name: "GeneratedValue", options: { strategy: "UUID" } });
  } else {
    property.initialValue = initialValueOf(value, ported);
    if (property.initialValue) return;
    const message = `Port the value that "${property.name}" starts with.`;
    const body = { kind: "code", message, origin: member.origin, source: value.text } as const;
    owner.methods.push({
      name: `initialise${capitalised(property.name)}`,
      events: ["PrePersist"],
      body,
      unlessSet: property,
    });
  }
}

function initialValueOf(value: Expression, { port, member, type, property }: MemberPort): InitialValue | undefined {
  const { kind } = property.type;
  const target = kind === "named" ? classIn(property.type) : undefined;
  if (target?.form === "enum") {
    const name = value.kind === "name" ? simpleName(value.name) : "";
    return type.declaration?.constants.some((constant) => constant.name === name)
      ? { kind: "constant", name }
      : undefined;
  }
  if (value.kind === "call" && value.arguments.length === 0) {
    const isTimestamp = !/^(date|time)$/i.test(
      String(optionsOf(property, "Temporal")?.value ?? optionsOf(property, "Column")?.type),
    );
    const isEmbedded =
      target?.form === "class" && !optionsOf(property, ...TO_ONE) && value.callee === `new ${type.declaration?.name}`;
    const isEmpty = "element" in property.type && EMPTY.test(value.callee);
    if (isEmbedded || isEmpty || (kind === "date" && isTimestamp && NOW.test(value.callee))) return { kind: "new" };
  }
  const constant = evaluate(value, port.scopeOf(member.declaration));
  const text = String(constant);
  if (typeof constant === "boolean") return kind === "boolean" ? { kind: "literal", value: constant } : undefined;
  if (constant === undefined) return undefined;
  if (kind === "number") return Number.isFinite(Number(text)) ? { kind: "literal", value: Number(text) } : undefined;
  const isDecimal = optionsOf(property, "Column")?.type === "decimal";
  const fits =
    kind === "bigint"
      ? /^-?(0|[1-9]\d*)$/.test(text)
      : kind === "string" && (typeof constant === "string" || isDecimal);
  return fits ? { kind: "literal", value: text } : undefined;
}

/** Under property access, what is stored is what the getter gives. */
function checkGetter({ member: { getter }, owner, property }: MemberPort): void {
  if (!getter?.body || returnedField(getter) || optionsOf(property, ...ASSOCIATIONS, "Embedded", "Formula")) return;
  // An override that only passes the call on is there to carry annotations.
  if (/^\{\s*return\s+super\s*\.\s*\w+\s*\(\s*\)\s*;\s*\}$/.test(getter.body)) return;
  const message = `Java stores what this getter computes. Set "${property.name}" to that.`;
  guard(owner, `compute${capitalised(property.name)}`, SAVES, {
    kind: "code",
    message,
    origin: getter.origin,
    source: getter.text,
  });
}
