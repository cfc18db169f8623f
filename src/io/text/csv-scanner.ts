import { CsvError, parse } from 'csv-parse/sync';
import { scanNumber } from './numbers.js';
import { isBlank, type RawCells } from './raw-cells.js';

const TAB = 9;
const NEWLINE = 10;
const SPACE = 32;
/** Starting csv-parse anew costs as much as its reading of this many characters. */
const NEAR = 400;

/** A record of delimited text that has a value. Its fields are without padding and quotes. */
export interface CsvRecord {
  /** Where it starts, and where the next one does. */
  readonly start: number;
  readonly end: number;
  /** Its number of fields, and the number up to the last that is not empty. */
  readonly width: number;
  readonly extent: number;
  field(index: number): string;
  isQuoted(index: number): boolean;
  /** Sets a row of cells, which starts at `first`. */
  copyTo(cells: RawCells, first: number): void;
}

type RecordVisitor = (record: CsvRecord) => void;

/** A record's fields, up to the last that is not empty. */
export function fieldsOf(record: CsvRecord): string[] {
  return Array.from({ length: record.extent }, (_, index) => record.field(index));
}

/** A line without quotes, as bounds in the text. One object serves for all the lines of a file. */
class BareRecord implements CsvRecord {
  start = 0;
  end = 0;
  width = 0;
  extent = 0;
  readonly #from: number[] = [];
  readonly #to: number[] = [];
  #numbers = new Float64Array(8);

  constructor(
    private readonly text: string,
    private readonly delimiter: number,
  ) {}

  /** Splits the line at `start`. Numbers are read on the way, since most characters are digits. */
  split(start: number): void {
    const { text, delimiter } = this;
    const { length } = text;
    const other = delimiter === SPACE ? TAB : delimiter;
    let at = start;
    let width = 0;
    let extent = 0;
    for (let code = delimiter; at <= length && code !== NEWLINE; at++, width++) {
      if (width === this.#numbers.length) this.#numbers = Float64Array.from([...this.#numbers, ...this.#numbers]);
      for (; at < length; at++) {
        code = text.charCodeAt(at);
        if (!isBlank(code) || (code === delimiter && code !== SPACE)) break;
      }
      const from = at;
      const afterNumber = scanNumber(text, from, length, this.#numbers, width);
      let to = afterNumber;
      for (at = afterNumber; at < length; at++) {
        code = text.charCodeAt(at);
        if (code === delimiter || code === NEWLINE || code === other) break;
        if (!isBlank(code)) to = at + 1;
      }
      if (to > afterNumber) this.#numbers[width] = NaN;
      if (to > from) extent = width + 1;
      this.#from[width] = from;
      this.#to[width] = to;
    }
    this.start = start;
    this.end = at;
    this.width = width;
    this.extent = extent;
  }

  field(index: number): string {
    return this.text.slice(this.#from[index], this.#to[index]);
  }

  isQuoted(): boolean {
    return false;
  }

  copyTo(cells: RawCells, first: number): void {
    for (let n = 0; n < this.extent; n++) cells.putRange(first + n, this.#from[n], this.#to[n], this.#numbers[n]);
  }
}

/** A record as csv-parse has split it. Which fields had quotes is told from its raw text. */
function toQuotedRecord(parsed: string[], raw: string, start: number, delimiter: string): CsvRecord {
  const gap = delimiter === ' ' ? /[ \t]/ : delimiter;
  const rawPieces = raw.split(gap);
  let piece = 0;
  let pieceStart = start;
  const all = parsed.map((field) => {
    const isQuoted = rawPieces[piece]?.trimStart().startsWith('"') ?? false;
    const from = pieceStart + (rawPieces[piece]?.indexOf(field.trim()) ?? 0);
    const count = isQuoted ? field.split(gap).length : 1;
    for (let n = 0; n < count; n++) pieceStart += (rawPieces[piece++]?.length ?? 0) + 1;
    // csv-parse leaves the quotes on a field that has padding after them.
    const isPadded = isQuoted && field.trimEnd().endsWith('"') && /"[ \t\u00a0]+\n?$/.test(rawPieces[piece - 1]);
    const text = isPadded ? field.trimEnd().slice(1, -1) : field;
    return { isQuoted, from, text: isQuoted ? text : text.trim() };
  });
  const fields = delimiter === ' ' ? all.filter(({ text, isQuoted }) => text || isQuoted) : all;
  // A lone "" is how writers keep a missing value in a table of one column. Several are an empty row.
  const extent = fields.length === 1 && fields[0].isQuoted ? 1 : fields.findLastIndex(({ text }) => text) + 1;
  return {
    start,
    end: start + raw.length + (raw.endsWith('\n') ? 0 : 1),
    width: fields.length,
    extent,
    field: (index) => fields[index].text,
    isQuoted: (index) => fields[index].isQuoted,
    copyTo(cells, first) {
      for (let n = 0; n < extent; n++) {
        const { isQuoted, from, text } = fields[n];
        if (isQuoted) cells.putQuoted(first + n, text);
        else cells.putRange(first + n, from, from + text.length);
      }
    },
  };
}

/** Has csv-parse split the records in `text[from, to)`. Returns `to`, or the start of a record whose quote is not closed. */
function splitQuoted(text: string, delimiter: string, from: number, to: number, visit: RecordVisitor): number {
  let at = from;
  const take = (parsed: unknown) => {
    const { record: fields, raw } = parsed as { record: string[]; raw: string };
    const record = toQuotedRecord(fields, raw, at, delimiter);
    if (record.extent) visit(record);
    at = record.end;
    return null;
  };
  try {
    parse(text.slice(from, to), {
      delimiter: delimiter === ' ' ? [' ', '\t'] : delimiter,
      record_delimiter: '\n',
      ltrim: true,
      raw: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record: take,
    });
  } catch (error) {
    if (error instanceof CsvError) return at;
    throw error;
  }
  return to;
}

/** The last of the quotes from `first` on that follow each other closely. */
function lastNearQuote(text: string, first: number): number {
  for (let last = first, next; ; last = next) {
    next = text.indexOf('"', last + 1);
    if (next < 0 || next - last > NEAR) return last;
  }
}

/**
 * Calls `visit` for each record from `from` on. A space for `delimiter` stands for any run of blanks. Stretches of lines with
 * quotes are left to csv-parse. If a quote is never closed, it stops and returns where that record starts.
 */
export function forEachRecord(text: string, delimiter: string, from: number, visit: RecordVisitor): number | undefined {
  const bare = new BareRecord(text, delimiter.charCodeAt(0));
  let at = from;
  const splitUpTo = (end: number) => {
    for (; at < end; at = bare.end) {
      bare.split(at);
      if (bare.extent) visit(bare);
    }
  };
  const splitThrough = (quote: number) => {
    const end = text.indexOf('\n', quote) + 1 || text.length;
    at = splitQuoted(text, delimiter, at, end, visit);
    return at === end;
  };
  for (let quote = text.indexOf('"', at); quote >= 0; quote = text.indexOf('"', at)) {
    splitUpTo(text.lastIndexOf('\n', quote) + 1);
    // A long text in quotes may go on below the stretch.
    if (!splitThrough(lastNearQuote(text, quote)) && !splitThrough(text.lastIndexOf('"'))) return at;
  }
  splitUpTo(text.length);
  return undefined;
}
