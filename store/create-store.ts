import type { Kysely, Transaction } from "kysely";
import type { EntityClass } from "../runtime/lookups.js";
import type { DialectName } from "../schema/dialects/index.js";
import { fail, show } from "./errors.js";
import { buildModel, entityOf, entityOfClass } from "./model/build.js";
import { type Instance, isAssociation, type Model } from "./model/model.js";
import { contentsOf, type Subject } from "./model/values.js";
import { barring, refuseBarred } from "./nesting.js";
import { count, find, findAll } from "./read/find.js";
import { hydrate } from "./read/hydrate.js";
import { storeDialectOf } from "./sql/dialects.js";
import { Names } from "./sql/names.js";
import { defaultSchemaOf } from "./sql/session.js";
import type { Store, StoreOptions } from "./types.js";
import { checkOptions } from "./util.js";
import { removeAll } from "./write/remove.js";
import { saveAll } from "./write/save.js";
import { Scope } from "./write/scope.js";
import { announceWrite } from "./write/statements.js";

/**
 * A store for the entities, on a Kysely instance or in a Kysely transaction. It runs no statement until it is used.
 * Throws a `StoreError` when `entities` lacks a class that another one needs.
 *
 * @example
 * const store = createStore(db, { entities: [Team, Player], dialect: "postgres" });
 * const teams = await store.findAll(Team, { orderBy: { title: "asc" }, include: { players: true } });
 */
export function createStore<DB>(db: Kysely<DB>, options: StoreOptions): Store<DB> {
  if (typeof db?.executeQuery !== "function") fail(`createStore takes a Kysely instance, not ${show(db)}.`);
  const { entities, dialect: name } = checkOptions(options, "createStore", ["entities", "dialect"]);
  if (!(Symbol.iterator in Object(entities))) fail(`"entities" must be a list of classes, not ${show(entities)}.`);
  const dialect = storeDialectOf(name as DialectName);
  const model = buildModel(
    [...(entities as Iterable<EntityClass>)],
    dialect,
    new Names(dialect.schema, defaultSchemaOf(db)),
  );
  return storeIn(Scope.of(db, dialect), model);
}

function storeIn<DB>(scope: Scope, model: Model): Store<DB> {
  function usable(): Scope {
    refuseBarred(scope);
    return scope;
  }
  const subjectOf = (instance: unknown): Subject => ({
    entity: entityOf(model, instance),
    instance: instance as Instance,
  });

  async function write<Given>(
    given: Given,
    work: (scope: Scope, subjects: Subject[]) => Promise<void>,
  ): Promise<Given> {
    const subjects = Array.from(Array.isArray(given) ? given : [given], subjectOf);
    const [first] = subjects;
    if (!first) return given;
    await usable().write(async (inner) => {
      await announceWrite(inner.session, first.entity);
      await work(inner, subjects);
    });
    return given;
  }

  return {
    insert: (given) => write(given, (inner, subjects) => saveAll(inner, model, subjects, "insert")),
    update: (given) => write(given, (inner, subjects) => saveAll(inner, model, subjects, "update")),
    remove: async (given) => void (await write(given, removeAll)),
    find: async (type, id, options) =>
      find(usable().session, entityOfClass(model, type), id, options) as Promise<never>,
    findAll: async (type, options) => findAll(usable().session, entityOfClass(model, type), options) as Promise<never>,
    count: async (type, options) => count(usable().session, entityOfClass(model, type), options),
    hydrate: (type, rows) => hydrate(entityOfClass(model, type), rows) as never,
    isLoaded(instance, path) {
      const subject = subjectOf(instance);
      const association = subject.entity.leaves.filter(isAssociation).find((leaf) => leaf.path === `.${path}`);
      return (
        contentsOf(
          subject,
          association ?? fail(`${subject.entity.label} has no relation or element collection "${path}".`),
        ) !== undefined
      );
    },
    async transaction(work) {
      if (typeof work !== "function") fail(`transaction takes a function, not ${show(work)}.`);
      return usable().transaction((inner) =>
        barring(scope, () => work(storeIn(inner, model), inner.db as Transaction<DB>)),
      );
    },
  };
}
