/** The items that share each key, in first-seen order. It is `Map.groupBy`, which Node 20 lacks. */
export function groupByKey<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The groups of `groupByKey`, without their keys. */
export function groupsOf<Item>(items: Iterable<Item>, keyOf: (item: Item) => unknown): Item[][] {
  return [...groupByKey(items, keyOf).values()];
}

/** The value that occurs most often, and of several such the largest. */
export function commonest(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0)?.[0];
}

/** The largest group of items that have the same key. Of two that are as large, the one that starts first. */
export function mostAlike<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return groupsOf(items, keyOf).reduce((most, group) => (group.length > most.length ? group : most), []);
}
