// What a hover says about a mapped class or one of its members, in Markdown.
import type { AttributeMapping, ColumnMapping, EntityMapping } from "../../../runtime/mapping.js";
import type { Analysis, ResolvedClass } from "../../model/analysis.js";
import { qualifiedName } from "../../resolve/names.js";

const MOST_USES = 8;

const OTHER_KINDS = {
  broken: "Its mapping has errors.",
  embeddable: "Embeddable: stored in the tables of the entities that hold it.",
  "mapped-superclass": "Mapped superclass: stored in the tables of the entities that extend it.",
  converter: "Converter: turns a property's value into its column's, and back.",
  listener: "Listener: called at the lifecycle events of entities.",
} as const;

/** The text for the declaration whose name starts at a position, if that is mapped. */
export function describeDeclaration(analysis: Analysis, file: string, start: number): string | undefined {
  for (const resolved of analysis.classes.values()) {
    const { at, members } = resolved.declaration;
    if (at.file === file && at.start === start) return describeClass(resolved);
    const member = members.find((other) => other.at.file === file && other.at.start === start);
    if (member) return describeMember(analysis, resolved, member.name);
  }
  return undefined;
}

function describeClass({ mapping, tableReason }: ResolvedClass): string | undefined {
  if (mapping.kind !== "entity") return OTHER_KINDS[mapping.kind];
  const table = mapping.table
    ? `${mapping.table.view ? "View" : "Table"} ${code(qualifiedName(mapping.table))}`
    : "No table";
  const { column, value } = mapping.discriminator ?? {};
  const rows = column && value !== undefined ? `, where ${code(column.name)} is ${code(JSON.stringify(value))}` : "";
  return `${table}${tableReason ? ` (${tableReason})` : ""}${rows}`;
}

/** A member of a superclass or an embeddable may have another column in each entity that uses it. */
function describeMember(analysis: Analysis, owner: ResolvedClass, name: string): string | undefined {
  const uses = new Set<string>();
  for (const { declaration, mapping } of [owner, ...analysis.classes.values()]) {
    if (mapping.kind !== "entity" || !mapping.table) continue;
    const inherits = declaration === owner.declaration || declaration.ancestors.includes(owner.declaration.id);
    const holders = inherits ? [mapping.attributes] : embeddings(mapping.attributes, owner);
    for (const attribute of holders.flat()) if (attribute.name === name) uses.add(describeAttribute(attribute));
  }
  const lines = [...uses].slice(0, MOST_USES);
  if (uses.size > MOST_USES) lines.push(`and ${uses.size - MOST_USES} more`);
  return lines.join("\n\n") || undefined;
}

/** The attributes of an embeddable at each place where it is held. */
function embeddings(attributes: EntityMapping["attributes"], owner: ResolvedClass): EntityMapping["attributes"][] {
  return attributes.flatMap((attribute) => {
    const value = attribute.kind === "element-collection" ? attribute.element : attribute;
    if (value.kind !== "embedded") return [];
    const isOwner = owner.mapping.kind === "embeddable" && value.embeddable === owner.mapping.name;
    return isOwner ? [value.attributes] : embeddings(value.attributes, owner);
  });
}

function describeAttribute(attribute: AttributeMapping): string {
  switch (attribute.kind) {
    case "basic":
      if (attribute.column.formula) return `Formula ${code(attribute.column.formula)}`;
      return `Column ${describeColumn(attribute.column)}`;
    case "embedded":
      return attribute.attributes.map(describeAttribute).join("\n\n");
    case "element-collection":
      return `Collection table ${code(qualifiedName(attribute.table))}`;
    default: {
      const { link } = attribute;
      if (link.kind === "join-table") return `Join table ${code(qualifiedName(link.table))}`;
      const { columns } = link.kind === "own-columns" ? link.target : link.owner;
      return columns.map((column) => `Join column ${describeColumn(column)}`).join("\n\n");
    }
  }
}

function describeColumn(column: ColumnMapping): string {
  const size = [column.length ?? column.precision, column.scale].filter((part) => part !== undefined).join(", ");
  const type = column.columnDefinition ?? `${column.type}${size && `(${size})`}${column.array ? "[]" : ""}`;
  const name = `${qualifiedName({ ...column, name: column.table })}.${column.name}`;
  const notes = [
    !column.nullable && "not null",
    column.unique && "unique",
    column.default && `default ${code(column.default)}`,
    column.converter && `through ${code(column.converter)}`,
  ];
  return [`${code(name)} ${code(type)}`, ...notes.filter(Boolean)].join(", ");
}

/** A code span that no backtick or line break in a name can end. */
function code(text: string): string {
  const line = text.replace(/\s/g, " ");
  const longest = Math.max(0, ...Array.from(line.matchAll(/`+/g), ([run]) => run.length));
  const fence = "`".repeat(longest + 1);
  return longest ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}
