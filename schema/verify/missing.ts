// What is missing is most often there under a name that differs by case or by convention.
import type { Listed } from "../catalog/model.js";
import type { Dialect } from "../dialects/index.js";
import { delimit, squashed } from "../identifiers.js";
import type { StoredTable } from "../tables/model.js";
import { dottedName } from "../tables/names.js";
import { error, type Group, type Verdict } from "./drift.js";

/** A name in the database that is probably the one meant, and what to do if so. */
interface Hint {
  readonly name: string;
  readonly advice: string;
  readonly group?: Group;
}

const SNAKE_CASE = `Set the plugin's "naming" option to "snake_case", or give the names in the mapping.`;

/** Equal for a name and its plural, or for a join column with and without `id`. */
const stem = (name: string): string => squashed(name).replace(/(?<=.)(?:id|ies|y|e?s|e)$/, "");

/** `candidates` are the names that nothing else maps. */
export function hintFor(name: string, candidates: readonly string[], dialect: Dialect): Hint | undefined {
  const cased = candidates.find((other) => other.toLowerCase() === name.toLowerCase());
  if (cased) {
    const text = "names differ from the database's only by case";
    if (dialect.storedName(cased) === cased) {
      return { name: cased, advice: "Spell it so.", group: { text, advice: "Spell them as it does." } };
    }
    const advice = `Write it in double quotes, '${delimit(cased)}', which keep its capitals.`;
    return { name: cased, advice, group: { text, advice: "Write them in double quotes, which keep their capitals." } };
  }
  const ticked = candidates.find((other) => other.replaceAll("`", "").toLowerCase() === name.toLowerCase());
  if (ticked) {
    const advice = `Rename it, or write it in double quotes, '${delimit(ticked)}', which keep its backticks.`;
    return { name: ticked, advice };
  }
  const parted = candidates.find((other) => squashed(other) === squashed(name));
  if (parted && parted.split("_").length > name.split("_").length) {
    const group = { text: "names are in snake_case in the database", advice: SNAKE_CASE };
    return { name: parted, advice: SNAKE_CASE.replace("the names", "that name"), group };
  }
  const advice = "If that is the one, give its name in the mapping.";
  if (parted) {
    const text = "names part their words otherwise than the database's";
    return { name: parted, advice, group: { text, advice: `Check the plugin's "naming" option.` } };
  }
  const inflected = candidates.find(
    (other) => squashed(other) === stem(name) || [stem(name), squashed(name)].includes(stem(other)),
  );
  return inflected === undefined ? undefined : { name: inflected, advice };
}

export function missing(noun: string, label: string, hint?: Hint): Verdict {
  const fact = `The ${noun} ${label} is missing`;
  if (!hint) return error(`${fact}.`);
  return { ...error(`${fact}, but there is ${hint.name}. ${hint.advice}`, hint.group), near: hint.name };
}

/** For a table, view or sequence. `unmapped` is all that the database has and no mapping names. */
export function objectHint(wanted: StoredTable, unmapped: readonly Listed[], dialect: Dialect): Hint | undefined {
  const isBeside = ({ schema, unqualified }: Listed): boolean =>
    wanted.schema ? schema === wanted.schema : unqualified;
  const names = unmapped.filter(isBeside).map(({ name }) => name);
  const elsewhere = unmapped.find((other) => !isBeside(other) && other.name === wanted.name);
  if (!elsewhere) return hintFor(wanted.name, names, dialect);
  const advice = "Name that schema in the mapping, or where the mapping names none, in the connection.";
  return {
    name: dottedName(elsewhere),
    advice,
    group: { text: `tables or sequences are in the schema ${elsewhere.schema}`, advice },
  };
}
