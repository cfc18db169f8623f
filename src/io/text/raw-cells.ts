// Text files are read in two steps. A parser finds where the cells of each file are. Then `stackCells` gives each column one
// type, which is decided over the files of all the realizations. Here are the cells in between, by file and by column.
import type { Call, Subject } from '../../base/call.js';
import { checkHeapRoom } from '../../base/memory.js';
import { indexOnce, remember } from '../../base/remember.js';
import { isHeadingOfNames } from './names.js';
import { type DecimalMark, isNanText, parsePlainNumber } from './numbers.js';
import type { TextOptions } from './options.js';

/** Whether a character is padding: a space, a tab or a no-break space. */
export function isBlank(code: number): boolean {
  return code === 32 || code === 9 || code === 160;
}

export function indexOrEnd(text: string, wanted: string, from: number): number {
  const at = text.indexOf(wanted, from);
  return at < 0 ? text.length : at;
}

/** The place of each name in a header. Of a repeated name, the last counts. */
export const positionsIn = indexOnce((names: readonly string[]) => new Map(names.map((name, index) => [name, index])));

/** The cells of one file, row by row, as stretches of its text. */
export class RawCells {
  /** What stands between the fields, if anything. */
  delimiter: string | undefined;
  /** Whether ERT wrote the file. It writes no comments and no decimal commas. */
  isErts = false;
  /** Whether `""` is empty text, and not a missing value. */
  hasEmptyTexts = false;
  /** Where its rows start among those of all the files. */
  firstRow = 0;
  #quotesOnlyText: boolean | undefined;

  /** `bounds` has each cell's start and end, without padding and quotes. The last of a row's `width` cells may have no name. */
  constructor(
    readonly subject: Subject,
    readonly text: string,
    public names: readonly string[],
    readonly bounds: Int32Array,
    readonly numRows = 1,
    readonly width = names.length,
  ) {}

  /** A cell's value if it is a plain number, and else NaN. */
  numberAt(cell: number, mark?: DecimalMark): number {
    return parsePlainNumber(this.text, this.bounds[2 * cell], this.bounds[2 * cell + 1], mark);
  }

  /** The quote that stands around a cell, if any. */
  quoteAt(cell: number): string | undefined {
    const before = this.text[this.bounds[2 * cell] - 1];
    return before === '"' || before === "'" ? before : undefined;
  }

  /** A cell as the file spells it, or null if it is empty. */
  textAt(cell: number): string | null {
    const text = this.text.slice(this.bounds[2 * cell], this.bounds[2 * cell + 1]);
    const isQuoted = this.quoteAt(cell) === '"';
    return isQuoted && (text || this.hasEmptyTexts) ? text.replaceAll('""', '"') : text || null;
  }

  /** Whether the file has quotes, and yet a number without them. Its writer then took what it has quoted for text. */
  get quotesOnlyText(): boolean {
    const isBareNumber = (_: number, at: number) =>
      at % 2 === 0 && !this.quoteAt(at / 2) && !Number.isNaN(this.numberAt(at / 2));
    this.#quotesOnlyText ??= (this.text.includes('"') || this.text.includes("'")) && this.bounds.some(isBareNumber);
    return this.#quotesOnlyText;
  }
}

/**
 * What the files are. In a `table`, `NA` and the like are missing among numbers or dates. In `pairs` they are text,
 * and `1,200,300` may be a list. `numbers` has nothing else. In a `document`, strings are never numbers.
 */
export type FileKind = 'table' | 'pairs' | 'numbers' | 'document';

/** Files one below the other. */
export interface FileStack {
  readonly files: readonly RawCells[];
  readonly numRows: number;
  readonly kind: FileKind;
  readonly options: TextOptions;
  readonly call: Call;
}

/** Why a cell is not a number or not a date: a diagnostic's code, and the end of its message. */
export type Refusal = readonly [code: string, cause: string];

/** A cell that has been refused, and its file. */
export interface Fault {
  readonly cells: RawCells;
  readonly word: string;
  readonly refusal: Refusal;
}

const ABSENT = /^(NA|N\/A|n\/a|#N\/A|<NA>|NaT|None|null|NULL)$/;
const CHECK_EVERY = 2 ** 17;

/** Whether a word stands for a missing value among numbers or dates. */
export function isAbsent(word: string, kind: FileKind): boolean {
  return (kind !== 'document' && isNanText(word.trim())) || (kind === 'table' && ABSENT.test(word));
}

/** A column of all the files, before it has a type. */
export class RawColumn {
  /** The rows as numbers, or in the end as times. NaN is a cell that is missing, refused or not yet read. */
  readonly values: Float64Array;
  readonly holdsNames: boolean;
  /** Whether it is sure to be a column of numbers, all of them read. */
  isPlain: boolean;
  #texts: (string | null)[] | undefined;

  constructor(
    readonly name: string,
    readonly stack: FileStack,
  ) {
    this.values = new Float64Array(stack.numRows).fill(NaN);
    this.holdsNames = isHeadingOfNames(name);
    this.isPlain = !this.holdsNames;
  }

  /** Each file that has the column, with the column's place in it. */
  *files(): Generator<[cells: RawCells, index: number]> {
    for (const cells of this.stack.files) {
      const index = positionsIn(cells.names).get(this.name);
      if (index !== undefined) yield [cells, index];
    }
  }

  /** Reads the plain numbers in a file's column `index`. The point in zone 1.123 groups no digits, whatever `mark` is. */
  readPlainNumbers(cells: RawCells, index: number, mark: DecimalMark): void {
    for (let n = 0; n < cells.numRows; n++) {
      const value = cells.numberAt(n * cells.width + index, this.holdsNames ? '.' : mark);
      this.values[cells.firstRow + n] = value;
      if (Number.isNaN(value)) this.isPlain = false;
    }
    if (cells.quotesOnlyText) this.isPlain = false;
  }

  /** Reads the cells that have no value yet, and gives those that are refused. A file is left at the refusal `last`. */
  readWords(readerOf: (cells: RawCells) => (word: string) => number | Refusal, last: Refusal | undefined): Fault[] {
    const faults: Fault[] = [];
    for (const [cells, index] of this.files()) {
      const read = readerOf(cells);
      for (let n = 0; n < cells.numRows; n++) {
        const row = cells.firstRow + n;
        if (!Number.isNaN(this.values[row])) continue;
        const word = this.#texts?.[row] ?? cells.textAt(n * cells.width + index);
        if (word === null) continue;
        const value = read(word);
        if (typeof value === 'number') this.values[row] = value;
        else faults.push({ cells, word, refusal: value });
        if (value === last) break;
      }
    }
    return faults;
  }

  /** The cells as the files spell them. A name that is repeated a million times is stored once. */
  readTexts(keepsNan: boolean): (string | null)[] {
    checkHeapRoom(8 * this.values.length, 'A column of text');
    const texts = new Array<string | null>(this.values.length).fill(null);
    let count = 0;
    const store = remember((text: string) => {
      if (++count % CHECK_EVERY === 0) checkHeapRoom(12 * count + 64 * CHECK_EVERY, 'So many distinct texts');
      // Joining makes a copy. A slice would keep its whole file in memory.
      return text && !keepsNan && isNanText(text) ? null : [text.slice(0, 1), text.slice(1)].join('');
    });
    for (const [cells, index] of this.files()) {
      for (let n = 0; n < cells.numRows; n++) {
        const text = cells.textAt(n * cells.width + index);
        if (text !== null) texts[cells.firstRow + n] = store(text);
      }
    }
    return texts;
  }

  /** The cells as text, where `nan` is missing except in a document. */
  get texts(): readonly (string | null)[] {
    this.#texts ??= this.readTexts(this.stack.kind === 'document');
    return this.#texts;
  }

  textsOf({ firstRow, numRows }: RawCells): (string | null)[] {
    return this.texts.slice(firstRow, firstRow + numRows);
  }
}
