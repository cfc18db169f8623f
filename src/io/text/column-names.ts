import type { ColumnPiece } from './column-parts.js';
import { isHeadingOfNames, losesSpelling } from './names.js';
import type { Sheet } from './sheet.js';

/** The distinct spellings of the cells for which `counts` holds. */
function spellingsOf(pieces: readonly ColumnPiece[], counts: (sheet: Sheet, cell: number) => boolean): string[] {
  const spellings = new Set<string>();
  const seenWords: boolean[] = [];
  for (const { sheet, first, step } of pieces) {
    for (let n = 0; n < sheet.numRows; n++) {
      const cell = first + n * step;
      const source = sheet.sources[cell];
      if (source < 0 && seenWords[~source]) continue;
      if (source < 0) seenWords[~source] = true;
      if (counts(sheet, cell)) spellings.add(sheet.textAt(cell));
    }
  }
  return [...spellings];
}

/**
 * Whether a column holds names, of which one would lose its spelling as a number. Names are what stands under a heading
 * such as `ZONE`, and what has quotes in a file whose other numbers have none.
 */
export function mustKeepSpelling(heading: string, pieces: readonly ColumnPiece[]): boolean {
  const quoting = pieces.filter(({ sheet }) => sheet.quotesNames);
  if (spellingsOf(quoting, (sheet, cell) => sheet.isQuotedNumber(cell)).some(losesSpelling)) return true;
  if (!isHeadingOfNames(heading)) return false;
  const written = pieces.filter(({ sheet }) => sheet.text);
  const spellings = spellingsOf(written, (sheet, cell) => sheet.sources[cell] !== 0);
  // pandas writes whole numbers as 1.0 and 2.0 when one of them is missing.
  if (spellings.every((text) => /^-?(?:0|[1-9]\d*)\.0$/.test(text))) return false;
  return spellings.some(losesSpelling);
}
