import type { EntityMapping } from "../../runtime/mapping.js";
import { SchemaError } from "../error.js";
import { compareText } from "./names.js";

/** The entities of one schema, and how they extend each other. */
export class Hierarchy {
  /** Parents before their subclasses and otherwise by name, whatever order they were given in. */
  readonly entities: readonly EntityMapping[];
  readonly #byName = new Map<string, EntityMapping>();
  readonly #families = new Map<EntityMapping, EntityMapping[]>();
  readonly #roots = new Map<EntityMapping, EntityMapping>();

  constructor(mappings: readonly EntityMapping[]) {
    for (const mapping of mappings) {
      if ((this.#byName.get(mapping.name) ?? mapping) !== mapping) {
        throw new SchemaError(`Two of the entities are named ${mapping.name}. Rename one with @Entity({ name }).`);
      }
      this.#byName.set(mapping.name, mapping);
    }
    const lines = [...this.#byName.values()].map((entity) => ({ entity, line: this.#lineOf(entity) }));
    lines.sort((a, b) => a.line.length - b.line.length || compareText(a.entity.name, b.entity.name));
    this.entities = lines.map(({ entity }) => entity);
    for (const { entity, line } of lines) {
      this.#families.set(entity, []);
      this.#roots.set(entity, line.at(-1) ?? entity);
      for (const ancestor of line) this.#families.get(ancestor)?.push(entity);
    }
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** The entity that `user`, a class or one of its attributes, needs. */
  named(name: string, user: string): EntityMapping {
    const found = this.#byName.get(name);
    if (found) return found;
    throw new SchemaError(`${user} needs the entity ${name}, which is not among the entities. Add its class.`);
  }

  /** Equal for the entities of one hierarchy, even where its root was not given. */
  rootOf(entity: EntityMapping): string {
    const top = this.#roots.get(entity) ?? entity;
    return top.parent ?? top.name;
  }

  /** An entity and everything that extends it. */
  familyOf(entity: EntityMapping): readonly EntityMapping[] {
    return this.#families.get(entity) ?? [];
  }

  /** Whether an entity's instances are in more tables than one, or in none, so that no foreign key can reach them. */
  isSpread(entity: EntityMapping): boolean {
    if (entity.strategy !== "TABLE_PER_CLASS") return false;
    return !entity.table || this.familyOf(entity).some((relative) => relative !== entity && relative.table);
  }

  // A mapping repeats all that it inherits, so a parent is needed only to tell which tables hold its instances.
  #lineOf(entity: EntityMapping): EntityMapping[] {
    if (!entity.parent) return [entity];
    const needed = entity.strategy === "TABLE_PER_CLASS";
    const parent = needed ? this.named(entity.parent, entity.className) : this.#byName.get(entity.parent);
    return parent && parent !== entity ? [entity, ...this.#lineOf(parent)] : [entity];
  }
}
