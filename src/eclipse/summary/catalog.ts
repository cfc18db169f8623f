import { hasWildcard, literalStart, wildcardToRegExp } from '../../base/names.js';
import type { Pausable } from '../../io/tables/steps.js';
import type { VectorMeta } from '../../table/column.js';
import { KeyIndex, type KeyList, type UnspeltKeys } from './key-index.js';
import { aliasOf, otherSpelling } from './keys.js';

/** The vectors of a summary. Realizations with one layout share one catalog, so what is derived from it is done once. */
export class Catalog {
  readonly #index: KeyIndex;
  readonly #describe: (column: number) => VectorMeta;

  /** `describe` is called only when needed. `bases` are the catalogs that this one is made from. */
  constructor(
    keys: KeyList | UnspeltKeys,
    describe: (column: number) => VectorMeta,
    private readonly bases: readonly Catalog[] = [],
  ) {
    this.#index = new KeyIndex(keys);
    this.#describe = describe;
  }

  /** Every key, in file order. */
  get keys(): string[] {
    return this.#index.startingWith('');
  }

  /** A key's column, or -1. A lumped vector is found by either of its spellings. */
  columnOf(key: string): number {
    return this.#index.columnOf(key) ?? this.#index.columnOf(otherSpelling(key) ?? key) ?? -1;
  }

  /** The key of a column that `columnOf` has given. */
  keyAt(column: number): string {
    return this.#index.keyAt(column) ?? '';
  }

  /** Whether a key stands more than once. The last one counts. */
  isRepeated(key: string): boolean {
    return this.#index.isRepeated(key) || this.bases.some((base) => base.isRepeated(key));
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
      const candidates = this.#index.startingWith(literalStart(pattern));
      const matches = candidates.filter((key) => wildcard.test(key) && key !== 'TIME');
      if (matches.length) return matches;
      return this.keys.flatMap((key) => otherSpelling(key) ?? []).filter((key) => wildcard.test(key));
    }
    if (!/:\d+$/.test(pattern)) return [];
    const keyword = pattern.slice(0, pattern.indexOf(':') + 1);
    return this.#index.startingWith(keyword).filter((key) => aliasOf(this.meta(key)) === pattern);
  }

  /** Does beforehand what the first `match` of some patterns would take long over, in a wide summary. */
  *prepare(patterns: readonly string[]): Pausable<void> {
    for (const pattern of patterns) yield* this.#index.spellStartingWith(literalStart(pattern));
  }
}
