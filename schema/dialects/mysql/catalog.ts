// Reads one database at a time, since MariaDB opens every table of the server unless the schema is a constant.

import type { CatalogReader, ColumnField, KeyField } from "../../catalog/index.js";
import { type Row, select } from "../../catalog/query.js";

const COLUMNS = `
  select c.table_schema as \`schema\`, c.table_name as \`table\`, t.table_type like '%VIEW' as \`view\`,
    c.column_name as name, c.column_type as type, '' as base, c.is_nullable = 'YES' as nullable,
    c.column_default is not null or c.extra rlike 'auto_increment|generated' as filled,
    c.extra like '%auto_increment%' as identity
  from information_schema.columns c
    join information_schema.tables t on cast(t.table_name as binary) = cast(c.table_name as binary)
  where c.table_schema = ? and t.table_schema = ?
  order by c.ordinal_position`;

const INDEXES = `
  select table_schema as \`schema\`, table_name as \`table\`, index_name as id,
    case when index_name = 'PRIMARY' then 'primary' when non_unique = 0 then 'unique' else 'index' end as role,
    column_name as name, '' as targetschema, '' as target, '' as targetname
  from information_schema.statistics where table_schema = ?
  order by seq_in_index`;

const FOREIGN_KEYS = `
  select table_schema as \`schema\`, table_name as \`table\`, constraint_name as id, 'foreign' as role,
    column_name as name, referenced_table_schema as targetschema, referenced_table_name as target,
    referenced_column_name as targetname
  from information_schema.key_column_usage where table_schema = ? and referenced_table_name is not null
  order by ordinal_position`;

export const readCatalog: CatalogReader = async (query, wanted) => {
  const schemas = wanted.map(({ schema = "" }) => schema);
  const [server] = await select<"own" | "folds">(query, "select database() as own, @@lower_case_table_names as folds");
  const own = server?.own ?? "";
  if (!own && schemas.includes("")) {
    throw new Error("The connection names no database, so a table without a schema cannot be looked up.");
  }
  const fold = (name: string): string => (server?.folds === "0" ? name : name.toLowerCase());
  const columns: Row<ColumnField>[] = [];
  const keys: Row<KeyField>[] = [];
  for (const schema of new Set(schemas.map((name) => fold(name || own)))) {
    for (const row of await select<Exclude<ColumnField, "unqualified">>(query, COLUMNS, schema, schema)) {
      columns.push({ ...row, unqualified: fold(row.schema) === fold(own) ? "1" : "0" });
    }
    for (const sql of [INDEXES, FOREIGN_KEYS])
      for (const row of await select<KeyField>(query, sql, schema)) keys.push(row);
  }
  return { columns, keys, sequences: [], fold };
};
