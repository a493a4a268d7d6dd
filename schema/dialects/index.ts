import type { Dialect, DialectName } from "./dialect.js";
import { mysql } from "./mysql/index.js";
import { postgres } from "./postgres/index.js";
import { sqlite } from "./sqlite/index.js";

export type { StoredTable } from "../tables/model.js";
export type { Dialect, DialectName, NameKind } from "./dialect.js";

const DIALECTS: Readonly<Record<DialectName, Dialect>> = { postgres, mysql, sqlite };

export const DIALECT_NAMES = Object.keys(DIALECTS) as readonly DialectName[];

export function dialectOf(name: DialectName): Dialect {
  if (Object.hasOwn(DIALECTS, name)) return DIALECTS[name];
  throw new TypeError(`inlaid: unknown dialect ${JSON.stringify(name)}. Use one of ${DIALECT_NAMES.join(", ")}.`);
}
