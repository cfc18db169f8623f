import { POWERS } from './numbers.js';
import { isBlank, type Sheet } from './sheet.js';

const NEWLINE = 10;
const QUOTE = 34;
const COMMA = 44;
const POINT = 46;
const ZERO = 48;
const NINE = 57;

/**
 * Appends rows as programs write them, in one pass over the text: every field there, without quotes or padding.
 * Returns where the first other line starts, which is left to `CsvScanner`. So is one that starts with `header`.
 * `last` is the position of the last line end.
 */
export function readPlainRows(sheet: Sheet, start: number, last: number, delimiter: number, header: string): number {
  const { text, numbers, sources } = sheet;
  const width = sheet.names.length;
  const mark = sheet.decimalComma ? COMMA : POINT;
  while (start < last && !text.startsWith(header, start)) {
    const first = width * sheet.numRows;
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
    if (cell < first + width || at - start === width) {
      for (let filled = first; filled < cell; filled++) sheet.putWord(filled, '');
      break;
    }
    sheet.numRows++;
    start = at;
  }
  return start;
}
