import { endsStretch, type Pausable } from '../tables/steps.js';
import type { ColumnPiece } from './column-parts.js';
import { isHeadingOfNames, losesSpelling } from './names.js';
import { isPacked } from './packed-numbers.js';
import type { Sheet } from './sheet.js';

/** Spellings that are remembered, so that a repeated one is judged once. Among more, a look-up costs more than it saves. */
const REMEMBERED = 2 ** 16;
/** A prime, since packed whole numbers lie 64 apart. */
const RECENT = 1021;

const WHOLE = /^-?(?:0|[1-9]\d*)$/;
const WHOLE_WITH_POINT = /^-?(?:0|[1-9]\d*)\.0$/;

type CellTest = (sheet: Sheet, cell: number) => boolean;

/** Whether `test` holds for the spelling of some cell that `counts`. */
function* someSpelling(
  pieces: readonly ColumnPiece[],
  counts: CellTest,
  test: (text: string) => boolean,
): Pausable<boolean> {
  const judged = new Set<string>();
  // The words and short numbers that were met last, which need not even be spelt and looked up.
  const recent = new Int32Array(pieces.length ? RECENT : 0);
  const holdsIn = ({ sheet, first, step }: ColumnPiece) => {
    for (let n = 0; n < sheet.numRows; n++) {
      const cell = first + n * step;
      const source = sheet.sources[cell];
      const slot = (source >>> 0) % RECENT;
      const isShared = source < 0 || (isPacked(source) && !sheet.decimalComma);
      if ((isShared && recent[slot] === source) || !counts(sheet, cell)) continue;
      if (isShared) recent[slot] = source;
      const text = sheet.textAt(cell);
      const remembers = judged.size < REMEMBERED;
      if (remembers && judged.has(text)) continue;
      if (test(text)) return true;
      if (remembers) judged.add(text);
    }
    return false;
  };
  for (const piece of pieces) {
    if (holdsIn(piece)) return true;
    if (endsStretch(piece.row, piece.sheet.numRows)) yield;
  }
  return false;
}

/**
 * Whether a column holds names, of which one would lose its spelling as a number. Names are what stands under a heading
 * such as `ZONE`, and what has quotes in a file whose other numbers have none.
 */
export function* mustKeepSpelling(heading: string, pieces: readonly ColumnPiece[]): Pausable<boolean> {
  const quoting = pieces.filter(({ sheet }) => sheet.quotesNames);
  if (yield* someSpelling(quoting, (sheet, cell) => sheet.isQuotedNumber(cell), losesSpelling)) return true;
  if (!isHeadingOfNames(heading)) return false;
  const written = pieces.filter(({ sheet }) => sheet.text);
  const isFilled: CellTest = (sheet, cell) => sheet.sources[cell] !== 0;
  if (!(yield* someSpelling(written, isFilled, losesSpelling))) return false;
  // pandas writes whole numbers as 1.0 and 2.0 in a file where one of them is missing, and as 1 and 2 in the others.
  const differs = (piece: ColumnPiece, form: RegExp) => someSpelling([piece], isFilled, (text) => !form.test(text));
  for (const piece of written) {
    if ((yield* differs(piece, WHOLE)) && (yield* differs(piece, WHOLE_WITH_POINT))) return true;
  }
  return false;
}
