// Decides whether a column holds numbers, dates or text.
import { remember } from '../../base/remember.js';
import { formatRanges } from '../../base/wording.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../../table/column.js';
import { readDates, readDeclaredDates } from './date-columns.js';
import { isDateText } from './dates.js';
import { adviseDecimal, quote, warnAbout } from './messages.js';
import { isHeadingOfNames, losesSpelling } from './names.js';
import { isLargeInteger, isNumberText, isOverflowText, mayBeNumber } from './numbers.js';
import type { DeclaredType } from './options.js';
import { type ColumnPiece, everyWord, isAbsent, type RawColumn, readTexts, warnOfRefused } from './raw-column.js';

/** A word that keeps a file's share of a column from being numbers or dates. */
interface Fault {
  readonly piece: ColumnPiece;
  readonly word: string;
  readonly isAmbiguous?: boolean;
}

const SAMPLE_SIZE = 64;
/** Steps of this share of the rows never fall in with a pattern that repeats. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const DOUBT = 'may be a decimal number, or grouped digits or a list';

const rowsOf = <T>(values: { slice(from: number, to: number): T }, { row, cells }: ColumnPiece) =>
  values.slice(row, row + cells.numRows);

function hasNumber(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) return true;
  return false;
}

/** A word as a number, NaN if it is missing, or why it is neither. A declared number is read as leniently as can be. */
function readNumber(word: string, { cells }: ColumnPiece, { kind, marks }: RawColumn, isDeclared = false) {
  if (kind === 'document' && !isDeclared) return 'text';
  const isNumber = isDeclared || kind === 'numbers';
  const value = marks.read(word, cells, isDeclared || kind === 'table', isNumber);
  if (value !== 'text') return value;
  if (isAbsent(word, isDeclared ? 'table' : kind) || isOverflowText(word)) return NaN;
  return isNumber && isLargeInteger(word) ? Number(word) : 'text';
}

/** Fills in the words that are numbers. Returns, for each file that has one, a word that is not. */
function readNumbers(column: RawColumn): Fault[] {
  return column.pieces.flatMap((piece) => {
    let fault: Fault | undefined;
    everyWord(piece, (word, row) => {
      const value = readNumber(word, piece, column);
      if (typeof value === 'number') column.numbers[row] = value;
      else if (!fault || value === 'text') fault = { piece, word, isAmbiguous: value === 'ambiguous' };
      return value !== 'text';
    });
    return fault ?? [];
  });
}

/** A column that is known to hold numbers. The words that are none are missing, and the user is told. */
function toNumberColumn(column: RawColumn, isDeclared: boolean): Column {
  for (const piece of column.pieces) {
    const [texts, ambiguous, overflows]: string[][] = [[], [], []];
    everyWord(piece, (word, row) => {
      const value = readNumber(word, piece, column, isDeclared);
      if (typeof value === 'number') column.numbers[row] = value;
      else (value === 'text' ? texts : ambiguous).push(word);
      if (isOverflowText(word)) overflows.push(word);
      return true;
    });
    warnOfRefused(column, piece, texts, 'not-a-number', 'is not a number');
    warnOfRefused(column, piece, overflows, 'not-a-number', 'stands for a number that was too wide to print');
    warnOfRefused(column, piece, ambiguous, 'ambiguous-number', DOUBT + adviseDecimal());
  }
  return floatColumn(column.name, column.numbers);
}

/** Whether at least half of a table column's values pass a test. A long column is sampled. */
function isMostly(texts: readonly (string | null)[], test: (text: string) => boolean): boolean {
  const pick = (_: unknown, n: number) => texts[Math.floor(((n * GOLDEN_RATIO) % 1) * texts.length)];
  const sample = texts.length > SAMPLE_SIZE ? Array.from({ length: SAMPLE_SIZE }, pick) : texts;
  const values = sample.filter((text) => text !== null).filter((text) => !isAbsent(text, 'table'));
  return values.length > 0 && 2 * values.filter(test).length >= values.length;
}

/** Tells which files turned a column of numbers or dates to text. One that is plainly text needs no telling. */
function explainText(column: RawColumn, texts: readonly (string | null)[], faults: Fault[], hasNumbers: boolean): void {
  const { name, pieces, numbers, kind, options, call } = column;
  const faulty = new Set(faults.map(({ piece }) => piece));
  let wanted = 'a number';
  if (!hasNumbers || !pieces.some((piece) => !faulty.has(piece) && hasNumber(rowsOf(numbers, piece)))) {
    if (isHeadingOfNames(name)) return;
    const holds = (test: (text: string) => boolean) => kind === 'table' && isMostly(texts, test);
    if (faults.some(({ word }) => isDateText(word)) || holds(isDateText)) {
      wanted = 'a date';
      faults = pieces.flatMap((piece) => {
        const word = rowsOf(texts, piece).find((text) => text !== null && !isAbsent(text, kind) && !isDateText(text));
        return word ? { piece, word } : [];
      });
    } else {
      const hasMeasure = hasNumbers && numbers.some((value) => Math.abs(value % 1) > 0);
      if (!hasMeasure && !holds((text) => isNumberText(text, options.decimal))) return;
    }
  }
  const cause = ({ word }: Fault) =>
    `${name} is text, because ${quote(word)} is ${isLargeInteger(word) ? 'too long an integer for float64' : `not ${wanted}`}`;
  if (faults.length <= Math.max(1, pieces.length / 2)) {
    for (const fault of faults) warnAbout(fault.piece.cells.subject, call)('text-column', cause(fault));
  } else {
    const { ensemble, path } = faults[0].piece.cells.subject;
    const who = formatRanges(faults.flatMap(({ piece }) => piece.cells.subject.realization ?? []));
    warnAbout({ ensemble, path }, call)('text-column', `${cause(faults[0])} (realizations ${who} hold such text)`);
  }
}

/** A column that has words in it, as numbers, dates, booleans or text. */
function inferColumn(column: RawColumn): Column {
  const { name, kind, numbers, call } = column;
  const faults = readNumbers(column);
  const hasNumbers = hasNumber(numbers);
  if (!faults.length && hasNumbers) return toNumberColumn(column, false);
  if (faults.every(({ isAmbiguous }) => isAmbiguous)) {
    for (const { piece, word } of faults) {
      const message = `${name} stays text, because ${quote(word)} ${DOUBT}${adviseDecimal()}`;
      warnAbout(piece.cells.subject, call)('ambiguous-number', message);
    }
    // With no number to go by, NA and None may be names.
    const texts = readTexts(column);
    const hasText = texts.some((text) => text !== null && !isOverflowText(text));
    return hasText ? textColumn(name, texts) : toNumberColumn(column, false);
  }
  // Zones 1.1.10 and 1.2.10 are no dates.
  const times = hasNumbers || isHeadingOfNames(name) ? undefined : readDates(column);
  if (times) return dateColumn(name, times);
  const texts = readTexts(column);
  explainText(column, texts, faults, hasNumbers);
  if (kind === 'document' && texts.every((text) => text === null || text === 'true' || text === 'false')) {
    return { name, type: 'boolean', values: texts.map((text) => (text === null ? null : text === 'true')) };
  }
  return textColumn(name, texts);
}

/** Whether a column of names has one that would lose its spelling as a number, as `007` and `1.10` would. */
function mustKeepSpelling(column: RawColumn): boolean {
  const { name, pieces, kind } = column;
  if (kind === 'numbers' || kind === 'document') return false;
  if (pieces.some(({ cells, index }) => cells.hasQuotedName(index))) return true;
  if (!isHeadingOfNames(name)) return false;
  // A column that starts with a word such as Upper is text in any case.
  const first = pieces[0].cells.wordAt(pieces[0].index);
  if (first && !mayBeNumber(first) && !isAbsent(first, kind) && !isOverflowText(first)) return false;
  const texts = readTexts(column);
  if (!texts.some(remember((text) => text !== null && losesSpelling(text)))) return false;
  // pandas writes whole numbers as 1.0 and 2.0 in a file where one of them is missing, and as 1 and 2 in the others.
  const fits = (piece: ColumnPiece, form: RegExp) => rowsOf(texts, piece).every((text) => !text || form.test(text));
  return !pieces.every((piece) => fits(piece, /^-?(?:0|[1-9]\d*)$/) || fits(piece, /^-?(?:0|[1-9]\d*)\.0$/));
}

/** A column of the type that the user has declared, else of the one that its cells show. */
export function toTypedColumn(column: RawColumn, hasWords: boolean, declared: DeclaredType | undefined): Column {
  const { name, kind, numbers } = column;
  if (declared === 'text') return textColumn(name, readTexts(column, true));
  if (declared === 'date') return dateColumn(name, readDeclaredDates(column));
  if (declared === 'number') return toNumberColumn(column, true);
  if (mustKeepSpelling(column)) return textColumn(name, readTexts(column));
  if (!hasWords) return floatColumn(name, numbers);
  return kind === 'numbers' ? toNumberColumn(column, false) : inferColumn(column);
}
