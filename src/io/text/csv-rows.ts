import { POWERS } from './numbers.js';
import { isBlank, type Sheet } from './sheet.js';

const NEWLINE = 10;
const QUOTE = 34;
const COMMA = 44;
const POINT = 46;
const ZERO = 48;
const NINE = 57;

/** Reads a row into the cells from `first` on, and returns where it ends. -1, with nothing kept, if it is not plain. */
function readPlainRow(sheet: Sheet, start: number, first: number, width: number, delimiter: number): number {
  const { text, numbers, sources } = sheet;
  const mark = sheet.decimalComma ? COMMA : POINT;
  let at = start;
  let cell = first;
  for (; cell < first + width; cell++, at++) {
    const from = at;
    let code = text.charCodeAt(at);
    let digits = 0;
    let point = -1;
    for (; ; code = text.charCodeAt(++at)) {
      if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
      else if (code === mark && point < 0) point = at;
      else break;
    }
    const closer = cell === first + width - 1 ? NEWLINE : delimiter;
    if (code === closer && at - from <= 15 && at > from && point !== at - 1) {
      // Fifteen digits and their power of ten are exact, so the quotient is correctly rounded.
      numbers[cell] = point < 0 ? digits : digits / POWERS[at - point - 1];
      sources[cell] = from + 1;
      continue;
    }
    if (code === QUOTE || (code !== delimiter && isBlank(code))) break;
    while (code !== delimiter && code !== NEWLINE) code = text.charCodeAt(++at);
    if (code !== closer || (at > from && isBlank(text.charCodeAt(at - 1)))) break;
    sheet.put(cell, from, at);
  }
  if (cell === first + width && at - start !== width) return at;
  for (let filled = first; filled < cell; filled++) sheet.putWord(filled, '');
  return -1;
}

/**
 * Appends rows as programs write them, in one pass over the text: every field there, without quotes or padding.
 * Returns where the first other line starts, which is left to `CsvScanner`. So is one that starts with `header`.
 * `last` is the position of the last line end.
 */
export function readPlainRows(sheet: Sheet, start: number, last: number, delimiter: number, header: string): number {
  const width = sheet.names.length;
  const { text } = sheet;
  // One character tells most rows from the header: the second, since ZONE and Z1 share the first.
  const probe = Math.min(1, header.length - 1);
  const isHeader = (at: number) => text[at + probe] === header[probe] && text.startsWith(header, at);
  while (start < last && !isHeader(start)) {
    const next = readPlainRow(sheet, start, width * sheet.numRows, width, delimiter);
    if (next < 0) break;
    sheet.numRows++;
    start = next;
  }
  return start;
}
