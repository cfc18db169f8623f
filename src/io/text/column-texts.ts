import type { ColumnPiece, TableContext } from './column-parts.js';
import { isNanText } from './numbers.js';

/** A column's cells as the files spell them. `nan` is missing, except in a document or with `keepNan`. */
export function readTexts(parts: ColumnPiece[], context: TableContext, keepNan = false): (string | null)[] {
  const values = new Array<string | null>(context.numRows).fill(null);
  const known: (string | null | undefined)[] = [];
  const dropsNan = !keepNan && context.kind !== 'document';
  for (const { sheet, first, step, row } of parts) {
    for (let n = 0; n < sheet.numRows; n++) {
      const source = sheet.sources[first + n * step];
      if (source > 0) values[row + n] = sheet.textAt(first + n * step);
      if (source >= 0) continue;
      let text = known[~source];
      if (text === undefined) {
        text = sheet.words.texts[~source];
        if (dropsNan && isNanText(text)) text = null;
        known[~source] = text;
      }
      values[row + n] = text;
    }
  }
  return values;
}
