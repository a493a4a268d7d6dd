// The resolver points at classes and members, and speaks of decorators. For what a mapping file maps, its diagnostics
// are moved into that file and put in its terms.
import { ANNOTATIONS, type AnnotationName, type Annotations } from "../../model/annotations.js";
import { CODES } from "../../model/codes.js";
import type { ClassDeclaration } from "../../model/declarations.js";
import type { Diagnostic } from "../../model/diagnostics.js";
import type { Location } from "../../model/location.js";
import type { UnitEntry } from "./unit.js";
import { xmlName } from "./vocabulary.js";

/** Mistakes in which two places are equally to blame. */
const CLASHES: ReadonlySet<number> = new Set(
  Object.entries(CODES).flatMap(([name, { code }]) => (/^duplicate-|-clash$/.test(name) ? code : [])),
);

/** A decorator with its argument, an option, or any other quoted name, which is the user's. */
const TERMS = /@(\w+)(?:\((?:\{ (\w+): ("\w+") \}|("\w+")|\{ \w+ \})\))?|\b([a-z]\w*): ("[^"]*"|false)|"([^"]*)"/g;
const OPTIONS: ReadonlySet<string> = new Set(Object.values(ANNOTATIONS).flatMap(({ options }) => Object.keys(options)));

export class Restater {
  readonly #files: ReadonlySet<string>;
  /** From the name of a class or member in the source to where XML maps it. */
  readonly #places = new Map<string, Location>();

  constructor(files: Iterable<string>) {
    this.#files = new Set(files);
  }

  /** Takes a class with the decorators that are in force. What has no decorator owes its mapping to the entry. */
  add(decorated: ClassDeclaration, entry: UnitEntry): void {
    const isBare = ({ annotations }: { annotations: Annotations }): boolean => Object.keys(annotations).length === 0;
    const written = new Map(entry.members.map(({ name }) => [name.value, name.at]));
    if (isBare(decorated)) this.#places.set(keyOf(decorated.at), entry.at);
    for (const member of decorated.members) {
      const at = written.get(member.name) ?? (isBare(decorated) && isBare(member) ? entry.at : undefined);
      if (at) this.#places.set(keyOf(member.at), at);
    }
  }

  restate(found: Diagnostic): Diagnostic {
    const moved = this.#moved(found);
    return this.#files.has(moved.at.file) ? { ...moved, message: inXmlTerms(moved.message) } : moved;
  }

  #moved(found: Diagnostic): Diagnostic {
    if (this.#files.has(found.at.file)) return found;
    const source = { at: found.at, message: "It is declared here." };
    const [other] = found.related;
    if (other && CLASHES.has(found.code) && this.#files.has(other.at.file)) {
      return { ...found, at: other.at, related: [{ ...source, message: "The other one is here." }] };
    }
    const at = this.#places.get(keyOf(found.at));
    return at ? { ...found, at, related: [source, ...found.related] } : found;
  }
}

function keyOf({ file, start }: Location): string {
  return `${start}:${file}`;
}

function inXmlTerms(message: string): string {
  return message
    .replace(TERMS, (term, decorator, option, value, shorthand, bareOption, bareValue, quoted) => {
      if (quoted !== undefined) return OPTIONS.has(quoted) ? `"${xmlName(quoted)}"` : term;
      if (bareOption)
        return OPTIONS.has(bareOption) ? `${xmlName(bareOption)}="${bareValue.replaceAll('"', "")}"` : term;
      if (!Object.hasOwn(ANNOTATIONS, decorator) || "hibernate" in ANNOTATIONS[decorator as AnnotationName])
        return term;
      if (decorator === "MapsId") return '"maps-id"';
      const element = xmlName(decorator);
      if (option) return `<${element} ${xmlName(option)}=${value}>`;
      if (!shorthand) return `<${element}>`;
      return decorator === "Entity"
        ? `<entity name=${shorthand}>`
        : `<${element}>${shorthand.slice(1, -1)}</${element}>`;
    })
    .replace(/"[^"]*"|\bdecorator(?=s?\b)/g, (term) => (term === "decorator" ? "element" : term));
}
