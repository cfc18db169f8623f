import { checkLimit } from '../../../base/limits.js';
import { checkHeapRoom, checkMachineRoom } from '../../../base/memory.js';
import type { CsvReadOptions } from '../../../io/text/options.js';
import type { Sheet } from '../../../io/text/sheet.js';
import { chooseColumns } from '../../../table/choose-columns.js';

/** Once the sheets take so many bytes, memory counts for more than parsing each number twice. Tests lower it. */
export const shrinking = { from: 2 ** 25 };
/** Room on the heap for the files that are being read meanwhile. */
const NEXT_FILES = 2 ** 24;

const sizeOf = ({ text, sources }: Sheet) => text.length + sources.byteLength;

/** Keeps account of the memory that a collection of sheets holds, and that their table will take. */
export class SheetMemory {
  #read = 0;
  #held = 0;
  #rows = 0;
  readonly #columns = new Set<string>();
  #lastNames: readonly string[] | undefined;
  readonly #withNumbers: Sheet[] = [];

  constructor(private readonly options: CsvReadOptions) {}

  add(sheet: Sheet): void {
    this.#read += sizeOf(sheet);
    const isDone = sheet.text !== '' && sheet.isAllPacked;
    if (isDone) sheet.shrink();
    this.#held += sizeOf(sheet);
    this.#rows += sheet.numRows;
    if (sheet.names !== this.#lastNames) {
      for (const name of chooseColumns(sheet.names, this.options)) this.#columns.add(name);
      this.#lastNames = sheet.names;
    }
    if (!isDone && this.#showsNumberEnds(sheet)) this.#withNumbers.push(sheet);
    if (this.#read < shrinking.from) return;
    for (const one of this.#withNumbers.splice(0)) {
      this.#held -= sizeOf(one);
      one.shrink();
      this.#held += sizeOf(one);
    }
  }

  /** Throws a `LimitError` if the sheets so far are too much already. */
  check(): void {
    const table = 8 * this.#rows * this.#columns.size;
    checkLimit('resultBytes', table, 'The size in bytes of the table so far', {
      advice: 'Take fewer realizations or columns.',
    });
    checkMachineRoom(this.#held + table, 'The files and their table');
    checkHeapRoom(Math.min(this.#held, NEXT_FILES), 'The text of the files');
  }

  /** Whether a number can be found again from its start alone. A delimiter such as `-` would pass for a part of it. */
  #showsNumberEnds({ text }: Sheet): boolean {
    const delimiter = this.options.delimiter ?? /^"?sep=(.)/i.exec(text)?.[1] ?? '';
    return text !== '' && !/^[-+.\dde]$/i.test(delimiter);
  }
}
