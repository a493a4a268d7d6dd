// The floor: the classes with no mapping, and code by hand on the driver that builds the same instances.
import { classSource } from "../model.mjs";

export const bare = {
  name: "Bare",
  source: (entity) => classSource(entity, { typeImport: true }),
  storedDate: (date) => date.toISOString().slice(0, -1).replace("T", " "),
  api: `
    export const start = async () => {};
    export const columns = (entity) => entity.length + 1;`,
  rowsApi: `
    import Database from "better-sqlite3";
    let database;
    export const start = async (file) => { database = new Database(file); };
    export async function rows(Entity) {
      const select = database.prepare("select id, title, code, email, note, amount, rank, price, active, created from e0");
      return select.all().map((row) => {
        const entity = new Entity();
        entity.id = row.id;
        entity.title = row.title;
        entity.code = row.code;
        entity.email = row.email;
        entity.note = row.note;
        entity.amount = row.amount;
        entity.rank = row.rank;
        entity.price = row.price;
        entity.active = row.active === 1;
        entity.created = new Date(row.created + "Z");
        return entity;
      });
    }`,
};
