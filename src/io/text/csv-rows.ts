import { type LineCodes, readLineCodes, readPlainCell } from './plain-cells.js';
import type { Sheet } from './sheet.js';

const NEWLINE = 10;
const COMMA = 44;
const POINT = 46;

/** Appends the row at `start` in the codes, and returns where it ends. -1, with nothing kept, if it is not plain. */
function readPlainRow(sheet: Sheet, lines: LineCodes, start: number, delimiter: number): number {
  const width = sheet.names.length;
  const first = width * sheet.numRows;
  const last = first + width - 1;
  const mark = sheet.decimalComma ? COMMA : POINT;
  let cell = first;
  for (let at = start; cell <= last; cell++, at++) {
    at = readPlainCell(sheet, cell, lines, at, delimiter, mark);
    if (at < 0) break;
    if (lines.codes[at] !== NEWLINE) continue;
    if (cell < last || at + 1 - start === width) break;
    sheet.numRows++;
    return at + 1;
  }
  for (let filled = first; filled <= Math.min(cell, last); filled++) sheet.putWord(filled, '');
  return -1;
}

/** Appends the rows of a file that are as programs write them: every field there, without quotes or padding. */
export class PlainRows {
  #lines: LineCodes | undefined;

  /** A line that starts with `header` is not taken for a row. */
  constructor(
    private readonly sheet: Sheet,
    private readonly delimiter: number,
    private readonly header: string,
  ) {}

  /** Reads from `start` on. Returns where the first other line starts, which is left to `CsvScanner`. */
  readFrom(start: number): number {
    const { sheet, delimiter, header } = this;
    const { text } = sheet;
    // One character tells most rows from the header: the second, since ZONE and Z1 share the first.
    const probe = Math.min(1, header.length - 1);
    const headerCode = header.charCodeAt(probe);
    while (start < text.length) {
      if (!this.#lines || start >= this.#lines.to) this.#lines = readLineCodes(text, start);
      const lines = this.#lines;
      const at = start - lines.from;
      if (start >= lines.to || (lines.codes[at + probe] === headerCode && text.startsWith(header, start))) break;
      const next = readPlainRow(sheet, lines, at, delimiter);
      if (next < 0) break;
      start = lines.from + next;
    }
    return start;
  }
}
