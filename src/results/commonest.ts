import { groupsOf } from '../base/group.js';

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
