import fs from "node:fs";
import { loadModel } from "../../support/compile.mjs";
import { make } from "../support.mjs";

export const model = loadModel({ "model.ts": fs.readFileSync(new URL("model.ts", import.meta.url), "utf8") });
export const classes = Object.values(model).filter((value) => Object.hasOwn(value, "$inlaid"));

export const ids = (items) => [...items].map(({ id }) => id);
export const some = (type, ...list) => list.map((id) => make(type, { id }));

/** A store, and the statements that it has run which change rows. */
export function spied(watched) {
  const writes = [];
  const isWrite = (sql) => /^(insert|update|delete)/.test(sql) && !sql.endsWith("where 0");
  return { writes, store: watched(({ sql }) => isWrite(sql) && writes.push(sql)) };
}
