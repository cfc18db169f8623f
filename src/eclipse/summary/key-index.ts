// Spelling and hashing every key of a header takes longer than reading a few vectors. So a keyword's keys are spelt when
// one of them is first asked for.
import { type Pausable, runAtOnce } from '../../io/tables/steps.js';
import { keywordOf } from './keys.js';

/** The columns from `from` up to `to`, whose keys all start with one keyword. */
export interface KeywordStretch {
  readonly keyword: string;
  readonly from: number;
  readonly to: number;
}

/** The most columns whose keys are spelt between turns of the event loop. */
export const MOST_IN_STRETCH = 1024;

/** The keys of a header, not yet spelt. */
export interface UnspeltKeys {
  /** All the columns, in order. */
  readonly stretches: readonly KeywordStretch[];
  /** Undefined for an unused column. */
  readonly keyAt: (column: number) => string | undefined;
}

/** A key for each column, and undefined for the unused ones. */
export type KeyList = readonly (string | undefined)[];

/** The stretches of keys that are at hand as text. Finding them is several times faster than hashing the keys. */
export function stretchesOf(keys: readonly string[]): KeywordStretch[] {
  const stretches: KeywordStretch[] = [];
  for (let from = 0; from < keys.length;) {
    const keyword = keywordOf(keys[from]);
    const [start, most] = [`${keyword}:`, Math.min(keys.length, from + MOST_IN_STRETCH)];
    let to = from + 1;
    while (to < most && keys[to].startsWith(start)) to++;
    stretches.push({ keyword, from, to });
    from = to;
  }
  return stretches;
}

/** Finds keys and their columns. What it answers does not depend on which keys have been spelt so far. */
export class KeyIndex {
  readonly #keys: (string | undefined)[];
  readonly #columns = new Map<string, number>();
  readonly #repeated = new Set<string>();
  /** For each keyword, the stretches that are left to spell, the next one last. */
  readonly #unspelt = new Map<string, KeywordStretch[]>();
  readonly #keyAt: UnspeltKeys['keyAt'];

  constructor(source: KeyList | UnspeltKeys) {
    if ('stretches' in source) {
      this.#keys = new Array<string | undefined>(source.stretches.at(-1)?.to ?? 0);
      this.#keyAt = source.keyAt;
      for (const stretch of source.stretches.toReversed()) this.#putOff(stretch);
    } else {
      this.#keys = new Array<string | undefined>(source.length);
      this.#keyAt = (column) => source[column];
      this.#spell(0, source.length);
    }
  }

  /** The last column that has a key. */
  columnOf(key: string): number | undefined {
    if (this.#unspelt.size) while (this.#spellNext(keywordOf(key)));
    return this.#columns.get(key);
  }

  /** Undefined for an unused column. */
  keyAt(column: number): string | undefined {
    return this.#keys[column] ?? this.#keyAt(column);
  }

  /** Whether a key stands more than once. */
  isRepeated(key: string): boolean {
    return this.columnOf(key) !== undefined && this.#repeated.has(key);
  }

  /** The keys that start with some text, each once, in file order. */
  startingWith(start: string): string[] {
    runAtOnce(this.spellStartingWith(start));
    const keys = this.#keys.filter((key): key is string => key?.startsWith(start) === true);
    return this.#repeated.size ? [...new Set(keys)] : keys;
  }

  /** Does beforehand what `startingWith` takes long over. */
  *spellStartingWith(start: string): Pausable<void> {
    const keywords = start.includes(':') ? [keywordOf(start)] : this.#unspelt.keys();
    for (const keyword of keywords) {
      if (keyword.startsWith(keywordOf(start))) while (this.#spellNext(keyword)) yield;
    }
  }

  #putOff(stretch: KeywordStretch): void {
    const keyword = keywordOf(stretch.keyword);
    const stretches = this.#unspelt.get(keyword);
    if (stretches) stretches.push(stretch);
    else this.#unspelt.set(keyword, [stretch]);
  }

  /** False if a keyword has no stretch left. */
  #spellNext(keyword: string): boolean {
    const stretch = this.#unspelt.get(keyword)?.pop();
    if (stretch) this.#spell(stretch.from, stretch.to);
    else this.#unspelt.delete(keyword);
    return stretch !== undefined;
  }

  #spell(from: number, to: number): void {
    for (let column = from; column < to; column++) {
      const key = this.#keyAt(column);
      if (key === undefined) continue;
      if (this.#columns.has(key)) this.#repeated.add(key);
      this.#columns.set(key, column);
      this.#keys[column] = key;
    }
  }
}
