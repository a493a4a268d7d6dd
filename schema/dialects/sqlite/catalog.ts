import type { CatalogReader, ColumnField, KeyField } from "../../catalog/index.js";
import { select } from "../../catalog/query.js";
import { lowerAscii } from "../../identifiers.js";

// Only what is mapped is opened, since a view of a dropped table, or a virtual table without its module, fails.
const relations = (names: readonly string[]): string => `
  with relation as (
    select name, type from sqlite_master
    where type in ('table', 'view') and name collate nocase in (${names.map(() => "?").join(", ")})
  )`;

// A primary key without an index of its own is the row id, which fills itself and is never NULL.
const COLUMNS = `
  select "schema", "table", 1 as unqualified, view, name, type, '' as base,
    not (required or identity) as nullable, defaulted or identity as filled, identity
  from (
    select 'main' as "schema", r.name as "table", r.type = 'view' as view, c.name, c.type, c."notnull" as required,
      c.dflt_value is not null or c.hidden <> 0 as defaulted, c.cid,
      c.pk and not exists (select 1 from pragma_index_list(r.name) where origin = 'pk') as identity
    from relation r, pragma_table_xinfo(r.name) c
  ) order by cid`;

// A foreign key that lists no columns of its target means those of the primary key.
const KEYS = `
  select 'main' as "schema", r.name as "table", '' as id, 'primary' as role, c.name,
    '' as targetschema, '' as target, '' as targetname, c.pk as place
  from relation r, pragma_table_info(r.name) c where c.pk
  union all
  select 'main', r.name, i.name, case when i."unique" and not i.partial then 'unique' else 'index' end, c.name,
    '', '', '', c.seqno
  from relation r, pragma_index_list(r.name) i, pragma_index_info(i.name) c where i.origin <> 'pk'
  union all
  select 'main', r.name, k.id, 'foreign', k."from", 'main', k."table",
    coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)), k.seq
  from relation r, pragma_foreign_key_list(r.name) k
  order by place`;

export const readCatalog: CatalogReader = async (query, wanted) => {
  const names = wanted.map(({ name }) => name);
  return {
    columns: await select<ColumnField>(query, relations(names) + COLUMNS, ...names),
    keys: await select<KeyField>(query, relations(names) + KEYS, ...names),
    sequences: [],
    fold: lowerAscii,
  };
};
