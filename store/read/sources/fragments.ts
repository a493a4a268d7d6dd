// SQL that a mapping holds: formulas and restrictions. It names its row's columns bare, and a statement may have other
// tables with such columns, so each gets its table put in front.

/** Gives the SQL for a bare name that stands where a value does, or nothing to leave the name as it is. */
export type Qualify = (name: string, inSubquery: boolean) => string | undefined;

/** Hibernate's mark for the row's table. */
const ALIAS = "{alias}";
const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|'(?:[^']|'')*'|(\$\w*\$)[\s\S]*?\1|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\{alias\}|[\p{L}\p{N}_$@]+|::|\S/gu;
const NAME = /^["`\p{L}_]/u;
const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

/** What a value may follow, besides an operator. */
const BEFORE_VALUE = words(
  "and or xor not case when then else between like ilike regexp rlike glob escape div mod select distinct where on " +
    "having by from for in to binary both leading trailing",
);
/** Words that may stand where a value does, and are no column. */
const NO_COLUMN = words(
  "null true false unknown not case when select distinct all from binary both leading trailing interval array " +
    "between like ilike in regexp rlike glob similar with current_date current_time current_timestamp localtime " +
    "localtimestamp current_user current_role current_schema session_user utc_date utc_time utc_timestamp",
);
/** For the functions that take a unit or a type among their arguments, which argument that is. */
const KEYWORD_ARGUMENT = new Map([
  ["extract", 0],
  ["timestampdiff", 0],
  ["timestampadd", 0],
  ["convert", 1],
]);
const AFTER_TABLES = words("where on group having order limit union select");
const AFTER_TABLE = words(`) , join inner left right cross natural using ${[...AFTER_TABLES].join(" ")}`);

interface Token {
  readonly text: string;
  readonly start: number;
  readonly role?: "column" | "column in subquery" | "table without alias";
}

/** What is known within one pair of parentheses. */
interface Level {
  /** The word before them. */
  readonly callee: string;
  argument: number;
  isSelect: boolean;
  amongTables: boolean;
}

function tokensOf(sql: string): Token[] {
  const found = [...sql.matchAll(TOKEN)].map(({ 0: text, index: start }) => ({ text, start }));
  const code = found.filter(({ text }) => !isComment(text));
  const wordAt = (index: number): string => code[index]?.text.toLowerCase() ?? "";
  const levels: Level[] = [{ callee: "", argument: 0, isSelect: false, amongTables: false }];
  const roles = new Map<object, Token["role"]>();
  for (const [index, token] of code.entries()) {
    const [before, word, after] = [wordAt(index - 1), wordAt(index), wordAt(index + 1)];
    const level = levels.at(-1) as Level;
    if (word === "(") levels.push({ callee: before, argument: 0, isSelect: false, amongTables: false });
    else if (word === ")" && levels.length > 1) levels.pop();
    else if (word === ",") level.argument++;
    else if (AFTER_TABLES.has(word))
      Object.assign(level, { amongTables: false, isSelect: level.isSelect || word === "select" });
    else if (word === "join" || (word === "from" && before !== "distinct")) level.amongTables = level.isSelect;
    else if (!NAME.test(word) || /^[(.']/.test(after)) continue;
    else if (level.amongTables) {
      if (AFTER_TABLE.has(after) && ["from", "join", ",", "."].includes(before))
        roles.set(token, "table without alias");
    } else if (startsValue(before) && !NO_COLUMN.has(word)) {
      const isKeyword = KEYWORD_ARGUMENT.get(level.callee) === level.argument && before !== "from";
      if (!isKeyword) roles.set(token, levels.some(({ isSelect }) => isSelect) ? "column in subquery" : "column");
    }
  }
  return found.map((token) => ({ ...token, role: roles.get(token) }));
}

function isComment(text: string): boolean {
  return text.startsWith("--") || text.startsWith("/*");
}

function startsValue(before: string): boolean {
  return before === "" || BEFORE_VALUE.has(before) || /^[-+*/%<>=!~|&^(,[]$/.test(before);
}

/** A name as a mapping would write it. */
function written(name: string): string {
  return name.startsWith("`") ? `"${name.slice(1, -1).replaceAll("``", "`")}"` : name;
}

/** The fragment as one expression, in parentheses. `alias` is the SQL that names the row's table. */
export function qualified(sql: string, alias: string, qualify: Qualify): string {
  let result = "";
  let end = 0;
  for (const { text, start, role } of tokensOf(sql)) {
    const column = role?.startsWith("column") ? qualify(written(text), role === "column in subquery") : undefined;
    result += sql.slice(end, start) + (text === ALIAS ? alias : isComment(text) ? " " : (column ?? text));
    end = start + text.length;
  }
  return `(${result})`;
}

/** The tables that a fragment's subqueries know by their own names, which would hide an alias spelt alike. */
export function tablesNamedIn(sql: string): string[] {
  return tokensOf(sql).flatMap(({ text, role }) =>
    role === "table without alias" ? text.replace(/^["`]|["`]$/g, "") : [],
  );
}
