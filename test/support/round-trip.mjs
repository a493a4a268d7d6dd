// Checks that generated objects of any model survive being inserted, read, updated and removed.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { isEntity, mappingOf } from "inlaid";
import { schemaSql } from "inlaid/schema";
import { createStore } from "inlaid/store";
import { withDatabase } from "./databases.mjs";
import { isReadOnly, itemsOf, leavesOf, Population, valueAt } from "./objects.mjs";

const text = (value) => inspect(value, { depth: null, sorted: true, breakLength: Number.POSITIVE_INFINITY });
const sorted = (items) => items.toSorted((a, b) => (text(a) < text(b) ? -1 : 1));

/** An object's class and id. A relation in the id is left out of a reference, where it is not loaded. */
function nameOf(object, whole) {
  const { id, attributes, name } = mappingOf(object);
  const leaves = leavesOf(attributes.filter((attribute) => id.includes(attribute.name)));
  const part = ({ link, path }) => (link ? whole && nameOf(valueAt(object, path)) : text(valueAt(object, path)));
  return `${name}(${leaves.map(part)})`;
}

/** What must come back of an object, as plain data. Order is kept only where a column keeps it. */
function snapshotOf(holder, attributes) {
  const entries = leavesOf(attributes)
    .filter((leaf) => !isReadOnly(leaf))
    .map(({ kind, path, collection, element }) => {
      const value = valueAt(holder, path) ?? null;
      const itemOf = (item) =>
        element ? (element.column ? item : snapshotOf(item, element.attributes)) : nameOf(item);
      if (!collection) return [path, kind === "basic" || !value ? value : itemOf(value)];
      const { keyColumn, keyEmbedded, keyJoin } = collection;
      const keyOf = (key) => (keyJoin ? nameOf(key) : keyEmbedded ? { ...key } : key);
      const items =
        (keyColumn ?? keyEmbedded ?? keyJoin)
          ? [...value].map(([key, item]) => [keyOf(key), itemOf(item)])
          : itemsOf(value).map(itemOf);
      return [path, { container: value?.constructor.name, items: collection.orderColumn ? items : sorted(items) }];
    });
  return Object.fromEntries(entries);
}

function snapshots(objects) {
  return Object.fromEntries(
    objects.map((object) => [nameOf(object, true), snapshotOf(object, mappingOf(object).attributes)]),
  );
}

function includeOf(attributes) {
  const entries = attributes
    .filter(({ kind }) => kind !== "basic")
    .map(({ name, kind, attributes }) => [name, kind === "embedded" ? includeOf(attributes) : true]);
  return Object.fromEntries(entries);
}

/** `classes` are all that a model needs in `entities`, and `database` is one of `DATABASES`. Throws on a difference. */
export function roundTrip(database, classes, seeds = [1]) {
  const statements = schemaSql(classes, database.dialect);
  return withDatabase(database, statements, async ({ db, dialect, query }) => {
    const store = createStore(db, { entities: classes, dialect });
    const entities = classes.filter(isEntity);

    /** Reads through every class, so through each base class too. */
    async function expectStored(objects) {
      for (const type of entities) {
        const family = entities.filter((each) => each === type || each.prototype instanceof type);
        const expected = objects.filter((object) => object instanceof type);
        if (family.every((each) => !mappingOf(each).table)) continue;
        const found = await store.findAll(type, {
          include: includeOf(family.flatMap((each) => mappingOf(each).attributes)),
        });
        assert.deepEqual(snapshots(found), snapshots(expected));
        assert.deepEqual([found.length, await store.count(type)], [expected.length, expected.length]);
        if (expected[0]) assert.equal((await store.find(type, expected[0])).constructor, expected[0].constructor);
      }
    }

    for (const seed of seeds) {
      const population = new Population(classes, seed);
      const { objects } = population;
      await store.insert(objects);
      await expectStored(objects);

      population.change();
      await store.update(objects);
      await expectStored(objects);

      // Objects that have no relation loaded must write back nothing but a new version.
      const roots = entities.filter(
        (type) => !mappingOf(type).parent && objects.some((object) => object instanceof type),
      );
      const bare = (await Promise.all(roots.map((type) => store.findAll(type, { include: {} })))).flat();
      await store.update(bare);
      for (const object of objects) {
        const { version } = mappingOf(object);
        if (version) object[version] = (await store.find(object.constructor, object, { include: {} }))[version];
      }
      await expectStored(objects);

      await store.remove(bare);
      await expectStored([]);
      if (entities.some((type) => mappingOf(type).softDelete)) return;
      const counters = new Set(
        entities
          .flatMap((type) => leavesOf(mappingOf(type).attributes))
          .map(({ generator }) => generator?.valueColumnName?.toLowerCase()),
      );
      for (const statement of statements) {
        const [, table, body] = /^CREATE TABLE (.*?) \((.*)$/s.exec(statement) ?? [];
        const isCounter = body && [...counters, "next_val"].some((name) => name && body.toLowerCase().includes(name));
        if (table && !isCounter) assert.deepEqual(await query(`select * from ${table}`), [], `${table} is not empty`);
      }
    }
  });
}
