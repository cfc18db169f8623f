// Text files are read in two steps. A parser splits each file into raw cells. Then `stackCells` gives each column one type,
// which is decided over the files of all the realizations.
import type { Subject } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { checkHeapRoom } from '../../base/memory.js';
import { remember } from '../../base/remember.js';
import { losesSpelling } from './names.js';
import { COMMA, parsePlainNumber, scanNumber } from './numbers.js';

const NUMBER = /[-+]?[\d.]+(?:[eEdD][-+]?\d+)?/y;
const NUMBER_WITH_COMMA = /[-+]?[\d.,]+(?:[eEdD][-+]?\d+)?/y;
const CHECK_EVERY = 2 ** 17;

/** Whether a character is padding: a space, a tab or a no-break space. */
export function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 160;
}

function isCommaNumber(text: string, from: number, to: number): boolean {
  return !Number.isNaN(parsePlainNumber(text, from, to, COMMA)) && text.charCodeAt(to - 1) !== COMMA;
}

/** The distinct texts of many files, so that a name that is repeated a million times is stored once. */
export class StringPool {
  readonly texts: string[] = [];

  /** The position of a text in `texts`, where it is added if it is new. */
  readonly indexOf = remember((text: string) => {
    const index = this.texts.length;
    if (index > 0 && index % CHECK_EVERY === 0) checkHeapRoom(12 * index + 64 * CHECK_EVERY, 'So many distinct texts');
    // Joining makes a copy. A slice would keep its whole file in memory.
    this.texts.push([text.slice(0, 1), text.slice(1)].join(''));
    return index;
  });
}

/**
 * The cells of one file, row by row. Each is empty, a plain number, or a word, which is any other text. A comma number such as
 * `1,5` is a word until the file is known to have decimal commas. It is kept out of the pool, since few are alike.
 */
export class RawCells {
  names: readonly string[] = [];
  numRows = 0;
  /** What stands between the fields, if anything. */
  delimiter: string | undefined;
  /** Whether ERT wrote the file. It writes no comments and no decimal commas. */
  isErts = false;
  hasCommaNumbers = false;
  /** The value of each cell that is a plain number, and NaN for the others. */
  readonly numbers: Float64Array;
  /** Where each cell's spelling is kept: `1 + offset` in the text, `~index` in the pool, or 0 if it needs none. */
  readonly spellings: Int32Array;
  /** The columns with a number such as `"007"` in quotes. */
  #quotedColumns: Set<number> | undefined;
  #hasBareNumber = false;

  /** There is room for `mostRows` rows of `width` cells. The last cells of a row may have no name. */
  constructor(
    readonly subject: Subject,
    readonly text: string,
    readonly pool: StringPool,
    readonly width: number,
    mostRows = 1,
  ) {
    checkLimit('resultBytes', 8 * width * mostRows, 'the size of its table in bytes', { path: subject.path });
    this.numbers = new Float64Array(width * mostRows).fill(NaN);
    this.spellings = new Int32Array(width * mostRows);
  }

  /** Sets a cell to `text[from, to)`, whose value is `number`. */
  putRange(cell: number, from: number, to: number, number = parsePlainNumber(this.text, from, to)): void {
    this.numbers[cell] = number;
    this.spellings[cell] = from < to ? 1 + from : 0;
    if (!Number.isNaN(number)) this.#hasBareNumber = true;
    else if (isCommaNumber(this.text, from, to)) this.hasCommaNumbers = true;
    else if (from < to) this.spellings[cell] = ~this.pool.indexOf(this.text.slice(from, to));
  }

  holdsCommaNumber(cell: number): boolean {
    return this.spellings[cell] > 0 && Number.isNaN(this.numbers[cell]);
  }

  /** Turns the comma numbers from words into numbers. */
  readCommasAsDecimal(): void {
    const { text, numbers, spellings } = this;
    for (let cell = 0; cell < numbers.length; cell++) {
      if (this.holdsCommaNumber(cell)) scanNumber(text, spellings[cell] - 1, text.length, numbers, cell, COMMA);
    }
  }

  /** Sets a cell to a field that had quotes around it. */
  putQuoted(cell: number, field: string): void {
    const number = parsePlainNumber(field);
    this.numbers[cell] = number;
    const needsSpelling = Number.isNaN(number) ? field !== '' : field !== String(number);
    this.spellings[cell] = needsSpelling ? ~this.pool.indexOf(field) : 0;
    if (Number.isNaN(number)) return;
    const column = cell % this.width;
    if (!this.#quotedColumns?.has(column) && losesSpelling(field)) {
      this.#quotedColumns ??= new Set();
      this.#quotedColumns.add(column);
    }
  }

  /** Sets a cell to text, whatever it looks like. */
  putWord(cell: number, word: string): void {
    this.numbers[cell] = NaN;
    this.spellings[cell] = ~this.pool.indexOf(word);
  }

  /** Whether a column has `"007"` in quotes while other numbers have none, so that the writer took it for a name. */
  hasQuotedName(column: number): boolean {
    return this.#hasBareNumber && this.#quotedColumns?.has(column) === true;
  }

  /** A cell's text, if it is a word. */
  wordAt(cell: number): string | undefined {
    return Number.isNaN(this.numbers[cell]) ? (this.textAt(cell) ?? undefined) : undefined;
  }

  /** A cell as the file spells it, or null if it is empty. */
  textAt(cell: number): string | null {
    const spelling = this.spellings[cell];
    if (spelling < 0) return this.pool.texts[~spelling];
    if (spelling === 0) return Number.isNaN(this.numbers[cell]) ? null : String(this.numbers[cell]);
    const form = this.hasCommaNumbers ? NUMBER_WITH_COMMA : NUMBER;
    form.lastIndex = spelling - 1;
    return form.exec(this.text)?.[0] ?? null;
  }
}
