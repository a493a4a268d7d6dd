// The last steps of every import, which the resolver guides.
import type { Draft, DraftClass } from "../draft.js";
import { canNameProperty, NamePool } from "../names.js";
import { dropDefaults } from "./defaults.js";
import { mend } from "./mend.js";

/** Leaves a draft that compiles and repeats no default. */
export function settle(draft: Draft): void {
  dropDefaults(draft, mend(draft));
  nameMethods(draft.classes);
}

/** Java keeps methods and fields apart, and has private methods that override nothing. TypeScript has neither. */
function nameMethods(classes: readonly DraftClass[]): void {
  const renamed = new Map<DraftClass, Map<string, string>>();
  for (const owner of classes.toSorted((a, b) => a.lineage.length - b.lineage.length)) {
    const family = classes.filter((other) => owner.methods.length > 0 && other.lineage.includes(owner));
    const inherited = new Set(owner.base?.lineage.flatMap(({ methods }) => methods.map(({ name }) => name)));
    const pool = new NamePool(
      (name) => canNameProperty(name) && !inherited.has(name) && !family.some((other) => other.property(name)),
    );
    const names = new Map(owner.base && renamed.get(owner.base));
    renamed.set(owner, names);
    for (const [index, method] of owner.methods.entries()) {
      const name = (method.overrides && names.get(method.name)) || pool.take(method.name);
      if (method.overrides) names.set(method.name, name);
      owner.methods[index] = { ...method, name };
    }
  }
}
