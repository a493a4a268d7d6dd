// What PostgreSQL made of a schema, in the terms of expected.json. It shares no code with `verifySchema`.

const FACTS = `
  select attrelid::regclass::text as table, 'column' as kind, attname::text as subject,
    format_type(atttypid, atttypmod) as detail, attnotnull as required
  from pg_attribute join pg_class on pg_class.oid = attrelid
  where relkind = 'r' and attnum > 0 and relnamespace::regnamespace::text !~ '^(pg_|information_schema)'
  union all
  select conrelid::regclass::text, contype::text,
    array_to_string(array(
      select attname from pg_attribute where attrelid = conrelid and attnum = any(conkey) order by attname), ','),
    confrelid::regclass::text, null
  from pg_constraint
  where contype in ('p', 'u', 'f') and connamespace::regnamespace::text !~ '^(pg_|information_schema)'`;

/** Each `subject: detail`, under the name of its list. The subject of a table's own comment is empty. */
const DETAILS = `
  select owner::text as table, list, fact from (
    select adrelid::regclass as owner, 'defaults' as list, attname || ': ' || pg_get_expr(adbin, adrelid) as fact
    from pg_attrdef join pg_attribute on attrelid = adrelid and attnum = adnum
    union all
    select objoid::regclass, 'comments', coalesce(attname, '') || ': ' || description
    from pg_description left join pg_attribute on attrelid = objoid and attnum = objsubid
    where classoid = 'pg_class'::regclass
    union all
    select conrelid::regclass, case contype when 'c' then 'checks' else 'onDelete' end,
      case contype when 'c' then conname || ': ' || columns
        else columns || ': ' || substring(pg_get_constraintdef(oid) from 'ON DELETE (.*)') end
    from pg_constraint, array_to_string(array(
      select attname from pg_attribute where attrelid = conrelid and attnum = any(conkey) order by attname), ',') as columns
    where contype = 'c' or (contype = 'f' and confdeltype <> 'a')
  ) as details`;

/** The lists in which a case names facts that must hold. */
export const LISTS = ["notNull", "nullable", "unique", "foreignKeys", "defaults", "comments", "checks", "onDelete"];

/** By table: `columns`, `primaryKey`, `types`, and each of `LISTS`. */
export async function factsOf(query) {
  const tables = {};
  for (const { table, kind, subject, detail, required } of await query(FACTS)) {
    const empty = { columns: [], types: {}, ...Object.fromEntries(LISTS.map((list) => [list, []])) };
    const facts = (tables[table.replaceAll('"', "")] ??= empty);
    if (kind === "p") facts.primaryKey = subject;
    else if (kind === "u") facts.unique.push(subject);
    else if (kind === "f") facts.foreignKeys.push(`${subject} -> ${detail.replaceAll('"', "")}`);
    else {
      facts.columns.push(subject);
      facts[required ? "notNull" : "nullable"].push(subject);
      facts.types[subject] = detail;
    }
  }
  for (const { table, list, fact } of await query(DETAILS)) tables[table.replaceAll('"', "")]?.[list].push(fact);
  return tables;
}
