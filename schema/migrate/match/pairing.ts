import { groupBy } from "../../groups.js";

/** Old things and what each has become. Nothing is paired twice, so the rule that is tried first wins. */
export class Pairing<T> {
  readonly #successors = new Map<T, T>();
  readonly #predecessors = new Map<T, T>();

  /** Does nothing where either is absent or has a partner. */
  pair(old: T | undefined, now: T | undefined): void {
    if (old === undefined || now === undefined || this.#successors.has(old) || this.#predecessors.has(now)) return;
    this.#successors.set(old, now);
    this.#predecessors.set(now, old);
  }

  /** Pairs each old thing that is free with the first free new one that has its key. No key pairs with nothing. */
  pairBy(olds: Iterable<T>, news: Iterable<T>, oldKey: (old: T) => unknown, newKey = oldKey): void {
    const free = groupBy(
      [...news].filter((now) => !this.#predecessors.has(now)),
      newKey,
    );
    free.delete(undefined);
    for (const old of olds) if (!this.#successors.has(old)) this.pair(old, free.get(oldKey(old))?.shift());
  }

  unpair(old: T): void {
    this.#predecessors.delete(this.#successors.get(old) as T);
    this.#successors.delete(old);
  }

  successorOf(old: T | undefined): T | undefined {
    return this.#successors.get(old as T);
  }

  predecessorOf(now: T | undefined): T | undefined {
    return this.#predecessors.get(now as T);
  }

  pairs(): [old: T, now: T][] {
    return [...this.#successors];
  }
}
