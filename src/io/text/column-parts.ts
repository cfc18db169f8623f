import type { Call } from '../../base/call.js';
import { inStretches, type Pausable } from '../tables/steps.js';
import type { DecimalMarks } from './decimal-marks.js';
import { isNanText } from './numbers.js';
import type { TextOptions } from './options.js';
import type { Sheet } from './sheet.js';

/**
 * What the files are. In a `table`, `NA` and the like are missing among numbers or dates. In `pairs` they are text,
 * and `1,200,300` may be a list. `numbers` has nothing else. In a `document`, strings are never numbers.
 */
export type SheetKind = 'table' | 'pairs' | 'numbers' | 'document';

/** One file's share of a column: every `step`th cell from `first`, which land from `row` on. */
export interface ColumnPiece {
  readonly sheet: Sheet;
  readonly first: number;
  readonly step: number;
  readonly row: number;
}

/** What the columns of one table have in common. */
export interface TableContext {
  readonly kind: SheetKind;
  readonly numRows: number;
  readonly marks: DecimalMarks;
  readonly options: TextOptions;
  readonly call: Call;
}

const ABSENT = /^(NA|N\/A|n\/a|#N\/A|<NA>|NaT|None|null|NULL)$/;

/** Whether a word stands for a missing value among numbers or dates. */
export function isAbsent(text: string, kind: SheetKind): boolean {
  return (kind !== 'document' && isNanText(text.trim())) || (kind === 'table' && ABSENT.test(text));
}

/** Calls `visit` for each cell of a part that is a word, until it returns false. Tells whether it never did. */
export function everyWord(
  { sheet, first, step, row }: ColumnPiece,
  visit: (word: number, row: number) => boolean,
): Pausable<boolean> {
  const visitRows = (from: number, to: number) => {
    for (let n = from; n < to; n++) {
      const source = sheet.sources[first + n * step];
      if (source < 0 && !visit(~source, row + n)) return false;
    }
    return true;
  };
  return inStretches(sheet.numRows, visitRows, row);
}
