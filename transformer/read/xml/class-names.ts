// Finds the TypeScript class that a Java class name stands for.
import path from "node:path";
import type { NamedClass } from "../../model/annotations.js";
import type { ProjectClass } from "../../model/declarations.js";
import { type Diagnostic, diagnostic } from "../../model/diagnostics.js";
import type { Written } from "../../model/location.js";
import { didYouMean } from "../../model/suggest.js";
import { chooseByPackage } from "./java-packages.js";

export interface Mismatch {
  readonly problem: Diagnostic;
  /** The classes that may have been meant. */
  readonly suspects: readonly ProjectClass[];
}

/** A mismatch is explained on demand, since that is slow and the name may turn out to be an enum's. */
export type Match = { readonly found: NamedClass } | { readonly found?: undefined; explain(): Mismatch };

export type FindClass = (name: Written<string>) => Match;

const MAX_LISTED = 8;
/** Each search for a misspelt name visits every class, and a file from another project would need one for each entry. */
const MAX_SEARCHES = 25;
const EXTENSION = /\.[cm]?[jt]sx?$/;

/** Java writes a nested class with a dot in source and with `$` elsewhere. */
function partsOf(name: string): string[] {
  return name.split(/[.$]/);
}

/** A class without a name goes by "default", as in `export default class {}`. */
function nestingOf(candidate: ProjectClass): string[] {
  return candidate.path.flatMap((name) => partsOf(name || "default"));
}

/** The last part of a class name. */
export function simpleName(name: string): string {
  return name.split(/[.$#]/).at(-1) ?? "";
}

export class ClassNames {
  readonly #directory: string;
  readonly #bySimpleName = new Map<string, ProjectClass[]>();
  #searches = 0;

  /** `directory` is the project's. */
  constructor(classes: readonly ProjectClass[], directory: string) {
    this.#directory = directory;
    for (const candidate of classes) {
      const name = nestingOf(candidate).at(-1) ?? "";
      const namesakes = this.#bySimpleName.get(name) ?? [];
      this.#bySimpleName.set(name, namesakes);
      namesakes.push(candidate);
    }
  }

  /** `defaultPackage` is the `<package>` of the file that the name is in. */
  find(written: Written<string>, defaultPackage = ""): Match {
    const name = simpleName(written.value);
    const namesakes = this.#bySimpleName.get(name) ?? [];
    const matches = written.value.includes("#")
      ? this.#byFile(written, namesakes)
      : byJavaName(written.value, defaultPackage, namesakes);
    const [found, rival] = matches;
    if (found && !rival) return { found: { id: found.id, name: found.path.at(-1) ?? "" } };
    const suspects = (): readonly ProjectClass[] =>
      rival ? matches : namesakes.length ? namesakes : this.#spelledLike(name);
    return { explain: () => this.#explain(written, matches.length, suspects()) };
  }

  #explain(written: Written<string>, matches: number, suspects: readonly ProjectClass[]): Mismatch {
    const listed = suspects.slice(0, MAX_LISTED);
    const names = listed.map((one) => `"${this.#exactName(one)}"`);
    if (suspects.length > listed.length) names.push(`one of ${suspects.length - listed.length} more`);
    const hint = names.length
      ? `Did you mean ${names.join(" or ")}?`
      : "Check that the tsconfig includes its file. A class of an installed package cannot be mapped.";
    const message = `"${written.value}" matches ${matches ? `${matches} classes` : "no class"} of the project. ${hint}`;
    const related = listed.map(({ path, at }) => ({ at, message: `${path.join(".")} is declared here.` }));
    return {
      problem: diagnostic("unmatched-class", written.at, message, ...related),
      suspects,
    };
  }

  /** `./src/file#Name`, from the project's folder or from the mapping file's. */
  #byFile({ value, at }: Written<string>, namesakes: readonly ProjectClass[]): ProjectClass[] {
    const split = value.lastIndexOf("#");
    const module = value.slice(0, split).replaceAll("\\", "/").replace(EXTENSION, "");
    const nesting = partsOf(value.slice(split + 1)).join(".");
    const bases = [this.#directory, path.dirname(at.file)];
    const modules = bases.flatMap((base) => [path.resolve(base, module), path.resolve(base, module, "index")]);
    return namesakes.filter(
      (one) =>
        nestingOf(one).join(".") === nesting && modules.includes(path.resolve(one.at.file.replace(EXTENSION, ""))),
    );
  }

  #spelledLike(name: string): readonly ProjectClass[] {
    if (++this.#searches > MAX_SEARCHES) return [];
    return [...this.#bySimpleName].flatMap(([other, classes]) => (didYouMean(name, [other]) ? classes : []));
  }

  #exactName({ path: nesting, at }: ProjectClass): string {
    const file = path.relative(this.#directory, at.file).replaceAll("\\", "/").replace(EXTENSION, "");
    return `${file.startsWith("../") ? "" : "./"}${file}#${nesting.join(".") || "default"}`;
  }
}

/** A class matches when the name ends in its namespaces and its own name. The longest such ending wins. */
function byJavaName(name: string, defaultPackage: string, namesakes: readonly ProjectClass[]): ProjectClass[] {
  const parts = partsOf(name);
  const matches = namesakes.filter((one) => `.${parts.join(".")}`.endsWith(`.${nestingOf(one).join(".")}`));
  const depth = Math.max(0, ...matches.map((one) => nestingOf(one).length));
  // What comes before it is the package, and any outer classes that TypeScript has no namespace for.
  const qualifier = parts.slice(0, -depth).filter((part) => !/^\p{Lu}/u.test(part));
  const deepest = matches.filter((one) => nestingOf(one).length === depth);
  return chooseByPackage(qualifier.length ? qualifier : partsOf(defaultPackage), deepest);
}
