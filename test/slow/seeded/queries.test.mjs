// Random filters and orders over random models, compared with the same done in memory.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { isEntity, mappingOf } from "inlaid";
import { schemaSql } from "inlaid/schema";
import { createStore } from "inlaid/store";
import { test } from "uvu";
import { randomModel, sourcesOf } from "../../property/models.mjs";
import { randomOf, seeds } from "../../property/random.mjs";
import { about } from "../../property/support.mjs";
import { compare, RandomQueries } from "../../store/queries/random-queries.mjs";
import { collected, databases } from "../../store/queries/support.mjs";
import { loadModel } from "../../support/compile.mjs";
import { withDatabase } from "../../support/databases.mjs";
import { Population } from "../../support/objects.mjs";

const QUERIES = 40;
const tagsOf = (objects) => objects.map(({ tag }) => tag);
const textOf = (options) => inspect(options, { depth: null, breakLength: Number.POSITIVE_INFINITY, compact: true });
const ascending = (tags) => tags.toSorted((a, b) => a - b);

/** Every entity gets a `tag` that tells it apart and a formula over that, and some hierarchies hide a few tags. */
function taggedModel(random) {
  const model = randomModel(random);
  const isEntityClass = (declared) => declared?.decorators.some((decorator) => decorator.startsWith("@Entity"));
  const isRoot = (declared) =>
    isEntityClass(declared) && !isEntityClass(model.find(({ name }) => name === declared.base));
  for (const root of model.filter(isRoot)) {
    root.members.push(
      { name: "tag", type: "number", decorators: ['@Column({ type: "int" })'] },
      { name: "rest", type: "number", decorators: ['@Formula("tag % 3")'] },
    );
    if (random.chance(0.4)) root.decorators.push('@SQLRestriction("tag % 4 <> 0")');
  }
  return model;
}

/** Few and plain strings make ties, and orders that no collation disputes. */
function simplify(holder, attributes, random, id = []) {
  for (const { name, kind, column, attributes: inner } of attributes.filter(({ name }) => !id.includes(name))) {
    if (kind === "embedded") simplify(holder[name], inner, random);
    const isFree = ["varchar", "text"].includes(column?.type) && !column.enum && column.length !== 60;
    if (isFree && holder[name] !== null) holder[name] = random.pick(["a", "ab", "b", "ba", "c1"]);
  }
}

function comparator(keys, dialect) {
  return (a, b) => {
    for (const { valueIn, column, direction } of keys) {
      const [x, y] = [valueIn(a) ?? null, valueIn(b) ?? null];
      const nulls = ((x === null) - (y === null)) * (dialect === "postgres" ? 1 : -1);
      const sign = x === null || y === null ? nulls : compare(column, x, y);
      if (sign) return direction === "asc" ? sign : -sign;
    }
    return a.tag - b.tag;
  };
}

async function compareOn(database, classes, seed) {
  const random = randomOf(seed);
  const { objects } = new Population(classes, seed, 6);
  for (const [index, object] of objects.entries()) {
    const { attributes, id } = mappingOf(object);
    simplify(object, attributes, random, id);
    object.tag = index + 1;
    object[inspect.custom] = () => `#${index + 1}`;
  }
  const isVisible = (object) => !mappingOf(object).restriction || object.tag % 4 !== 0;
  const queries = new RandomQueries(random, classes, objects, isVisible);
  const types = classes.filter((type) => isEntity(type) && objects.some((object) => object instanceof type));

  function optionsFor(type, candidates) {
    const [where, matches] = queries.filter(type);
    const keys = random.times(0, 4, () => queries.sortKey(type)).filter(Boolean);
    const orderBy = [...keys.map((key) => key.orderBy), { tag: "asc" }];
    const expected = (given = candidates) => given.filter(matches).sort(comparator(keys, database.dialect));
    return { options: { where, orderBy }, expected };
  }

  await withDatabase(database, schemaSql(classes, database.dialect), async ({ db, dialect }) => {
    const store = createStore(db, { entities: classes, dialect });
    await store.insert(objects);
    for (const object of objects) object.rest = object.tag % 3;

    for (let round = 0; round < QUERIES; round++) {
      const type = random.pick(types);
      const all = objects.filter((object) => object instanceof type && isVisible(object));
      const { options, expected } = optionsFor(type, all);
      const tags = tagsOf(expected());
      const same = (actual, wanted, given = options) =>
        `${actual}` === `${wanted}` || assert.fail(`${type.name} gave ${actual} for ${wanted} with ${textOf(given)}`);
      const read = async (more) => tagsOf(await store.findAll(type, { ...options, include: {}, ...more }));
      same(await read(), tags);
      same(await read({ offset: 1, limit: 3 }), tags.slice(1, 4));
      same(await store.count(type, { where: options.where }), tags.length);

      const batchSize = 1 + random.below(4);
      same(tagsOf(await collected(store.stream(type, { ...options, include: {}, batchSize }))), tags);

      const relation = random.pick(mappingOf(type).attributes.filter(({ target, collection }) => target && collection));
      if (!relation) continue;
      const items = optionsFor(queries.targetOf(relation));
      const owners = await store.findAll(type, { include: { [relation.name]: items.options } });
      same(ascending(tagsOf(owners)), ascending(tagsOf(all)));
      for (const owner of owners) {
        const held = queries.seen(relation, objects[owner.tag - 1][relation.name]);
        same(tagsOf([...owner[relation.name].values()]), tagsOf(items.expected(held)), items.options);
      }
    }
  });
}

for (const seed of seeds(5)) {
  test(`queries over random model ${seed} give what they do in memory`, async () => {
    const files = sourcesOf(taggedModel(randomOf(seed)));
    const classes = Object.values(loadModel(files)).filter(
      (type) => /^[EVK]/.test(type.name) && Object.hasOwn(type, "$inlaid"),
    );
    for (const database of databases) await about(database.name, files, () => compareOn(database, classes, seed));
  });
}

test.run();
