// From the attributes of a mapping to the properties of the model.
import type { ComponentMapping } from "../../runtime/format.js";
import type { EntityClass } from "../../runtime/lookups.js";
import type {
  AttributeMapping,
  CollectionMapping,
  ColumnMapping,
  EmbeddedValue,
  JoinMapping,
  LinkMapping,
} from "../../runtime/mapping.js";
import { fail } from "../errors.js";
import { codecOf } from "../sql/codecs.js";
import type { Collection, Column, Embedded, Entity, Instance, Join, Link, Model, Property } from "./model.js";

export type Embeddables = readonly { readonly type: EntityClass; readonly mapping: ComponentMapping }[];

interface Context {
  readonly model: Model;
  readonly embeddables: Embeddables;
}

export function propertiesOf(
  context: Context,
  attributes: readonly AttributeMapping[],
  owner: string,
  within: readonly Embedded[] = [],
): Property[] {
  const { model } = context;
  return attributes.map((attribute): Property => {
    const { name } = attribute;
    const label = `${owner}.${name}`;
    const placed = { name, within, label, path: `${within.at(-1)?.path ?? ""}.${name}` as const };
    switch (attribute.kind) {
      case "basic":
        return { kind: "basic", ...placed, attribute, column: columnOf(model, attribute.column, label) };
      case "embedded": {
        const properties: Property[] = [];
        const create = embeddableFactory(context, attribute, label);
        const embedded: Embedded = { kind: "embedded", ...placed, attribute, create, properties };
        properties.push(...propertiesOf(context, attribute.attributes, label, [...within, embedded]));
        return embedded;
      }
      case "element-collection": {
        const { element } = attribute;
        return {
          kind: "elements",
          ...placed,
          attribute,
          table: model.names.table(attribute.table),
          owner: joinOf(model, attribute.owner, label),
          item:
            element.kind === "basic"
              ? columnOf(model, element.column, `An item of ${label}`)
              : {
                  label,
                  create: embeddableFactory(context, element, label),
                  properties: propertiesOf(context, element.attributes, label),
                },
          collection: collectionOf(model, attribute.collection, label),
        };
      }
      default:
        return {
          kind: "relation",
          ...placed,
          attribute,
          // Entities refer to each other, so the target may not have been built yet.
          get target() {
            return model.byName.get(attribute.target) as Entity;
          },
          link: linkOf(model, attribute.link, label),
          collection: attribute.collection && collectionOf(model, attribute.collection, label),
        };
    }
  });
}

export function columnOf({ dialect, names }: Model, mapping: ColumnMapping, label: string): Column {
  return {
    mapping,
    sql: names.column(mapping.name),
    table: names.tableOf(mapping),
    identity: names.identity(mapping.name),
    ...codecOf(mapping, dialect.schema.name, label),
  };
}

function joinOf(model: Model, mapping: JoinMapping, label: string): Join {
  return { mapping, columns: mapping.columns.map((column) => columnOf(model, column, label)) };
}

function linkOf(model: Model, link: LinkMapping, label: string): Link {
  if (link.kind === "own-columns") return { kind: link.kind, target: joinOf(model, link.target, label) };
  const owner = joinOf(model, link.owner, label);
  if (link.kind === "target-columns") return { kind: link.kind, owner };
  return { kind: link.kind, table: model.names.table(link.table), owner, target: joinOf(model, link.target, label) };
}

function collectionOf(model: Model, mapping: CollectionMapping, label: string): Collection {
  const index = mapping.orderColumn ?? mapping.keyColumn;
  return { mapping, index: index && columnOf(model, index, `A key of ${label}`) };
}

function embeddableFactory({ embeddables }: Context, value: EmbeddedValue, label: string): () => Instance {
  const named = embeddables.filter(({ mapping }) => mapping.name === value.embeddable);
  const [found, rival] = named.filter(
    ({ mapping }) =>
      named.length === 1 ||
      (mapping.attributes.length === value.attributes.length &&
        value.attributes.every(({ name }) => mapping.attributes.includes(name))),
  );
  if (rival) fail(`${label} could be either of two embeddables called ${value.embeddable}. Rename one of them.`);
  if (found) return factoryOf(found.type);
  if (value.needsClass) fail(`${label} needs the class ${value.embeddable}, which is missing from "entities".`);
  return () => ({});
}

/**
 * Makes instances by calling the constructor without arguments, so that private and transient fields are set up.
 * A constructor that has parameters and throws without them is passed over from then on.
 */
export function factoryOf(type: EntityClass): () => Instance {
  const Class = type as new () => Instance;
  let constructs = true;
  return () => {
    try {
      if (constructs) return new Class();
    } catch (error) {
      if (!hasParameters(type)) throw error;
      constructs = false;
    }
    return Object.create(type.prototype);
  };
}

function hasParameters(type: unknown): boolean {
  return typeof type === "function" && (type.length > 0 || hasParameters(Object.getPrototypeOf(type)));
}
