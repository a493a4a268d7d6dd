// Tests of one kind of change at a time, on rows, in each database.
import { test } from "uvu";
import { withDatabase } from "../support/databases.mjs";
import { assertFresh, compiled, History, ONE_OF_EACH } from "./support.mjs";

export const make = (type, values) => Object.assign(new type(), values);
export const plain = (objects) => objects.map((object) => JSON.parse(JSON.stringify(object)));
export const BY_ID = { orderBy: { id: "asc" }, include: {} };

/** `models` are the texts of successive models, or `[text, pluginOptions]`. Each is compiled once for all databases. */
export function change(name, models, check, only = () => true) {
  let classes;
  for (const database of ONE_OF_EACH.filter(only)) {
    test(`${database.name}: ${name}`, () => {
      classes ??= models.map((model) => compiled(...[model].flat()));
      return withDatabase(database, [], async (opened) => {
        const history = new History(opened);
        await check({ history, models: classes, query: opened.query });
        await assertFresh(database, opened, classes.at(-1));
      });
    });
  }
}
