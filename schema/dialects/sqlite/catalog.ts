import type { CatalogReader, Listed } from "../../catalog/model.js";
import { type Query, select } from "../../catalog/query.js";
import {
  type CheckField,
  type ColumnField,
  catalogOf,
  type KeyField,
  type ListedField,
  listedOf,
  type TableField,
} from "../../catalog/rows.js";
import { lowerAscii } from "../../identifiers.js";
import { conditionsIn } from "./definition.js";

// Only what is wanted is opened, since a view of a dropped table, or a virtual table without its module, fails.
const relations = (names: readonly string[]): string => `
  with relation as (
    select name, type, sql from sqlite_master
    where type in ('table', 'view') and name collate nocase in (${names.map(() => "?").join(", ")})
  )`;

const LIST = `
  select 'main' as "schema", name as "table", 1 as unqualified, type as kind,
    type = 'view' or sql like 'create virtual%' as fragile
  from sqlite_master where type in ('table', 'view') and substr(name, 1, 7) <> 'sqlite_' order by name`;

const TABLES = `
  select 'main' as "schema", name as "table", 1 as unqualified, type as kind, 0 as readonly, 1 as readable,
    '' as comment, sql
  from relation order by name`;

// A primary key without an index of its own is the row id, which fills itself and is never NULL.
const COLUMNS = `
  select "schema", "table", name, type, '' as base, not (required or identity) as nullable, "default", identity, always,
    0 as onupdate, '' as comment
  from (
    select 'main' as "schema", r.name as "table", c.name, c.type, c."notnull" as required, c.dflt_value as "default",
      c.hidden <> 0 as always, c.cid,
      c.pk and not exists (select 1 from pragma_index_list(r.name) where origin = 'pk') as identity
    from relation r, pragma_table_xinfo(r.name) c
  ) order by cid`;

// A foreign key that lists no columns of its target means those of the primary key.
const KEYS = `
  select 'main' as "schema", r.name as "table", '' as id, '' as keyname, 'primary' as role, 0 as partial, c.name,
    0 as descending, '' as targetschema, '' as target, '' as targetname, '' as ondelete, c.pk as place
  from relation r, pragma_table_info(r.name) c where c.pk
  union all
  select 'main', r.name, i.name, case when i.origin = 'c' then i.name else '' end,
    case when i."unique" and not i.partial then 'unique' else 'index' end, i.partial, c.name, c."desc", '', '', '', '', c.seqno
  from relation r, pragma_index_list(r.name) i, pragma_index_xinfo(i.name) c where i.origin <> 'pk' and c."key"
  union all
  select 'main', r.name, k.id, '', 'foreign', 0, k."from", 0, 'main', k."table",
    coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)), k.on_delete, k.seq
  from relation r, pragma_foreign_key_list(r.name) k
  order by place`;

async function whyUnreadable(query: Query, name: string): Promise<string | undefined> {
  try {
    await select(query, "select name from pragma_table_xinfo(?)", name);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

export const catalogReader: CatalogReader = {
  async listTables(query) {
    const listed: Listed[] = [];
    for (const row of await select<ListedField | "fragile">(query, LIST)) {
      const unreadable = row.fragile === "1" ? await whyUnreadable(query, row.table) : undefined;
      listed.push({ ...listedOf(row), ...(unreadable && { unreadable }) });
    }
    return listed;
  },

  async readCatalog(query, wanted) {
    const names = wanted.map(({ name }) => name);
    const from = relations(names);
    const tables = await select<TableField | "sql">(query, from + TABLES, ...names);
    const conditions = new Map(
      tables.map(({ table, kind, sql }) => [table, conditionsIn(kind === "table" ? sql : "")]),
    );
    const columns = await select<Exclude<ColumnField, "expression">>(query, from + COLUMNS, ...names);
    const checks = tables.flatMap(({ schema, table }) =>
      (conditions.get(table)?.checks ?? []).map((check): Record<CheckField, string> => ({ schema, table, ...check })),
    );
    return catalogOf({
      tables,
      columns: columns.map((row) => ({
        ...row,
        expression: conditions.get(row.table)?.expressions.get(row.name) ?? "",
      })),
      keys: await select<KeyField>(query, from + KEYS, ...names),
      checks,
      fold: lowerAscii,
    });
  },
};
