import { type DialectName, dialectOf } from "../../schema/dialects/index.js";
import type { StoreDialect } from "./dialect.js";
import { mysql } from "./mysql/index.js";
import { postgres } from "./postgres/index.js";
import { sqlite } from "./sqlite/index.js";

export function storeDialectOf(name: DialectName): StoreDialect {
  return { schema: dialectOf(name), ...{ postgres, mysql, sqlite }[name] };
}
