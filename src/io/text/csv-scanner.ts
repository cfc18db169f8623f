import { parse } from 'csv-parse/sync';
import { indexOrEnd, isBlank } from './raw-cells.js';

const QUOTE = 34;
/** Quotes that csv-parse is given together. Starting it anew costs as much as its reading of 400 characters. */
const NEAR_QUOTES = /(?:[^"]{0,400}"){1,4000}[^\n]*/y;
const LENIENT = { ltrim: true, relax_quotes: true, relax_column_count: true, skip_records_with_error: true };

/** Whether a field that opens with a quote is all within it, unlike `"A" sand`. */
function isOneQuotation(field: string): boolean {
  return field.length > 1 && field.endsWith('"') && !field.slice(1, -1).replaceAll('""', '').includes('"');
}

/** The fields from a quote on, as far as there are more quotes nearby. There are none if its record never ends. */
function parseQuoted(text: string, quote: number, delimiter: string): string[] {
  NEAR_QUOTES.lastIndex = quote;
  NEAR_QUOTES.test(text);
  // A record whose quote is still open at `end` is left out, so a long text may need a longer stretch.
  for (let end = NEAR_QUOTES.lastIndex; ; end = indexOrEnd(text, '\n', 2 * end - quote)) {
    const records = parse(text.slice(quote, end), { ...LENIENT, delimiter, record_delimiter: '\n' });
    if (records.length || end === text.length) return records.flat();
  }
}

/**
 * Steps through the records of delimited text that have a value. A field ends at the next break, which is a delimiter or a
 * line end. Where a quote is still open there, csv-parse tells how many breaks are within the field.
 */
export class CsvScanner {
  /** Where the record starts. */
  start = 0;
  /** Its number of fields, and the number up to the last that is not empty. */
  width = 0;
  extent = 0;
  /** Where each field starts and ends, without its padding and quotes. */
  readonly #bounds: number[] = [];
  /** Set if the scanner has stopped at a record whose quote is never closed. */
  hasOpenQuote = false;
  #nextDelimiter = -1;
  #nextLineEnd = -1;
  /** How far csv-parse has read, and where the fields end that have a break within them, by the first of those. */
  #parsedTo = -1;
  readonly #fieldEnds = new Map<number, number>();

  /** A space for `delimiter` stands for any run of blanks. `end` is where the next record starts. */
  constructor(
    private readonly text: string,
    private readonly delimiter: string,
    public end: number,
  ) {
    if (delimiter === ' ') this.text = text.replaceAll('\t', ' ');
  }

  /** Goes to the next record. Tells whether there is one. */
  next(): boolean {
    while (this.end < this.text.length) {
      this.#split();
      // A lone "" is how writers keep a missing value in a table of one column. Several are an empty row.
      if (this.width === 1 && this.isQuoted(0)) this.extent = 1;
      if (this.extent) return !this.hasOpenQuote;
    }
    return false;
  }

  isQuoted(index: number): boolean {
    return this.text[this.#bounds[2 * index] - 1] === '"';
  }

  /** The fields up to the last that is not empty. */
  fields(): string[] {
    return Array.from({ length: this.extent }, (_, index) => {
      const field = this.text.slice(this.#bounds[2 * index], this.#bounds[2 * index + 1]);
      return this.isQuoted(index) ? field.replaceAll('""', '"') : field;
    });
  }

  /** Makes the first `count` fields the cells from `first` on. */
  copyBounds(target: Int32Array, first: number, count: number): void {
    for (let n = 0; n < 2 * count; n++) target[2 * first + n] = this.#bounds[n];
  }

  #split(): void {
    const { text } = this;
    const isSpaced = this.delimiter === ' ';
    this.start = this.end;
    this.extent = 0;
    let width = 0;
    let end = this.start - 1;
    do {
      let from = end + 1;
      while (isSpaced && from < text.length && isBlank(text.charCodeAt(from))) from++;
      end = this.#findBreak(from);
      while (from < end && isBlank(text.charCodeAt(from))) from++;
      const opensQuote = from < end && text.charCodeAt(from) === QUOTE;
      if (opensQuote) end = this.#endOfQuoted(from, end);
      let to = end;
      while (to > from && isBlank(text.charCodeAt(to - 1))) to--;
      const quotes = opensQuote && isOneQuotation(text.slice(from, to)) ? 1 : 0;
      this.#bounds[2 * width] = from + quotes;
      this.#bounds[2 * width + 1] = to - quotes;
      width++;
      if (to - from > 2 * quotes) this.extent = width;
    } while (end < this.#nextLineEnd);
    this.width = width;
    this.end = end + 1;
  }

  /** The first break from a place on. Each search serves until its find is passed. */
  #findBreak(from: number): number {
    if (this.#nextDelimiter < from) this.#nextDelimiter = indexOrEnd(this.text, this.delimiter, from);
    if (this.#nextLineEnd < from) this.#nextLineEnd = indexOrEnd(this.text, '\n', from);
    return Math.min(this.#nextDelimiter, this.#nextLineEnd);
  }

  #endOfQuoted(quote: number, firstBreak: number): number {
    if (quote > this.#parsedTo && !isOneQuotation(this.text.slice(quote, firstBreak))) this.#parseFrom(quote);
    return this.#findBreak(this.hasOpenQuote ? this.text.length : (this.#fieldEnds.get(firstBreak) ?? firstBreak));
  }

  /** A field reaches past as many breaks as csv-parse has found in it. */
  #parseFrom(quote: number): void {
    const searches = [this.#nextDelimiter, this.#nextLineEnd];
    const fields = parseQuoted(this.text, quote, this.delimiter);
    this.hasOpenQuote = !fields.length;
    this.#fieldEnds.clear();
    let end = quote - 1;
    for (const field of fields) {
      const first = this.#findBreak(end + 1);
      end = first;
      for (const letter of field) if (letter === this.delimiter || letter === '\n') end = this.#findBreak(end + 1);
      if (end > first) this.#fieldEnds.set(first, end);
    }
    this.#parsedTo = end;
    [this.#nextDelimiter, this.#nextLineEnd] = searches;
  }
}
