// The renames that the user states, since a mapping cannot show them.
import { MigrationError } from "../error.js";
import { type Cell, type Entity, type Index, mainParts } from "../snapshot/model.js";

export interface Renames {
  /** New names by old ones. */
  readonly entities: ReadonlyMap<string, string>;
  readonly properties: readonly PropertyRename[];
}

interface PropertyRename {
  /** By its old name. The rename holds in its subclasses too. */
  readonly entity: string;
  readonly from: string;
  readonly to: string;
}

/** Reads `Old=New` and `Entity.old=new`. A table stands for its entity, and a column for its property. */
export function renamesOf(texts: readonly string[], before: Index, after: Index): Renames {
  const entities = new Map<string, string>();
  const rest = texts.flatMap((text) => {
    const [from, to, more] = text.split("=").map((side) => side.trim());
    if (!from || !to || more !== undefined)
      refuse(text, "Write Old=New for an entity, or Entity.old=new for a property.");
    const entity = entityNamed(before, from);
    if (!entity) return { text, from, to };
    const successor = entityNamed(after, to) ?? refuse(text, `The mapping has no entity or table ${to}.`);
    if (entities.has(entity.name) || [...entities.values()].includes(successor.name)) {
      refuse(text, "Another rename names one of the two.");
    }
    entities.set(entity.name, successor.name);
    return [];
  });

  const properties: PropertyRename[] = [];
  for (const { text, from, to } of rest) {
    const old =
      propertyNamed(before, from) ?? refuse(text, `The snapshot has no entity, table, property or column ${from}.`);
    const successor = after.entity(entities.get(old.entity.name) ?? old.entity.name);
    const path =
      (successor && pathIn(successor, to, after)) ??
      propertyNamed(after, to)?.path ??
      // The entity may have a new name too, and be known by its table.
      (successor ? undefined : after.snapshot.entities.map((each) => pathIn(each, to, after)).find(Boolean)) ??
      refuse(text, `${successor?.name ?? "The mapping"} has no property or column ${to}.`);
    if (
      properties.some((other) => other.entity === old.entity.name && (other.from === old.path || other.to === path))
    ) {
      refuse(text, "Another rename names one of the two.");
    }
    properties.push({ entity: old.entity.name, from: old.path, to: path });
  }
  // A rename within an embedded value outranks that of the value.
  return { entities, properties: properties.sort((a, b) => b.from.length - a.from.length) };
}

/** The path that a property of an entity has now, if a rename says so. */
export function renamedPath({ properties }: Renames, line: readonly Entity[], path: string): string | undefined {
  const rename = properties.find(({ entity, from }) => line.some(({ name }) => name === entity) && isUnder(path, from));
  return rename && rename.to + path.slice(rename.from.length);
}

function isUnder(path: string, start: string): boolean {
  return path === start || path.startsWith(`${start}.`);
}

function refuse(text: string, reason: string): never {
  throw new MigrationError(`--rename ${text}: ${reason}`);
}

function entityNamed(index: Index, name: string): Entity | undefined {
  const hasTable = (entity: Entity): boolean => mainParts(entity).at(-1)?.table.toLowerCase() === name.toLowerCase();
  return index.entity(name) ?? index.snapshot.entities.find(hasTable);
}

/** `Entity.path` or `table.column`. Either half may have dots of its own. */
function propertyNamed(index: Index, text: string): { entity: Entity; path: string } | undefined {
  for (const { index: dot } of text.matchAll(/\./g)) {
    const entity = index.entity(text.slice(0, dot));
    const path = entity && pathIn(entity, text.slice(dot + 1), index);
    if (entity && path) return { entity, path };
  }
  for (const entity of index.snapshot.entities) {
    const cell = entity.cells.find(({ table, column }) => `${table}.${column}`.toLowerCase() === text.toLowerCase());
    if (cell?.property) return { entity: index.entity(cell.of) ?? entity, path: cell.property };
  }
  return undefined;
}

function pathIn(entity: Entity, name: string, index: Index): string | undefined {
  const lent = index.snapshot.entities.flatMap(({ cells }) => cells.filter(({ of }) => of === entity.name));
  const cells: Cell[] = [...entity.cells.filter(({ of }) => !of), ...lent];
  if (cells.some(({ property }) => isUnder(property, name))) return name;
  return cells.find(({ column }) => column.toLowerCase() === name.toLowerCase())?.property || undefined;
}
