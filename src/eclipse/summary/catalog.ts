import { groupByKey } from '../../base/group.js';
import { hasWildcard, literalStart, wildcardToRegExp } from '../../base/names.js';
import type { VectorMeta } from '../../table/column.js';
import { aliasOf, otherSpelling } from './keys.js';
import { behaviourOf, categoryOf } from './mnemonics.js';

/** The vectors of a summary. Realizations with one layout share one catalog, so what is derived from it is done once. */
export class Catalog {
  /** Every key once, in file order. */
  readonly keys: readonly string[];
  readonly #columns = new Map<string, number>();
  readonly #repeated = new Set<string>();
  #byLastPart: Map<string, string[]> | undefined;

  /**
   * `columnKeys` has undefined for an unused column. `describe` is called only when needed. `bases` are the catalogs that
   * this one is made from.
   */
  constructor(
    private readonly columnKeys: readonly (string | undefined)[],
    private readonly describe: (column: number) => VectorMeta,
    private readonly bases: readonly Catalog[] = [],
    private readonly isChosen: (key: string) => boolean = () => true,
  ) {
    columnKeys.forEach((key, column) => {
      if (key === undefined) return;
      if (this.#columns.has(key)) this.#repeated.add(key);
      this.#columns.set(key, column);
    });
    this.keys = [...this.#columns.keys()];
  }

  /** The same vectors, known to be only those that these keys and wildcards match. */
  chosenBy(patterns: readonly string[]): Catalog {
    const [keys, wildcards] = [new Set(patterns), patterns.filter(hasWildcard).map(wildcardToRegExp)];
    const isChosen = (key: string) => keys.has(key) || wildcards.some((wildcard) => wildcard.test(key));
    return new Catalog(this.columnKeys, this.describe, this.bases, isChosen);
  }

  /** Whether it would have a key if the simulator had written it. */
  wouldHave(key: string): boolean {
    return this.isChosen(key) && this.bases.every((base) => base.wouldHave(key));
  }

  /** A key's column, or -1. A lumped vector is found by either of its spellings. */
  columnOf(key: string): number {
    return this.#columns.get(key) ?? this.#columns.get(otherSpelling(key) ?? key) ?? -1;
  }

  /** The key of a column that `columnOf` has given. */
  keyAt(column: number): string {
    return this.columnKeys[column] ?? '';
  }

  /** Whether a key stands more than once. The last one counts. */
  isRepeated(key: string): boolean {
    return this.#repeated.has(key) || this.bases.some((base) => base.isRepeated(key));
  }

  /** The metadata of a key that the catalog has. */
  meta(key: string): VectorMeta {
    return this.describe(this.columnOf(key));
  }

  /** The keys that a key, a numeric alias or a wildcard stands for. No wildcard matches TIME. */
  match(pattern: string): string[] {
    if (this.columnOf(pattern) >= 0) return [pattern];
    if (hasWildcard(pattern)) {
      const wildcard = wildcardToRegExp(pattern);
      const matches = this.#candidates(pattern).filter((key) => wildcard.test(key) && key !== 'TIME');
      if (matches.length) return matches;
      return this.keys.flatMap((key) => otherSpelling(key) ?? []).filter((key) => wildcard.test(key));
    }
    if (!/:\d+$/.test(pattern)) return [];
    const keyword = pattern.slice(0, pattern.indexOf(':') + 1);
    return this.keys.filter((key) => key.startsWith(keyword) && aliasOf(this.meta(key)) === pattern);
  }

  /** The keys that a wildcard may match. There may be a pattern such as `W*:OP_1` for each of a thousand wells. */
  #candidates(pattern: string): readonly string[] {
    const lastPart = /:([\w-]+)$/.exec(pattern)?.[1];
    if (lastPart === undefined) {
      const start = literalStart(pattern);
      return this.keys.filter((key) => key.startsWith(start));
    }
    this.#byLastPart ??= groupByKey(this.keys, (own) => own.slice(own.lastIndexOf(':') + 1));
    return this.#byLastPart.get(lastPart) ?? [];
  }
}

// The wells and groups of a summary's layout.

const CATEGORIES = {
  wells: ['well', 'completion', 'segment', 'localWell', 'localCompletion'],
  groups: ['group'],
};

/** The wells or the groups that have a vector in one layout. */
export function namesInCatalog(catalog: Catalog, of: keyof typeof CATEGORIES): Set<string> {
  const names = new Set<string>();
  for (const { keyword, wgname } of catalog.keys.map((key) => catalog.meta(key))) {
    if (wgname && CATEGORIES[of].includes(categoryOf(keyword))) names.add(wgname);
  }
  return names;
}

/**
 * A test of whether a vector is 0 in a layout that lacks it: a flow rate or a total of a well or a group that is not
 * there. A layout without any wells, or without any groups, does not tell which there are.
 */
export function zeroTest(catalog: Catalog): (key: string, meta: VectorMeta) => boolean {
  const names: Partial<Record<keyof typeof CATEGORIES, Set<string>>> = {};
  return (key, meta) => {
    const { keyword, wgname, isRate, isTotal } = meta;
    if (!wgname || !(isRate || isTotal) || behaviourOf(meta) === 'ratio') return false;
    const of = CATEGORIES.wells.includes(categoryOf(keyword)) ? 'wells' : 'groups';
    names[of] ??= namesInCatalog(catalog, of);
    return categoryOf(keyword) !== 'network' && names[of].size > 0 && !names[of].has(wgname) && catalog.wouldHave(key);
  };
}
