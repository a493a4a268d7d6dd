export type { SqlColumn, StoreDialect } from "../dialects/dialect.js";
export { storeDialectOf } from "../dialects/index.js";
