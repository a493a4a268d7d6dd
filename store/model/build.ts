// Links the classes that a store was given into its model, and refuses a list that has gaps.
import { type ComponentMapping, ownMapping } from "../../runtime/format.js";
import { type EntityClass, isEntity, mappingOf } from "../../runtime/lookups.js";
import type { StoreDialect } from "../dialects/dialect.js";
import { fail, show } from "../errors.js";
import type { Names } from "../sql/names.js";
import {
  type Basic,
  type Entity,
  isShape,
  type Leaf,
  leavesOf,
  type Model,
  ownColumns,
  type Relation,
} from "./model.js";
import { columnOf, type Embeddables, factoryOf, propertiesOf } from "./properties.js";

export function buildModel(classes: readonly EntityClass[], dialect: StoreDialect, names: Names): Model {
  const model: Model = { dialect, names, byName: new Map(), byClass: new Map() };
  const embeddables: Embeddables = [...new Set(classes)].flatMap((type) => {
    const mapping = ownMapping(type);
    if (typeof type !== "function" || !mapping)
      fail(`"entities" has ${show(type)}, which is no mapped class. Is it decorated, and compiled with the plugin?`);
    return mapping.kind === "embeddable" ? [{ type, mapping: mapping as ComponentMapping }] : [];
  });
  for (const type of classes) if (isEntity(type)) addEntity(model, type, embeddables);
  for (const entity of model.byName.values()) checkTargets(model, entity.leaves);
  return model;
}

function addEntity(model: Model, type: EntityClass, embeddables: Embeddables): Entity {
  const known = model.byClass.get(type);
  if (known) return known;
  const mapping = mappingOf(type);
  const base = parentClass(type);
  const parent = base && addEntity(model, base, embeddables);
  if (model.byName.has(mapping.name)) fail(`"entities" has two classes with the entity name ${mapping.name}.`);

  const label = mapping.className;
  // A property that is mapped as in the parent is the parent's, so one query can load it for the whole family.
  const properties = propertiesOf({ model, embeddables }, mapping.attributes, label).map((property) => {
    const inherited = parent?.properties.find(({ name }) => name === property.name);
    return JSON.stringify(inherited?.attribute) === JSON.stringify(property.attribute) && inherited
      ? inherited
      : property;
  });
  const id = leavesOf(mapping.id.flatMap((name) => properties.filter((property) => property.name === name)));
  const entity: Entity = {
    model,
    mapping,
    type,
    label,
    parent,
    family: [],
    create: factoryOf(type),
    properties,
    parts: mapping.parts.map((part) => ({
      mapping: part,
      table: model.names.table(part.table),
      key: part.key.map((column) => columnOf(model, column, `The id of ${label}`)),
    })),
    leaves: leavesOf(properties),
    id: id as (Basic | Relation)[],
    key: id.flatMap(ownColumns),
    version: properties.find(({ name }) => name === mapping.version) as Basic | undefined,
    discriminator: mapping.discriminator && columnOf(model, mapping.discriminator.column, label),
  };
  for (let member: Entity | undefined = entity; member; member = member.parent) member.family.push(entity);
  model.byName.set(mapping.name, entity);
  model.byClass.set(type, entity);
  return entity;
}

function parentClass(type: EntityClass): EntityClass | undefined {
  const base = Object.getPrototypeOf(type);
  return typeof base !== "function" ? undefined : isEntity(base) ? base : parentClass(base);
}

function checkTargets(model: Model, leaves: readonly Leaf[]): void {
  for (const leaf of leaves) {
    if (leaf.kind === "elements" && isShape(leaf.item)) checkTargets(model, leavesOf(leaf.item.properties));
    if (leaf.kind === "relation" && !model.byName.has(leaf.attribute.target))
      fail(`${leaf.label} refers to ${leaf.attribute.target}, which is missing from "entities".`);
  }
}

/** The entity that is a class, which the user gave. */
export function entityOfClass(model: Model, type: unknown): Entity {
  const entity = model.byClass.get(type);
  if (entity) return entity;
  if (typeof type === "function" && isEntity(type)) fail(`${mappingOf(type).className} is missing from "entities".`);
  fail(`${show(type)} is not an entity class.`);
}

/** The entity of an object, which the user gave. */
export function entityOf(model: Model, instance: unknown): Entity {
  if (typeof instance !== "object" || !isEntity(instance))
    fail(`expected an instance of a class that is itself an entity, not ${show(instance)}.`);
  return entityOfClass(model, Object.getPrototypeOf(instance).constructor);
}
