// The indexes and unique keys that Hibernate lets a member declare, and that JPA has on the table.
import { type DraftClass, decorate, listIn, type Options, optionsOf } from "../../draft.js";
import { isFirstUse, ownColumns } from "../../settle/uses.js";
import type { Mark } from "../marks.js";
import { delimited } from "./options.js";
import type { MemberPort } from "./port.js";

/** The one constraint that all the members of an entity's natural id share. */
const NATURAL_IDS = new WeakMap<DraftClass, Options>();

/** Members that give an index the same name share it. */
export function addIndex(mark: Mark, ported: MemberPort): void {
  const [given, unique] = [mark.string("name"), mark.boolean("unique")];
  const listed = mark.constants("columnNames").map((name) => delimited(String(name)));
  inEachTable(mark, ported, (entity, own, isOnlyTable) => {
    // A name cannot serve each table that inherits the member.
    const name = isOnlyTable && given ? delimited(given) : undefined;
    const indexes = listIn(decorate(entity, "Table"), "indexes");
    const shared = indexes.find((index) => name && index.name === name);
    const before = shared ? String(shared.columnList).split(", ") : [];
    const columnList = [...new Set([...before, ...(listed.length > 0 ? listed : own)])].join(", ");
    if (shared) shared.columnList = columnList;
    else indexes.push({ name, columnList, unique });
  });
}

export function addToNaturalId(mark: Mark, ported: MemberPort): void {
  inEachTable(mark, ported, (entity, own) => {
    const key = NATURAL_IDS.get(entity) ?? {};
    if (!NATURAL_IDS.has(entity)) listIn(decorate(entity, "Table"), "uniqueConstraints").push(key);
    NATURAL_IDS.set(entity, key);
    key.columnNames = [...((key.columnNames ?? []) as string[]), ...own];
  });
}

function inEachTable(
  mark: Mark,
  { port, property }: MemberPort,
  add: (entity: DraftClass, columns: string[], isOnlyTable: boolean) => void,
): void {
  port.later((uses) => {
    const all = (uses.get(property) ?? []).filter(isFirstUse);
    for (const { entity, attribute, holders } of all) {
      const columns = ownColumns(attribute).map(({ name }) => name);
      const isOwn = columns.length > 0 && !holders.some((holder) => optionsOf(holder, "ElementCollection"));
      if (isOwn) add(entity, columns, all.length === 1);
      else property.gaps.push(mark.gap("note", `${mark.label} is left out, since its column is in another table.`));
    }
  });
}
