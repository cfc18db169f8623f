import type { Subject } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { parsePlainNumber } from './numbers.js';
import {
  endOfNumber,
  isPacked,
  offsetOfSpelling,
  packedText,
  packedValue,
  packNumber,
  speltAt,
} from './packed-numbers.js';
import { Words } from './words.js';

export { Words };

const NUMBER_TEXT = /[-+]?[\d.]+(?:[eEdD][-+]?\d+)?/y;
const COMMA_NUMBER_TEXT = /[-+]?[\d,]+(?:[eEdD][-+]?\d+)?/y;
const [COMMA, POINT] = [44, 46];

/** A shrunk sheet of a delimited file on its way between threads. Its `sources` point into its own `words`. */
export interface SentSheet extends Pick<
  Sheet,
  'names' | 'numRows' | 'decimalComma' | 'quotesNames' | 'text' | 'sources'
> {
  readonly words: readonly string[];
}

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
  /** The values of the numbers that are spelt out, by their cells. Made for the first of them, and freed by `shrink`. */
  #values: Float64Array | undefined;
  #isShrunk = false;
  /** For each cell: 0 if it is empty, `~index` of its word, or a plain number as `packed-numbers.ts` tells. */
  sources: Int32Array;

  /** `text` is empty for a document, whose numbers come parsed. */
  constructor(
    readonly subject: Subject,
    public text: string,
    readonly words: Words,
    capacity: number,
  ) {
    checkLimit('resultBytes', 8 * capacity, 'the size of its table in bytes', { path: subject.path });
    this.sources = new Int32Array(capacity);
  }

  /** The sheet that another thread has sent, with its words added to `words`. */
  static fromSent(sent: SentSheet, subject: Subject, words: Words): Sheet {
    const { names, numRows, decimalComma, sources } = sent;
    const indices = sent.words.map((word) => words.indexOf(word));
    for (let cell = 0; cell < sources.length; cell++) {
      if (sources[cell] < 0) sources[cell] = ~indices[~sources[cell]];
    }
    const sheet = Object.assign(new Sheet(subject, sent.text, words, 0), { names, numRows, decimalComma, sources });
    sheet.#quotesNames = sent.quotesNames;
    sheet.#isShrunk = true;
    return sheet;
  }

  /** Shrinks the sheet, and gives it as plain data. */
  toSent(): SentSheet {
    this.shrink();
    const { names, numRows, decimalComma, quotesNames, text, sources } = this;
    return { names, numRows, decimalComma, quotesNames, text, sources, words: this.words.texts };
  }

  get #mark(): number {
    return this.decimalComma ? COMMA : POINT;
  }

  /** Whether `shrink` has no number to look at, and so costs nothing. */
  get isAllPacked(): boolean {
    return !this.#values && !this.#isShrunk;
  }

  /**
   * Frees the parsed numbers, and the text too if most numbers can be packed. What is then left of the text is the other
   * numbers and the last line. The delimiter must be no character that a number can have.
   */
  shrink(): void {
    if (this.#isShrunk) return;
    const kept = this.quotesNames ? undefined : this.#packSpeltNumbers();
    this.#values = undefined;
    this.#isShrunk = true;
    // Joining makes a copy, where a slice would keep the whole text.
    if (kept) this.text = [...kept, '', this.text.slice(this.text.lastIndexOf('\n') + 1)].join('\n');
  }

  /** Gives the spellings that cannot be packed, and points to them as the lines of a text. Nothing, if they are many. */
  #packSpeltNumbers(): string[] | undefined {
    if (!this.#values) return [];
    const { text, sources } = this;
    const mark = this.#mark;
    const packed = sources.slice();
    const kept: string[] = [];
    let offset = 0;
    for (let cell = 0; cell < sources.length; cell++) {
      if (sources[cell] <= 0 || isPacked(sources[cell])) continue;
      const from = offsetOfSpelling(sources[cell]);
      packed[cell] = packNumber(text, from, mark);
      if (packed[cell]) continue;
      packed[cell] = speltAt(offset);
      if (offset > text.length / 2) return undefined;
      const spelling = text.slice(from, endOfNumber(text, from, mark));
      kept.push(spelling);
      offset += spelling.length + 1;
    }
    sources.set(packed);
    return kept;
  }

  /** The value of a cell that is a plain number, and NaN for the others. */
  numberAt(cell: number): number {
    const source = this.sources[cell];
    if (source <= 0) return NaN;
    if (isPacked(source)) return packedValue(source);
    if (this.#values) return this.#values[cell];
    if (this.decimalComma) return parsePlainNumber(this.textAt(cell).replace(',', '.'));
    const from = offsetOfSpelling(source);
    return parsePlainNumber(this.text, from, endOfNumber(this.text, from, POINT));
  }

  /** Sets a cell to `text[from, to)`. */
  put(cell: number, from: number, to: number): void {
    const value = parsePlainNumber(this.text, from, to);
    if (!Number.isNaN(value)) this.putNumber(cell, value, from);
    else this.sources[cell] = from < to ? ~this.words.indexOf(this.text, from, to) : 0;
  }

  /** Sets a cell to text that does not stand in the file as it is. */
  putWord(cell: number, word: string): void {
    this.sources[cell] = word ? ~this.words.indexOf(word) : 0;
  }

  /** Sets a cell to a parsed number, which is spelt out at `from` if the sheet has a text. */
  putNumber(cell: number, value: number, from = 0): void {
    this.#values ??= new Float64Array(this.sources.length);
    this.#values[cell] = value;
    this.sources[cell] = speltAt(from);
  }

  /** Whether a cell is a plain number in quotes. */
  isQuotedNumber(cell: number): boolean {
    const source = this.sources[cell];
    const before = source > 0 && !isPacked(source) && this.text[offsetOfSpelling(source) - 1];
    return before === '"' || before === "'";
  }

  /** Whether the file has numbers both with and without quotes, so that its writer took those with them for text. */
  get quotesNames(): boolean {
    if (this.#quotesNames !== undefined) return this.#quotesNames;
    const has = (quoted: boolean) =>
      this.sources.some((source, cell) => source > 0 && this.isQuotedNumber(cell) === quoted);
    const hasQuotes = this.#values !== undefined && (this.text.includes('"') || this.text.includes("'"));
    this.#quotesNames = hasQuotes && has(true) && has(false);
    return this.#quotesNames;
  }

  /** A cell as the file spells it. */
  textAt(cell: number): string {
    const source = this.sources[cell];
    if (source <= 0) return source ? this.words.texts[~source] : '';
    if (isPacked(source)) return this.decimalComma ? packedText(source).replace('.', ',') : packedText(source);
    const form = this.decimalComma ? COMMA_NUMBER_TEXT : NUMBER_TEXT;
    form.lastIndex = offsetOfSpelling(source);
    return form.exec(this.text)?.[0] ?? String(this.#values?.[cell]);
  }
}

/** Whether a character is padding: a space, a tab or a no-break space. */
export function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 160;
}
