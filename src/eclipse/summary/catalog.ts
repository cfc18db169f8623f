import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import type { VectorMeta } from '../../table/column.js';
import { aliasOf, otherSpelling } from './keys.js';

/** The vectors of a summary. Realizations with one layout share one catalog, so what is derived from it is done once. */
export class Catalog {
  /** Keys that stand more than once. The last one counts. */
  readonly repeated = new Set<string>();
  readonly #columns = new Map<string, number>();
  readonly #describe: (column: number) => VectorMeta;

  /** `keys` has an entry for each column, undefined for the unused ones. `describe` is called only when needed. */
  constructor(keys: readonly (string | undefined)[], describe: (column: number) => VectorMeta) {
    this.#describe = describe;
    keys.forEach((key, column) => {
      if (key === undefined) return;
      if (this.#columns.has(key)) this.repeated.add(key);
      this.#columns.set(key, column);
    });
  }

  /** Every key, in file order. */
  get keys(): string[] {
    return [...this.#columns.keys()];
  }

  /** A key's column, or -1. A lumped vector is found by either of its spellings. */
  columnOf(key: string): number {
    return this.#columns.get(key) ?? this.#columns.get(otherSpelling(key) ?? key) ?? -1;
  }

  /** The metadata of a key that the catalog has. */
  meta(key: string): VectorMeta {
    return this.#describe(this.columnOf(key));
  }

  /** The keys that a key, a numeric alias or a wildcard stands for. No wildcard matches TIME. */
  match(pattern: string): string[] {
    if (this.columnOf(pattern) >= 0) return [pattern];
    if (hasWildcard(pattern)) {
      const wildcard = wildcardToRegExp(pattern);
      const matches = this.keys.filter((key) => wildcard.test(key) && key !== 'TIME');
      if (matches.length) return matches;
      return this.keys.flatMap((key) => otherSpelling(key) ?? []).filter((key) => wildcard.test(key));
    }
    if (!/:\d+$/.test(pattern)) return [];
    const keyword = pattern.slice(0, pattern.indexOf(':') + 1);
    return this.keys.filter((key) => key.startsWith(keyword) && aliasOf(this.meta(key)) === pattern);
  }
}
