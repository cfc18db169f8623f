import { checkHeapRoom } from '../../base/memory.js';
import { endsStretch, type Pausable } from '../tables/steps.js';
import type { ColumnPiece, TableContext } from './column-parts.js';
import { isNanText } from './numbers.js';

const [SMALL_N, CAPITAL_N] = [110, 78];

/** A quick test that spares most words the full one. */
function mayBeNan(text: string): boolean {
  const last = text.charCodeAt(text.length - 1);
  return text.length <= 4 && (last === SMALL_N || last === CAPITAL_N);
}

function copyTexts({ sheet, first, step, row }: ColumnPiece, values: (string | null)[], dropsNan: boolean): void {
  const { sources, words, numRows } = sheet;
  for (let n = 0; n < numRows; n++) {
    const cell = first + n * step;
    if (sources[cell] === 0) continue;
    // A number's text is cut out of its file, and would keep all of that in memory.
    const text = words.texts[sources[cell] < 0 ? ~sources[cell] : words.indexOf(sheet.textAt(cell))];
    if (!dropsNan || !mayBeNan(text) || !isNanText(text)) values[row + n] = text;
  }
}

/** A column's cells as the files spell them. `nan` is missing, except in a document or with `keepNan`. */
export function* readTexts(parts: ColumnPiece[], context: TableContext, keepNan = false): Pausable<(string | null)[]> {
  checkHeapRoom(8 * context.numRows, 'A column of text');
  const values = new Array<string | null>(context.numRows).fill(null);
  const dropsNan = !keepNan && context.kind !== 'document';
  for (const part of parts) {
    copyTexts(part, values, dropsNan);
    if (endsStretch(part.row, part.sheet.numRows)) yield;
  }
  return values;
}
