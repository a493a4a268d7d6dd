/** Items by their keys, in the order in which the keys first come. */
export function groups<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, [T, ...T[]]> {
  const found = new Map<Key, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    found.get(key)?.push(item) ?? found.set(key, [item]);
  }
  return found;
}
