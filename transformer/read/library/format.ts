// What a .d.ts carries of a mapped class: docs/formats.md describes it. Released versions must stay readable.
import type {
  CallbackDeclaration,
  Conventions,
  ConverterTypes,
  MemberTypes,
  TypeDescription,
} from "../../model/declarations.js";

const LIBRARY_FORMAT = 2;

/** Names a class wherever its package is installed: `shop/src/order#Sales.Order`. */
export type Key = string;

/** Annotations or options by name, with plain values in the place of written ones. */
export type Stored = Readonly<Record<string, unknown>>;

export type StoredCallback = Omit<CallbackDeclaration, "at">;

export interface StoredListener {
  readonly id: Key;
  readonly name: string;
  readonly callbacks: readonly StoredCallback[];
}

/** A declaration without its locations. Keys stand for class ids, in its types too. */
export interface StoredClass {
  readonly key: Key;
  readonly name: string;
  readonly abstract?: true;
  /** What it extends, nearest first. The last one's own bases follow, and so on. */
  readonly bases?: readonly Key[];
  readonly annotations?: Stored;
  readonly members: readonly {
    readonly name: string;
    readonly type: TypeDescription;
    readonly annotations?: Stored;
    readonly computed?: true;
  }[];
  readonly inheritedTypes?: MemberTypes;
  readonly hasBehaviour?: true;
  readonly callbacks?: readonly StoredCallback[];
  readonly listeners?: readonly StoredListener[];
  readonly defaultListeners?: readonly StoredListener[];
  readonly converter?: ConverterTypes;
  readonly listener?: true;
  readonly conventions?: Conventions;
  readonly hasDiscriminator?: true;
  readonly broken?: true;
  /** The classes that declare the generators it uses. */
  readonly generatorOwners?: readonly Key[];
  /** The generators it uses that a mapping file declares outside any class. */
  readonly generators?: readonly { readonly annotations: Stored; readonly conventions?: Conventions }[];
}

/** What extending a declaration comes to, where the .d.ts gives it an anonymous type. */
export interface StoredMixin {
  readonly name: string;
  readonly classes: readonly Key[];
  /** For a function: the position of the argument that the last of the classes extends. */
  readonly argument?: number;
}

export interface Entry {
  /** The class itself, unless this is a file's entry, then those it needs that have no entry of their own. */
  readonly classes: readonly StoredClass[];
  /** For each other class needed, its .d.ts: from this one, or from a package's name. Empty where unknown. */
  readonly imports?: Readonly<Record<Key, string>>;
  /** Set in a file's entry. */
  readonly mixins?: readonly StoredMixin[];
}

const PREFIX = /^inlaid:(\d+):/;

/** JSON with single quotes and percent escapes. No printer has to escape it, so it can be found without a parser. */
export function encodeEntry(entry: Entry): string {
  const json = JSON.stringify(entry).replace(/[^ -~]|[%'\\]/g, percentEscape);
  return `inlaid:${LIBRARY_FORMAT}:${json.replaceAll('"', "'")}`;
}

function percentEscape(character: string): string {
  return `%${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function isEntry(text: string): boolean {
  return PREFIX.test(text);
}

/** The entry, or why it cannot be read. */
export function decodeEntry(text: string): Entry | "newer" | "damaged" {
  const version = Number(PREFIX.exec(text)?.[1]);
  if (version > LIBRARY_FORMAT) return "newer";
  const json = text
    .replace(PREFIX, "")
    .replaceAll("'", '"')
    .replace(/%([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  try {
    const entry: Entry = JSON.parse(json);
    const names = [
      ...entry.classes.flatMap(({ key, name, bases = [] }) => [key, name, ...bases]),
      ...(entry.mixins ?? []).flatMap(({ name, classes }) => [name, ...classes]),
      ...Object.values(entry.imports ?? {}),
    ];
    if (!(entry.mixins ?? entry.classes[0]) || names.some((name) => typeof name !== "string")) return "damaged";
    return version === 1 ? { ...entry, classes: entry.classes.map(fromVersion1) } : entry;
  } catch {
    return "damaged";
  }
}

/** The class must map as its JavaScript does, which was written when backticks delimited no name. */
function fromVersion1(stored: StoredClass): StoredClass {
  const literal = <Part extends Pick<StoredClass, "conventions">>(part: Part): Part => ({
    ...part,
    conventions: { ...part.conventions, literalBackticks: true },
  });
  return { ...literal(stored), generators: stored.generators?.map(literal) };
}

export function mayHaveEntries(text: string): boolean {
  return text.includes("inlaid:");
}

export function mayHaveAutoConverters(text: string): boolean {
  return /'autoApply\\?':true/.test(text);
}

/** The entries in the text of a .d.ts, and where each starts. */
export function findEntries(text: string): { readonly text: string; readonly start: number }[] {
  if (!mayHaveEntries(text)) return [];
  // A formatter may have changed the quotes.
  return [...text.matchAll(/"(inlaid:\d+:[^"\n]*)"|'(inlaid:\d+:(?:[^'\\\n]|\\')*)'/g)].map((match) => ({
    text: match[1] ?? (match[2] ?? "").replaceAll("\\", ""),
    start: match.index,
  }));
}
