// Whether two values of a converted property are sure to be the same, where their cells cannot tell.
import { isSameDate } from "../../time/instants.js";

/**
 * An instance of the user's class may differ in what cannot be seen. It counts only if its `equals` vouches for it, as
 * in JPA, and if `mayAsk` allows that.
 */
export function isSameData(a: unknown, b: unknown, mayAsk: () => boolean): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  const prototype = Object.getPrototypeOf(a) ?? Object.prototype;
  if (prototype !== (Object.getPrototypeOf(b) ?? Object.prototype)) return false;
  const areSame = (own: readonly unknown[], others: readonly unknown[]): boolean =>
    own.length === others.length && own.every((value, index) => isSameData(value, others[index], mayAsk));

  if (prototype === Date.prototype) return isSameDate(a, b);
  if (a instanceof Uint8Array || prototype === Map.prototype || prototype === Set.prototype)
    return areSame([...(a as Iterable<unknown>)], [...(b as Iterable<unknown>)]);
  if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
  const isData = prototype === Object.prototype || Array.isArray(a);
  if (!isData && !("equals" in a && typeof a.equals === "function" && mayAsk() && a.equals(b) === true)) return false;
  return areSame(Object.keys(a), Object.keys(b)) && areSame(Object.values(a), Object.values(b));
}
