import { MOST_MAP_ENTRIES } from './memory.js';

/** `work`, with its results kept for the keys that come again. When `most` are kept, it starts afresh. */
export function remember<Key, Result>(work: (key: Key) => Result, most = MOST_MAP_ENTRIES / 4): (key: Key) => Result {
  const known = new Map<Key, Result>();
  return (key) => {
    let result = known.get(key);
    if (result === undefined) {
      if (known.size >= most) known.clear();
      result = work(key);
      known.set(key, result);
    }
    return result;
  };
}

/** `build`, run once for each list, and again if the list has grown. It makes an index for many look-ups in one list. */
export function indexOnce<Item, Index>(build: (list: readonly Item[]) => Index): (list: readonly Item[]) => Index {
  const known = new WeakMap<readonly Item[], { length: number; index: Index }>();
  return (list) => {
    let entry = known.get(list);
    if (entry?.length !== list.length) {
      entry = { length: list.length, index: build(list) };
      known.set(list, entry);
    }
    return entry.index;
  };
}
