import type { Subject } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { parsePlainNumber } from './numbers.js';

/** The distinct texts of many files, so that a name that is repeated a million times is stored and judged once. */
export class Words {
  readonly texts: string[] = [];
  readonly #indices = new Map<string, number>();
  /** The last word seen with each hash, which saves cutting a string out of the file to look it up. */
  readonly #recent = new Int32Array(4096);

  /** The position in `texts` of `text[from, to)`, which is added if it is new. */
  indexOf(text: string, from = 0, to = text.length): number {
    let hash = 0;
    for (let at = from; at < to; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
    const slot = Math.imul(hash, 0x9e3779b1) >>> 20;
    const recent = this.#recent[slot] - 1;
    if (recent >= 0 && this.texts[recent].length === to - from && text.startsWith(this.texts[recent], from)) {
      return recent;
    }
    const word = text.slice(from, to);
    let index = this.#indices.get(word);
    if (index === undefined) {
      // A slice would keep its whole file in memory for as long as the result lives.
      const copy = word.length > 12 ? structuredClone(word) : word;
      index = this.texts.length;
      this.texts.push(copy);
      this.#indices.set(copy, index);
    }
    this.#recent[slot] = index + 1;
    return index;
  }
}

const NUMBER_TEXT = /[-+]?[\d.]+(?:[eEdD][-+]?\d+)?/y;
const COMMA_NUMBER_TEXT = /[-+]?[\d,]+(?:[eEdD][-+]?\d+)?/y;

/** The cells of one file, row by row, before their columns have a type. */
export class Sheet {
  names: readonly string[] = [];
  numRows = 0;
  /** Whether the file has proven to use decimal commas alone, so that its plain numbers may have one. */
  decimalComma = false;
  /** Whether each cell is the rest of a `KEY value` line, which may hold several values. */
  keyed = false;
  /** Whether ERT wrote the file. It writes no comments and no decimal commas. */
  isErts = false;
  #quotesNames: boolean | undefined;
  /** The value of each cell that is a plain number, and NaN for the others. */
  readonly numbers: Float64Array;
  /** For each cell: 0 if it is empty, `~index` of its word, or 1 + where its plain number starts in `text`. */
  readonly sources: Int32Array;

  /** `text` is empty for a document, whose numbers come parsed. */
  constructor(
    readonly subject: Subject,
    readonly text: string,
    readonly words: Words,
    capacity: number,
  ) {
    checkLimit('resultBytes', 8 * capacity, 'the size of its table in bytes', { path: subject.path });
    const memory = new ArrayBuffer(12 * capacity);
    this.numbers = new Float64Array(memory, 0, capacity).fill(NaN);
    this.sources = new Int32Array(memory, 8 * capacity, capacity);
  }

  /** Sets a cell to `text[from, to)`. */
  put(cell: number, from: number, to: number): void {
    const value = parsePlainNumber(this.text, from, to);
    this.numbers[cell] = value;
    if (!Number.isNaN(value)) this.sources[cell] = from + 1;
    else this.sources[cell] = from < to ? ~this.words.indexOf(this.text, from, to) : 0;
  }

  /** Sets a cell to text that does not stand in the file as it is. */
  putWord(cell: number, word: string): void {
    this.numbers[cell] = NaN;
    this.sources[cell] = word ? ~this.words.indexOf(word) : 0;
  }

  /** Sets a cell to a parsed number, in a sheet without text or in a column that is sure to stay numeric. */
  putNumber(cell: number, value: number): void {
    this.numbers[cell] = value;
    this.sources[cell] = 1;
  }

  /** Whether a cell is a plain number in quotes. */
  isQuotedNumber(cell: number): boolean {
    const before = this.text[this.sources[cell] - 2];
    return before === '"' || before === "'";
  }

  /** Whether the file has numbers both with and without quotes, so that its writer took those with them for text. */
  get quotesNames(): boolean {
    if (this.#quotesNames !== undefined) return this.#quotesNames;
    const has = (quoted: boolean) =>
      this.sources.some((source, cell) => source > 0 && this.isQuotedNumber(cell) === quoted);
    const hasQuotes = this.text.includes('"') || this.text.includes("'");
    this.#quotesNames = hasQuotes && has(true) && has(false);
    return this.#quotesNames;
  }

  /** A cell as the file spells it. */
  textAt(cell: number): string {
    const source = this.sources[cell];
    if (source <= 0) return source ? this.words.texts[~source] : '';
    const form = this.decimalComma ? COMMA_NUMBER_TEXT : NUMBER_TEXT;
    form.lastIndex = source - 1;
    return form.exec(this.text)?.[0] ?? String(this.numbers[cell]);
  }
}

/** Whether a character is padding: a space, a tab or a no-break space. */
export function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 160;
}
