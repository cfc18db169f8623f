import { isBlank } from './sheet.js';

const TAB = 9;
const NEWLINE = 10;
const SPACE = 32;
const QUOTE = 34;

/** Walks through delimited text a record at a time. Fields are bounds in the text, less padding and quotes. */
export class CsvScanner {
  /** Where the current record starts. */
  start = 0;
  /** Its number of fields, and the number up to the last that is not empty. */
  width = 0;
  extent = 0;
  /** Whether one of its quotes is never closed. */
  unclosed = false;
  readonly from: number[] = [];
  readonly to: number[] = [];
  /** For each field, whether it has doubled quotes, so that only `field` gives its text. */
  readonly escaped: boolean[] = [];
  readonly #delimiter: number;

  /** A space for `delimiter` stands for any run of blanks. `end` is where the next record starts. */
  constructor(
    readonly text: string,
    readonly delimiter: string,
    public end = 0,
  ) {
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** Moves to the next record that has a value. False at the end of the text. */
  next(): boolean {
    while (this.end < this.text.length) {
      this.#scan();
      if (this.extent > 0) return true;
    }
    return false;
  }

  field(index: number): string {
    const text = this.text.slice(this.from[index], this.to[index]);
    return this.escaped[index] ? text.replaceAll('""', '"') : text;
  }

  /** The record's fields, up to the last that is not empty. */
  fields(): string[] {
    return Array.from({ length: this.extent }, (_, index) => this.field(index));
  }

  #scan(): void {
    const { text } = this;
    const { length } = text;
    const delimiter = this.#delimiter;
    const spaced = delimiter === SPACE;
    const other = spaced ? TAB : delimiter;
    this.start = this.end;
    let at = this.start;
    let width = 0;
    this.extent = 0;
    for (let more = true; more; width++) {
      while (at < length && isBlank(text.charCodeAt(at)) && (spaced || text.charCodeAt(at) !== delimiter)) at++;
      const after = text.charCodeAt(at) === QUOTE ? this.#scanQuoted(at, width) : -1;
      if (after >= 0) {
        at = after;
        if (width === 0 || this.to[width] > this.from[width]) this.extent = width + 1;
      } else {
        const from = at;
        for (; at < length; at++) {
          const code = text.charCodeAt(at);
          if (code === delimiter || code === NEWLINE || code === other) break;
        }
        let to = at;
        while (to > from && isBlank(text.charCodeAt(to - 1))) to--;
        this.from[width] = from;
        this.to[width] = to;
        this.escaped[width] = false;
        if (to > from) this.extent = width + 1;
      }
      more = at < length && text.charCodeAt(at) !== NEWLINE;
      at++;
    }
    // A lone "" is how writers keep a missing value in a table of one column. Several are an empty row.
    if (this.extent === 1 && width > 1 && this.from[0] === this.to[0]) this.extent = 0;
    this.width = width;
    this.end = at;
  }

  /** Returns where the field ends, or -1 if its quotes turn out to be plain characters, as in `"A" sand`. */
  #scanQuoted(open: number, index: number): number {
    const { text } = this;
    let close = text.indexOf('"', open + 1);
    let escaped = false;
    while (close >= 0 && text[close + 1] === '"') {
      escaped = true;
      close = text.indexOf('"', close + 2);
    }
    if (close < 0) {
      this.unclosed = true;
      return -1;
    }
    let at = close + 1;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === this.#delimiter || code === NEWLINE || (code === TAB && this.#delimiter === SPACE)) break;
      if (!isBlank(code)) return -1;
    }
    this.from[index] = open + 1;
    this.to[index] = close;
    this.escaped[index] = escaped;
    return at;
  }
}
