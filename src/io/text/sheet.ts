import type { Subject } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { parsePlainNumber } from './numbers.js';
import { endOfNumber, packedOffset, packedText, packedValue, packNumber, packOffset } from './packed-numbers.js';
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
  readonly isPacked: boolean;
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
  #isPacked = false;
  /** The value of each cell that is a plain number, and NaN for the others. Empty after `shrink`. */
  numbers: Float64Array;
  /** For each cell: 0 if it is empty, `~index` of its word, or 1 + where its plain number starts in `text`, unless that is packed. */
  sources: Int32Array;

  /** `text` is empty for a document, whose numbers come parsed. */
  constructor(
    readonly subject: Subject,
    public text: string,
    readonly words: Words,
    capacity: number,
  ) {
    checkLimit('resultBytes', 8 * capacity, 'the size of its table in bytes', { path: subject.path });
    const memory = new ArrayBuffer(12 * capacity);
    this.numbers = new Float64Array(memory, 0, capacity).fill(NaN);
    this.sources = new Int32Array(memory, 8 * capacity, capacity);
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
    sheet.#isPacked = sent.isPacked;
    return sheet;
  }

  /** Shrinks the sheet, and gives it as plain data. */
  toSent(): SentSheet {
    this.shrink();
    const { names, numRows, decimalComma, quotesNames, text, sources } = this;
    return {
      names,
      numRows,
      decimalComma,
      quotesNames,
      text,
      sources,
      isPacked: this.#isPacked,
      words: this.words.texts,
    };
  }

  get #mark(): number {
    return this.decimalComma ? COMMA : POINT;
  }

  /**
   * Frees the parsed numbers, and the text too if most numbers can be packed. What is then left of the text is the other
   * numbers and the last line. The delimiter must be no character that a number can have.
   */
  shrink(): void {
    if (!this.numbers.length) return;
    // The two arrays have shared one buffer.
    this.numbers = new Float64Array(0);
    this.sources = this.sources.slice();
    if (this.quotesNames) return;
    const { text, sources } = this;
    const mark = this.#mark;
    const packed = sources.slice();
    const kept: string[] = [];
    let offset = 0;
    for (let cell = 0; cell < sources.length; cell++) {
      if (sources[cell] <= 0) continue;
      const from = sources[cell] - 1;
      packed[cell] = packNumber(text, from, mark);
      if (packed[cell]) continue;
      packed[cell] = packOffset(offset);
      if (!packed[cell] || offset > text.length / 2) return;
      const spelling = text.slice(from, endOfNumber(text, from, mark));
      kept.push(spelling);
      offset += spelling.length + 1;
    }
    // Joining makes a copy, where a slice would keep the whole text.
    this.text = [...kept, '', text.slice(text.lastIndexOf('\n') + 1)].join('\n');
    sources.set(packed);
    this.#isPacked = true;
  }

  /** Where a plain number starts in `text`, or -1 if it is packed. */
  #offsetOf(cell: number): number {
    return this.#isPacked ? packedOffset(this.sources[cell]) : this.sources[cell] - 1;
  }

  /** The value of a cell that is a plain number. */
  numberAt(cell: number): number {
    if (this.numbers.length) return this.numbers[cell];
    const from = this.#offsetOf(cell);
    if (from < 0) return packedValue(this.sources[cell]);
    if (this.decimalComma) return parsePlainNumber(this.textAt(cell).replace(',', '.'));
    return parsePlainNumber(this.text, from, endOfNumber(this.text, from, POINT));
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
    const from = this.#offsetOf(cell);
    if (from < 0) return this.decimalComma ? packedText(source).replace('.', ',') : packedText(source);
    const form = this.decimalComma ? COMMA_NUMBER_TEXT : NUMBER_TEXT;
    form.lastIndex = from;
    return form.exec(this.text)?.[0] ?? String(this.numbers[cell]);
  }
}

/** Whether a character is padding: a space, a tab or a no-break space. */
export function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 160;
}
