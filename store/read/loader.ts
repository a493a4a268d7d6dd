import {
  type Association,
  type Elements,
  type Entity,
  type Instance,
  isShape,
  leavesOf,
  ownColumns,
  type Relation,
  rootOf,
} from "../model/model.js";
import type { Row, Session } from "../sql/session.js";
import type { Fingerprint, Tuple } from "../sql/tuples.js";
import { cached, groupBy } from "../util.js";
import { assign, type Batch, decoded, type Found, valuesOf } from "./assign.js";
import { IdentityMap } from "./identity-map.js";
import type { Wanted } from "./include.js";
import { fingerprintReader, shapeReader, tupleReader } from "./instances.js";
import { elementsQuery, linkedRows, ownerColumns, RELATION_QUERIES } from "./links.js";
import type { Member, Selection } from "./selection.js";

/** Serves one read, within which a row of the database is one object. */
export class Loader {
  readonly #session: Session;
  /** By the root of their hierarchy. */
  readonly #known = new Map<Entity, IdentityMap>();
  #roots: readonly Batch[] = [];

  constructor(session: Session) {
    this.#session = session;
  }

  /** The objects for the rows of a selection. */
  async load(selection: Selection, rows: readonly Row[], wanted: Wanted): Promise<Instance[]> {
    const instances = rows.map((row) => selection.memberOf(row).instance(row));
    if (wanted.size === 0) return instances;
    this.#roots = batchesOf(selection, rows, instances);
    await this.#fill(this.#roots, wanted);
    return instances;
  }

  /** The first objects of a read are indexed only if a relation leads back to their hierarchy. */
  #knownOf(entity: Entity): IdentityMap {
    const root = rootOf(entity);
    return cached(this.#known, root, () => {
      const known = new IdentityMap();
      for (const { entity, slotOf, rows, instances } of this.#roots) {
        if (!entity || rootOf(entity) !== root) continue;
        const keyOf = fingerprintReader(entity.key, slotOf);
        for (let index = 0; index < rows.length; index++)
          known.set(keyOf(rows[index] as Row), instances[index] as Instance);
      }
      return known;
    });
  }

  async #fill(batches: readonly Batch[], wanted: Wanted): Promise<void> {
    for (const [association, nested] of wanted) {
      const owners = batches.filter(({ leaves }) => leaves.includes(association));
      if (owners.length === 0) continue;
      const tuples = new Map<Fingerprint, Tuple>();
      // Going deeper takes the targets' rows, which only a query gives.
      const atHand = nested.size === 0 ? this.#atHand(association) : undefined;
      const prints = owners.map((batch) => ownersOf(batch, association, tuples, atHand));
      const found = await (association.kind === "relation"
        ? this.#targets(association, [...tuples.values()])
        : this.#elements(association, [...tuples.values()]));
      const fetched = valuesOf(association, found, tuples);
      const valueFor = atHand ? (owner: Fingerprint) => atHand(owner) ?? fetched(owner) : fetched;
      for (const [index, batch] of owners.entries()) assign(batch, association, prints[index] ?? [], valueFor);
      if (nested.size > 0) await this.#fill(found.batches(), nested);
    }
  }

  /** For a relation that holds its target's key, the target among the objects read so far. */
  #atHand(association: Association): ((key: Fingerprint) => Instance | undefined) | undefined {
    if (association.kind !== "relation") return undefined;
    const { link, target } = association;
    if (link.kind !== "own-columns" || link.target.mapping.referencedAttributes) return undefined;
    const known = this.#knownOf(target);
    if (!target.parent) return (key) => known.get(key);
    return (key) => (known.get(key) instanceof target.type ? known.get(key) : undefined);
  }

  async #targets(relation: Relation, owners: readonly Tuple[]): Promise<Found> {
    const query = RELATION_QUERIES.all(relation);
    const rows = await linkedRows(this.#session, query, owners);
    const known = this.#knownOf(relation.target);
    const items = rows.map((row) => {
      const member = query.memberOf(row);
      const instance = cached(known, member.fingerprint(row), () => member.instance(row));
      // Nothing keeps the tables of a TABLE_PER_CLASS hierarchy from using one id twice.
      return instance.constructor === member.entity.type ? instance : member.instance(row);
    });
    return { query, rows, items, batches: () => batchesOf(query, rows, items) };
  }

  async #elements(elements: Elements, owners: readonly Tuple[]): Promise<Found> {
    const { item } = elements;
    const query = elementsQuery(elements, this.#session.dialect);
    const rows = await linkedRows(this.#session, query, owners);
    const { slotOf } = query;
    if (!isShape(item)) {
      const name = slotOf(item);
      return { query, rows, items: rows.map((row) => decoded(item, row[name])), batches: () => [] };
    }
    const instances = rows.map(shapeReader(item, slotOf));
    return {
      query,
      rows,
      items: instances,
      batches: () => [{ leaves: leavesOf(item.properties), slotOf, instances, rows }],
    };
  }
}

function batchesOf({ members, memberOf }: Selection, rows: readonly Row[], instances: readonly Instance[]): Batch[] {
  const batchOf = ({ entity, slotOf }: Member, rows: readonly Row[], instances: readonly Instance[]): Batch => ({
    entity,
    leaves: entity.leaves,
    slotOf,
    rows,
    instances,
  });
  if (members.length === 1) return members.map((member) => batchOf(member, rows, instances));
  return [...groupBy(rows.keys(), (index) => memberOf(rows[index] as Row))].map(([member, indexes]) =>
    batchOf(
      member,
      indexes.map((index) => rows[index] as Row),
      indexes.map((index) => instances[index] as Instance),
    ),
  );
}

/** The fingerprint by which each object finds its items. Those still to be asked for are added to `tuples`. */
function ownersOf(
  { entity, slotOf, rows }: Batch,
  association: Association,
  tuples: Map<Fingerprint, Tuple>,
  atHand?: (key: Fingerprint) => unknown,
): Fingerprint[] {
  const columns = entity ? ownerColumns(association, entity) : ownColumns(association);
  const [printOf, tupleOf] = [fingerprintReader(columns, slotOf), tupleReader(columns, slotOf)];
  return rows.map((row) => {
    const print = printOf(row);
    if (print !== null && !atHand?.(print) && !tuples.has(print)) tuples.set(print, tupleOf(row));
    return print;
  });
}
