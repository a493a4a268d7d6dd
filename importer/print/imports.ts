// Collects what one file imports while its text is written.
import type { DraftClass } from "../draft.js";
import type { Namer } from "./decorators.js";
import { laidOut, quoted, WIDTH } from "./text.js";

export class Imports implements Namer {
  readonly #decorators = new Set<string>();
  /** With whether each is needed at run time. The targets of relations are not, so their circles do no harm. */
  readonly #classes = new Map<string, boolean>();

  /** `classNames` are those of the whole output. */
  constructor(
    private readonly own: DraftClass,
    private readonly classNames: ReadonlySet<string>,
  ) {}

  decorator(name: string): string {
    this.#decorators.add(name);
    let alias = name;
    while (this.classNames.has(alias)) alias += "_";
    return alias;
  }

  value({ name }: DraftClass): string {
    this.#classes.set(name, true);
    return name;
  }

  type({ name }: DraftClass): string {
    if (!this.#classes.has(name)) this.#classes.set(name, false);
    return name;
  }

  lines(): string[] {
    const items = [...this.#decorators].sort().map((name) => {
      const alias = this.decorator(name);
      return alias === name ? name : `${name} as ${alias}`;
    });
    const others = [...this.#classes.keys()].filter((name) => name !== this.own.name).sort();
    return [
      ...(items.length > 0 ? laidOut({ open: "import {", items, close: '} from "inlaid";' }, WIDTH) : []),
      ...others.map((name) => `import ${this.#classes.get(name) ? "" : "type "}{ ${name} } from ${specifier(name)};`),
    ];
  }
}

export function specifier(className: string): string {
  return quoted(`./${className}.js`);
}
