// What a text column mostly holds. Looking at every cell would cost as much as reading the column again.
import { type ColumnPiece, isAbsent } from './column-parts.js';

const SAMPLE_SIZE = 64;
/** Steps of this share of a file's rows never fall in with a pattern that repeats. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Some of a table column's values, as they are spelled, from all parts of its files. */
export function sampleOf(parts: ColumnPiece[]): string[] {
  const filled = parts.filter(({ sheet }) => sheet.numRows);
  const texts: string[] = [];
  for (let n = 0; filled.length && n < SAMPLE_SIZE; n++) {
    const { sheet, first, step } = filled[Math.floor((n * filled.length) / SAMPLE_SIZE)];
    const row = Math.floor(((n * GOLDEN_RATIO) % 1) * sheet.numRows);
    texts.push(sheet.textAt(first + row * step));
  }
  return texts.filter((text) => !isAbsent(text, 'table'));
}

/** Whether over half of a sample passes a test. */
export function isMostly(sample: string[], test: (text: string) => boolean): boolean {
  return sample.filter(test).length > sample.length / 2;
}
