// A database that is open for reading, and the names in it as a mapping must write them.
import type { LiveName } from "../../schema/catalog/model.js";
import type { Query } from "../../schema/catalog/query.js";
import type { Dialect } from "../../schema/dialects/index.js";
import { delimit } from "../../schema/identifiers.js";
import type { Naming } from "../../transformer/model/declarations.js";
import type { Origin } from "../draft.js";

export interface LiveDatabase {
  readonly dialect: Dialect;
  readonly query: Query;
  /** The one schema that the URL names. */
  readonly schema?: string;
}

export function originOf({ schema, name, unqualified }: LiveName): Origin {
  return { name: unqualified ? name : `${schema}.${name}` };
}

export type Speller = (stored: string) => string;

/** A name is delimited where something would otherwise fold it, or take it for another of `rivals`. */
export function spellerFor(dialect: Dialect, naming: Naming, rivals: readonly string[]): Speller {
  const names = new Set(rivals);
  const spellings = new Map<string, number>();
  for (const name of names) spellings.set(name.toLowerCase(), (spellings.get(name.toLowerCase()) ?? 0) + 1);
  return (stored) => {
    const folded = stored.toLowerCase();
    const keepsCase = naming === "jpa" && dialect.storedName(stored) === stored && (spellings.get(folded) ?? 0) < 2;
    return /^[\p{L}_][\p{L}\p{N}_$]*$/u.test(stored) && (stored === folded || keepsCase) ? stored : delimit(stored);
  };
}
