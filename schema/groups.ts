// Items gathered by what they have in common.

export function append<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** The groups are in the order in which their keys first come. */
export function groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, [Item, ...Item[]]> {
  const groups = new Map<Key, [Item, ...Item[]]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** Hands out each item once, by its key and in order. */
export function queues<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => unknown,
): (key: unknown) => Item | undefined {
  const groups = groupBy(items.toReversed(), keyOf);
  return (key) => groups.get(key)?.pop();
}
