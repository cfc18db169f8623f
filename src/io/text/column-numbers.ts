import type { Pausable } from '../tables/steps.js';
import { type TableContext, everyWord, isAbsent, type ColumnPiece } from './column-parts.js';
import type { Proof } from './decimal-marks.js';
import { isLargeInteger } from './numbers.js';
import type { Sheet } from './sheet.js';

/** A word as a number, NaN if it is missing, or why it is neither. `shared` is what all the column's files prove. */
export function readWordAsNumber(
  word: number,
  sheet: Sheet,
  shared: Proof,
  context: TableContext,
): number | 'text' | 'ambiguous' {
  const { kind, marks, options } = context;
  const text = sheet.words.texts[word];
  if (kind === 'document') return 'text';
  const [point, comma] = marks.readings(sheet.words, word);
  if (point === comma) return point;
  if (Number.isNaN(point) && Number.isNaN(comma)) {
    if (isAbsent(text, kind)) return NaN;
    return kind === 'numbers' && isLargeInteger(text) ? Number(text) : 'text';
  }
  if (!text.includes(',') && Number.isNaN(comma)) return point;
  if (options.decimal) {
    const value = options.decimal === '.' ? point : comma;
    return Number.isNaN(value) ? 'text' : value;
  }
  if (text.includes(',') && text.includes('.')) return Number.isNaN(point) ? comma : point;
  const own = marks.proof(sheet);
  if (own?.comma && own.point) return 'ambiguous';
  // Another file's plain 1.5 says nothing of this one's 1,234, so only files with commas have a proof.
  const { point: byPoint, comma: byComma, grouped } = own?.comma || own?.point ? own : shared;
  if (byPoint === byComma) return Number.isNaN(point) && !text.includes(',') ? 'text' : 'ambiguous';
  const grouping = text.includes(byPoint ? ',' : '.');
  if (grouping && !(kind === 'table' && (byPoint || grouped))) return 'ambiguous';
  const value = byPoint ? point : comma;
  return Number.isNaN(value) ? 'ambiguous' : value;
}

/** A word that keeps a file's share of a column from being numbers. */
export interface Fault {
  readonly part: ColumnPiece;
  readonly text: string;
  readonly ambiguous: boolean;
}

/** What the files of a column prove between them. */
export function sharedProof(parts: ColumnPiece[], { marks }: TableContext): Proof {
  const proven = (what: keyof Proof) => parts.some(({ sheet }) => marks.proof(sheet)?.[what]);
  return { point: proven('point'), comma: proven('comma'), grouped: proven('grouped') };
}

/** Fills in the words that are numbers. Returns, for each file that has one, a word that is not. */
export function* readNumbers(values: Float64Array, parts: ColumnPiece[], context: TableContext): Pausable<Fault[]> {
  const shared = sharedProof(parts, context);
  const faults: Fault[] = [];
  for (const part of parts) {
    let fault: Fault | undefined;
    yield* everyWord(part, (word, row) => {
      const value = readWordAsNumber(word, part.sheet, shared, context);
      if (typeof value === 'number') values[row] = value;
      else if (!fault || value === 'text') {
        fault = { part, text: part.sheet.words.texts[word], ambiguous: value === 'ambiguous' };
      }
      return value !== 'text';
    });
    if (fault) faults.push(fault);
  }
  return faults;
}
