// The model that every contender maps.

const COLUMNS = [
  ["title", "string"],
  ["code", "string"],
  ["email", "string"],
  ["note", "string"],
  ["amount", "int"],
  ["rank", "int"],
  ["price", "double"],
  ["active", "boolean"],
  ["created", "date"],
];

const FIELD_TYPES = {
  id: "number",
  string: "string",
  int: "number",
  double: "number",
  boolean: "boolean",
  date: "Date",
};

/**
 * Entities that each declare ten columns and a many-to-one relation. A third of them are in single-table hierarchies
 * that are `depth` levels deep. A relation points at an earlier root, or at its own entity in the first.
 */
export function entitiesOf(count, depth = 3) {
  const entities = [];
  const roots = [];
  for (let index = 0; index < count; index++) {
    const place = index % (3 * depth);
    const level = Math.max(0, place - 2 * depth);
    const suffix = level || "";
    const entity = {
      name: `E${index}`,
      parent: level ? entities[index - 1] : undefined,
      columns: [level ? ["extra", "string"] : ["id", "id"], ...COLUMNS].map(([name, type]) => ({
        name: name + suffix,
        type,
      })),
      relation: `owner${suffix}`,
    };
    if (entity.parent) entity.parent.child = entity;
    else roots.push(entity);
    entity.target = roots[(roots.length - 1) >> 1];
    entities.push(entity);
  }
  return entities;
}

/** A class in a file of its own, given the decorators of the class, of a column and of the relation. */
export function classSource(entity, { header = "", onClass = "", onColumn = () => "", onRelation = "", typeImport }) {
  const { name, parent, target, columns, relation } = entity;
  return [
    header,
    parent ? `import { ${parent.name} } from "./${parent.name}.js";` : "",
    target === entity || target === parent
      ? ""
      : `import ${typeImport ? "type " : ""}{ ${target.name} } from "./${target.name}.js";`,
    `${onClass} export class ${name}${parent ? ` extends ${parent.name}` : ""} {`,
    ...columns.map((column) => `  ${onColumn(column)} ${column.name}!: ${FIELD_TYPES[column.type]};`),
    `  ${onRelation} ${relation}?: ${target.name};`,
    "}\n",
  ].join("\n");
}
