// Hibernate's hand-made soft delete: an UPDATE in place of the DELETE, and a restriction that hides the marked rows.
import { bareName } from "../../../schema/identifiers.js";
import { type DraftClass, decorate, optionsOf, undecorate } from "../../draft.js";
import { guard } from "../../gaps.js";
import type { Mark } from "../marks.js";
import { delimited } from "./options.js";
import type { Uses } from "./port.js";

const UPDATE =
  /^\s*update\s+\S+(?:\s+(?:as\s+)?\w+)??\s+set\s+(.+?)\s+where\s+(?:\S+?\s*=\s*\?(?:\s+and\s+)?)+;?\s*$/is;
const ASSIGNMENT = /^\s*(?:\w+\.)?([`"]?\w+[`"]?)\s*=\s*(.+?)\s*$/s;
const TRUE = "(?:true|b?'1'|1)";
const FALSE = "(?:false|b?'0'|0)";

/** For each strategy: the value that marks a row, and what follows the column in the condition for the other rows. */
const STRATEGIES = [
  { strategy: "DELETED", valueType: "boolean", mark: TRUE, test: `(?:=|is) ?${FALSE}|(?:<>|!=|is not) ?${TRUE}` },
  { strategy: "ACTIVE", valueType: "boolean", mark: FALSE, test: `(?:=|is) ?${TRUE}|(?:<>|!=|is not) ?${FALSE}|` },
  {
    strategy: "TIMESTAMP",
    valueType: "date",
    mark: "(?:now|current_timestamp|localtimestamp)(?:\\(\\d?\\))?",
    test: "is null",
  },
] as const;

/** Makes a `@SoftDelete` of the pair where that reads and writes the same rows. Whatever else the SQL does is left to port. */
export function portSqlDelete(owner: DraftClass, mark: Mark, sql: string, uses: Uses): void {
  const restriction = String(optionsOf(owner, "SQLRestriction")?.value ?? "");
  const condition = restriction
    .replace(/[`"()]/g, "")
    .replace(/\s+/g, " ")
    .trim();
  const assignments = (UPDATE.exec(sql)?.[1] ?? "").split(/,(?![^(]*\))/);
  const columns = [...uses.values()]
    .flat()
    .flatMap(({ entity, attribute }) =>
      entity.lineage.includes(owner) && attribute.kind === "basic" ? attribute.column : [],
    );

  for (const assignment of assignments) {
    const [, written = "", value = ""] = ASSIGNMENT.exec(assignment) ?? [];
    const name = written.replace(/[`"]/g, "");
    const mapped = columns.find((column) => bareName(column.name).toLowerCase() === name.toLowerCase());
    const fitting = STRATEGIES.find(
      ({ valueType, mark, test }) =>
        new RegExp(`^${mark}$`, "i").test(value) &&
        new RegExp(`^${name} ?(?:${test})$`, "i").test(condition) &&
        // A column that no property maps may be a number, unless the SQL has a word for its value.
        (mapped ? mapped.valueType === valueType && !mapped.converter : /^[a-z]{3}/i.test(value)),
    );
    if (!fitting) continue;
    undecorate(owner, "SQLRestriction");
    decorate(owner, "SoftDelete", { columnName: mapped?.name ?? delimited(written), strategy: fitting.strategy });
    const others = assignments.filter((other) => other !== assignment).map((other) => other.trim());
    const message = `Java's soft delete also sets ${others.join(", ")}. Set that here, and it is saved with the mark.`;
    if (others.length > 0) guard(owner, "completeSoftDelete", ["PreRemove"], mark.gap("code", message));
    return;
  }
  guard(
    owner,
    "deleteBySql",
    ["PreRemove"],
    mark.gap("code", "Java runs this in place of a DELETE. Do the same where you would remove the entity."),
  );
}
