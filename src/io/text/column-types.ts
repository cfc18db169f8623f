import { formatRanges } from '../../base/wording.js';
import { adviseDecimal } from './advice.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../../table/column.js';
import type { Pausable } from '../tables/steps.js';
import { readDates } from './column-dates.js';
import { type Fault, readNumbers } from './column-numbers.js';
import { type TableContext, everyWord, isAbsent, type ColumnPiece } from './column-parts.js';
import { isMostly, sampleOf } from './column-sample.js';
import { readTexts } from './column-texts.js';
import { isDateText } from './dates.js';
import { isListLike } from './decimal-marks.js';
import { quote, warnAbout } from './messages.js';
import { isHeadingOfNames } from './names.js';
import { isLargeInteger, isNumberText } from './numbers.js';
import type { Words } from './words.js';

function hasNumber(values: Float64Array, from = 0, count = values.length): boolean {
  for (let row = from; row < from + count; row++) if (values[row] === values[row]) return true;
  return false;
}

/** For each file that has one, a word or a number that is not a date. */
function* findNonDates(values: Float64Array, parts: ColumnPiece[], { kind }: TableContext): Pausable<Fault[]> {
  const { texts } = parts[0].sheet.words;
  const faults: Fault[] = [];
  for (const part of parts) {
    let text = '';
    const dated = yield* everyWord(part, (word) => {
      text = texts[word];
      return isAbsent(text, kind) || isDateText(text);
    });
    if (dated) {
      const row = values.subarray(part.row, part.row + part.sheet.numRows).findIndex((value) => !Number.isNaN(value));
      if (row < 0) continue;
      text = part.sheet.textAt(part.first + row * part.step);
    }
    faults.push({ part, text, ambiguous: false });
  }
  return faults;
}

/** Tells which files turned a column to text. A column that is text in all of them needs no telling. */
function* explainText(
  name: string,
  values: Float64Array,
  parts: ColumnPiece[],
  faults: Fault[],
  context: TableContext,
): Pausable<void> {
  const faulty = new Set(faults.map(({ part }) => part));
  let wanted = 'a number';
  let expected = parts.some((part) => !faulty.has(part) && hasNumber(values, part.row, part.sheet.numRows));
  // A file is read no further than its first fault, which may come before any date or number.
  const sample = context.kind === 'table' && !isHeadingOfNames(name) ? sampleOf(parts) : [];
  const hasDates = () => faults.some(({ text }) => isDateText(text)) || isMostly(sample, isDateText);
  if (!expected && !isHeadingOfNames(name) && hasDates()) {
    wanted = 'a date';
    faults = yield* findNonDates(values, parts, context);
    expected = true;
  }
  // One word above a run of numbers is a unit, or the real header below a title.
  const isHeaded = ({ row, sheet }: ColumnPiece) =>
    sheet.numRows > 2 &&
    values.subarray(row, row + sheet.numRows).every((value, n) => Number.isNaN(value) === (n === 0));
  expected ||= faults.some(({ part }) => isHeaded(part));
  // Whole numbers among names are names too, but measurements are not.
  expected ||= !isHeadingOfNames(name) && hasNumber(values) && values.some((value) => Math.abs(value % 1) > 0);
  expected ||= isMostly(sample, (text) => text.includes(',') && isNumberText(text, context.options.decimal));
  if (!expected) return;
  const cause = ({ text }: Fault) =>
    `${name} is text, because ${quote(text)} is ${isLargeInteger(text) ? 'too long an integer for float64' : `not ${wanted}`}`;
  if (faults.length <= 1 || faults.length <= parts.length / 2) {
    for (const fault of faults) warnAbout(fault.part.sheet.subject, context.call)('text-column', cause(fault));
  } else {
    const { ensemble, path } = faults[0].part.sheet.subject;
    const who = formatRanges(faults.flatMap(({ part }) => part.sheet.subject.realization ?? []));
    context.call.warn(
      { ensemble, path },
      'text-column',
      `${path}: ${cause(faults[0])} (realizations ${who} hold such text)`,
    );
  }
}

/**
 * A table's other rows prove its commas to be decimal, but one `KEY 10,20` line does not. In ERT's own files nothing
 * does, since a comma there comes from the text of a design matrix.
 */
function explainLists(
  name: string,
  values: Float64Array,
  parts: ColumnPiece[],
  { call, marks, options }: TableContext,
): void {
  if (options.decimal) return;
  for (const part of parts.filter(({ sheet }) => sheet.keyed)) {
    const text = part.sheet.textAt(part.first);
    const isDoubtful = part.sheet.isErts ? text.includes(',') : marks.mayBeLists && isListLike(text);
    if (!isDoubtful) continue;
    const cause = `${quote(text)} is read as ${values[part.row]}, but may be a list${adviseDecimal()}`;
    warnAbout(part.sheet.subject, call)('ambiguous-number', `${name}: ${cause}`);
  }
}

/**
 * Whether a table's words are few, and none can be a number, a date or a missing value. A column of words alone is then
 * text, with nothing to explain.
 */
export function areAllNames(words: Words, { kind, numRows, marks }: TableContext): boolean {
  const isName = (text: string, word: number) =>
    marks.readings(words, word).every(Number.isNaN) && !isAbsent(text, kind) && !isDateText(text);
  return (kind === 'table' || kind === 'pairs') && words.texts.length < numRows / 100 && words.texts.every(isName);
}

/** A column that has words in it, as numbers, dates, booleans or text. `values` holds its plain numbers. */
export function* toTypedColumn(
  name: string,
  values: Float64Array,
  parts: ColumnPiece[],
  context: TableContext,
): Pausable<Column> {
  const faults = yield* readNumbers(values, parts, context);
  const hasNumbers = hasNumber(values);
  if (faults.every(({ ambiguous }) => ambiguous)) {
    const outcome = context.kind === 'numbers' ? 'has missing values' : 'stays text';
    for (const { part, text } of faults) {
      const cause = `${quote(text)} may be a decimal number, or grouped digits or a list${adviseDecimal()}`;
      warnAbout(part.sheet.subject, context.call)('ambiguous-number', `${name} ${outcome}, because ${cause}`);
    }
    // With no number to go by, NA and None may be names.
    const numeric = context.kind === 'numbers' || (!faults.length && hasNumbers);
    if (numeric) explainLists(name, values, parts, context);
    const texts = numeric ? [] : yield* readTexts(parts, context);
    return texts.some((text) => text !== null) ? textColumn(name, texts) : floatColumn(name, values);
  }
  // Zones 1.1.10 and 1.2.10 are no dates.
  const times = hasNumbers || isHeadingOfNames(name) ? undefined : yield* readDates(name, parts, context);
  if (times) return dateColumn(name, times);
  yield* explainText(name, values, parts, faults, context);
  const texts = yield* readTexts(parts, context);
  if (context.kind === 'document' && texts.every((text) => text === null || text === 'true' || text === 'false')) {
    return { name, type: 'boolean', values: texts.map((text) => (text === null ? null : text === 'true')) };
  }
  return textColumn(name, texts);
}
