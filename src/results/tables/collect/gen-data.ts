import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { kindOfPath } from '../../../io/folder.js';
import { endOfValue, forEachLine } from '../../../io/text/key-values.js';
import { loadText } from '../../../io/text/load.js';
import { isLargeInteger, isNanText, isNumberText, parseNumber } from '../../../io/text/numbers.js';
import { delimiterOf, type TextOptions, type TypedTextOptions } from '../../../io/text/options.js';
import { lineAt, quote } from '../../../io/text/messages.js';
import { isBlank, Sheet } from '../../../io/text/sheet.js';
import { intColumn, tableOf } from '../../../table/column.js';
import type { Collector } from './collector.js';
import { collectSheets, type SheetParser } from './sheets.js';

/** Where each value starts and ends. Values stand on lines of their own, or with blanks between them. */
function findValues(text: string, options: TextOptions): number[] {
  const delimiter = delimiterOf(options)?.charCodeAt(0);
  const separates = (code: number) => isBlank(code) || code === delimiter;
  const bounds: number[] = [];
  forEachLine(text, (at, to) => {
    for (const end = endOfValue(text, at, to); at < end; at++) {
      const from = at;
      while (at < end && !separates(text.charCodeAt(at))) at++;
      if (at > from) bounds.push(from, at);
    }
  });
  return bounds;
}

function parseMask(text: string, path: string, count: number, options: TextOptions): boolean[] {
  const bounds = findValues(text, options);
  if (bounds.length !== 2 * count) {
    throw new DataError('bad-mask', `it has ${bounds.length / 2} flags for ${count} values`, { path });
  }
  return Array.from({ length: count }, (_, n) => {
    const word = text.slice(bounds[2 * n], bounds[2 * n + 1]);
    const flag = word === '1' ? 1 : parseNumber(word.replace(',', '.'));
    // As in ERT, only a 0 hides a value.
    if (!Number.isNaN(flag) || isNanText(word)) return flag !== 0;
    throw new DataError('bad-mask', `${quote(word)} on line ${lineAt(text, bounds[2 * n])} is not a number`, { path });
  });
}

/** GEN_DATA files as `REAL`, `INDEX` (from 0) and `VALUE`, which is missing where `<file>_active` has a 0. */
export function collectGenData(options: TypedTextOptions, call: Call): Collector {
  const loadMask = (path: string) => kindOfPath(`${path}_active`) && loadText(`${path}_active`, options);
  const parse: SheetParser = (text, subject, words, _warn, maskText) => {
    const { path } = subject;
    const bounds = findValues(text, options);
    if (!bounds.length) throw new DataError('empty-file', 'it has no values', { path });
    const sheet = new Sheet(subject, text, words, bounds.length / 2);
    sheet.names = ['VALUE'];
    sheet.numRows = bounds.length / 2;
    const mask = maskText === undefined ? undefined : parseMask(maskText, `${path}_active`, sheet.numRows, options);
    for (let cell = 0; cell < sheet.numRows; cell++) {
      if (mask && !mask[cell]) continue;
      sheet.put(cell, bounds[2 * cell], bounds[2 * cell + 1]);
      if (sheet.sources[cell] > 0) continue;
      const word = sheet.textAt(cell);
      if (isNumberText(word, options.decimal) || isNanText(word) || isLargeInteger(word)) continue;
      throw new DataError('not-a-number', `${quote(word)} on line ${lineAt(text, bounds[2 * cell])} is not a number`, {
        path,
      });
    }
    return sheet;
  };
  const sheets = collectSheets('numbers', options, call, parse, { loadBeside: loadMask });
  return {
    ...sheets,
    *finish() {
      const { columns, numRows } = yield* sheets.finish();
      const [real, ...rest] = columns;
      const indices = new Int32Array(numRows);
      for (let row = 1; row < numRows; row++) {
        if (real.values[row] === real.values[row - 1]) indices[row] = indices[row - 1] + 1;
      }
      return tableOf([real, intColumn('INDEX', indices), ...rest]);
    },
  };
}
