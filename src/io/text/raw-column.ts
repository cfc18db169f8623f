import type { Call } from '../../base/call.js';
import { checkHeapRoom } from '../../base/memory.js';
import { formatCount } from '../../base/wording.js';
import type { DecimalMarks } from './decimal-marks.js';
import { quote, warnAbout } from './messages.js';
import { isNanText } from './numbers.js';
import type { TextOptions } from './options.js';
import type { RawCells } from './raw-cells.js';

/**
 * What the files are. In a `table`, `NA` and the like are missing among numbers or dates. In `pairs` they are text,
 * and `1,200,300` may be a list. `numbers` has nothing else. In a `document`, strings are never numbers.
 */
export type FileKind = 'table' | 'pairs' | 'numbers' | 'document';

/** One file's share of a column: its column `index`, whose cells land in the table from `row` on. */
export interface ColumnPiece {
  readonly cells: RawCells;
  readonly index: number;
  readonly row: number;
}

/** A column of all the files, before it has a type. */
export interface RawColumn {
  readonly name: string;
  readonly pieces: readonly ColumnPiece[];
  /** For each row, its plain number or NaN. */
  readonly numbers: Float64Array;
  readonly kind: FileKind;
  readonly marks: DecimalMarks;
  readonly options: TextOptions;
  readonly call: Call;
}

const ABSENT = /^(NA|N\/A|n\/a|#N\/A|<NA>|NaT|None|null|NULL)$/;

/** Whether a word stands for a missing value among numbers or dates. */
export function isAbsent(word: string, kind: FileKind): boolean {
  return (kind !== 'document' && isNanText(word.trim())) || (kind === 'table' && ABSENT.test(word));
}

/** Calls `visit` for each word of a piece, with its row in the table, until it returns false. Tells whether it never did. */
export function everyWord({ cells, index, row }: ColumnPiece, visit: (word: string, row: number) => boolean): boolean {
  for (let n = 0; n < cells.numRows; n++) {
    const word = cells.wordAt(n * cells.width + index);
    if (word !== undefined && !visit(word, row + n)) return false;
  }
  return true;
}

/** A column's cells as the files spell them. `nan` is missing, except in a document or with `keepsNan`. */
export function readTexts({ pieces, numbers, kind }: RawColumn, keepsNan = kind === 'document'): (string | null)[] {
  checkHeapRoom(8 * numbers.length, 'A column of text');
  const texts = new Array<string | null>(numbers.length).fill(null);
  for (const { cells, index, row } of pieces) {
    for (let n = 0; n < cells.numRows; n++) {
      const text = cells.textAt(n * cells.width + index);
      const last = text?.[text.length - 1];
      const isNan = text !== null && (last === 'n' || last === 'N') && isNanText(text);
      if (keepsNan || !isNan) texts[row + n] = text;
    }
  }
  return texts;
}

/** Tells of the cells of a piece, if any, that have become missing values. `cause` is about the first. */
export function warnOfRefused(column: RawColumn, piece: ColumnPiece, refused: string[], code: string, cause: string) {
  if (!refused.length) return;
  const count = refused.length > 1 ? `${formatCount(refused.length)} missing values` : 'a missing value';
  warnAbout(piece.cells.subject, column.call)(
    code,
    `${column.name} has ${count}, because ${quote(refused[0])} ${cause}`,
  );
}
