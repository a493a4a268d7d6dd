// Reads pg_catalog, since information_schema hides the tables and keys that the user has no right to change.

import type { CatalogReader, ColumnField, KeyField, SequenceField } from "../../catalog/index.js";
import { select } from "../../catalog/query.js";

const relations = (names: readonly string[]): string => `
  with relation as (
    select c.oid, c.relkind, n.nspname, c.relname, pg_table_is_visible(c.oid)::int as unqualified
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relname in (${names.map((_, index) => `$${index + 1}`).join(", ")})
  )`;

const COLUMNS = `
  select r.nspname as schema, r.relname as table, r.unqualified, (r.relkind not in ('r', 'p'))::int as view,
    a.attname as name, format_type(a.atttypid, a.atttypmod) as type,
    case t.typtype
      when 'd' then format_type(t.typbasetype, t.typtypmod)
      when 'e' then (
        select 'enum(' || string_agg('''' || replace(enumlabel, '''', '''''') || '''', ',') || ')'
        from pg_enum where enumtypid = t.oid)
    end as base,
    (not (a.attnotnull or t.typnotnull))::int as nullable,
    (a.atthasdef or a.attidentity <> '' or t.typdefault is not null)::int as filled,
    (a.atthasdef or a.attidentity <> '')::int as identity
  from relation r
    left join pg_attribute a on a.attrelid = r.oid and a.attnum > 0 and not a.attisdropped
    left join pg_type t on t.oid = a.atttypid
  where r.relkind in ('r', 'p', 'v', 'm', 'f')
  order by r.oid, a.attnum`;

// An index's columns past `indnkeyatts` are those of INCLUDE, which take no part in it.
const KEYS = `
  select r.nspname as schema, r.relname as table, i.indexrelid as id,
    case when i.indisprimary then 'primary' when i.indisunique and i.indpred is null then 'unique' else 'index' end as role,
    a.attname as name, null as targetschema, null as target, null as targetname, part.place
  from relation r join pg_index i on i.indrelid = r.oid and i.indisvalid
    join unnest(i.indkey) with ordinality as part (attnum, place) on part.place <= i.indnkeyatts
    left join pg_attribute a on a.attrelid = r.oid and a.attnum = part.attnum
  union all
  select r.nspname, r.relname, k.oid, 'foreign', a.attname, t.nspname, t.relname, b.attname, part.place
  from relation r join pg_constraint k on k.conrelid = r.oid and k.contype = 'f'
    join relation t on t.oid = k.confrelid
    cross join unnest(k.conkey, k.confkey) with ordinality as part (own, other, place)
    join pg_attribute a on a.attrelid = r.oid and a.attnum = part.own
    join pg_attribute b on b.attrelid = t.oid and b.attnum = part.other
  order by id, place`;

const SEQUENCES = `
  select r.nspname as schema, r.relname as name, r.unqualified, s.seqincrement::text as increment
  from relation r join pg_sequence s on s.seqrelid = r.oid`;

export const readCatalog: CatalogReader = async (query, wanted) => {
  const names = wanted.map(({ name }) => name);
  return {
    columns: await select<ColumnField>(query, relations(names) + COLUMNS, ...names),
    keys: await select<KeyField>(query, relations(names) + KEYS, ...names),
    sequences: await select<SequenceField>(query, relations(names) + SEQUENCES, ...names),
    fold: (name) => name,
  };
};
