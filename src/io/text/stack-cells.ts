// Gives each column of some files one type: numbers, dates or text.
import type { Call } from '../../base/call.js';
import { groupsOf } from '../../base/group.js';
import { checkLimit } from '../../base/limits.js';
import { hasWildcard } from '../../base/names.js';
import { indexOnce, remember } from '../../base/remember.js';
import { formatCount, formatRanges, suggest } from '../../base/wording.js';
import { checkChosenColumns, chooseColumns, matchNames, warnOfMissingColumns } from '../../table/choose-columns.js';
import { type Column, dateColumn, floatColumn, type Table, textColumn } from '../../table/column.js';
import { isDateText } from './dates.js';
import { NO_DATE, readDates } from './date-columns.js';
import { quote, warnAbout } from './messages.js';
import { losesSpelling } from './names.js';
import { DecimalMarks, NO_NUMBER, OVERFLOW, readOtherNumbers } from './number-columns.js';
import { isLargeInteger, isNumberText, isOverflowText } from './numbers.js';
import { checkTypes, type CsvReadOptions, type DeclaredType } from './options.js';
import { type Fault, type FileKind, isAbsent, positionsIn, type RawCells, RawColumn } from './raw-cells.js';

const SAMPLE_SIZE = 64;
/** Steps of this share of the rows never fall in with a pattern that repeats. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The subject of a diagnostic that is about no one realization. */
const aboutAll = ({ subject: { ensemble, path } }: RawCells) => ({ ensemble, path });
const hasNumber = (values: Float64Array) => values.some((value) => !Number.isNaN(value));

/** Whether a file has `"007"` in quotes in a column, while other numbers have none, so that its writer took it for a name. */
function hasQuotedName([cells, index]: [RawCells, number]): boolean {
  for (let cell = index; cells.quotesOnlyText && cell < cells.numRows * cells.width; cell += cells.width) {
    const isQuotedNumber = cells.quoteAt(cell) && !Number.isNaN(cells.numberAt(cell));
    if (isQuotedNumber && losesSpelling(cells.textAt(cell) ?? '')) return true;
  }
  return false;
}

/** Whether a column of names has one that would lose its spelling as a number, as `007` and `1.10` would. */
function mustKeepSpelling(column: RawColumn): boolean {
  if (column.stack.kind === 'document') return false;
  const files = [...column.files()];
  if (files.some(hasQuotedName)) return true;
  if (!column.holdsNames || !column.texts.some(remember((text) => losesSpelling(text ?? '')))) return false;
  // pandas writes whole numbers as 1.0 and 2.0 in a file where one of them is missing, and as 1 and 2 in the others.
  const fits = (cells: RawCells, form: RegExp) => column.textsOf(cells).every((text) => !text || form.test(text));
  return !files.every(([cells]) => fits(cells, /^-?(?:0|[1-9]\d*)$/) || fits(cells, /^-?(?:0|[1-9]\d*)\.0$/));
}

/** Whether at least half of a table column's values pass a test. A long column is sampled. */
function isMostly({ texts, stack }: RawColumn, test: (text: string) => boolean): boolean {
  const pick = (_: unknown, n: number) => texts[Math.floor(((n * GOLDEN_RATIO) % 1) * texts.length)];
  const sample = texts.length > SAMPLE_SIZE ? Array.from({ length: SAMPLE_SIZE }, pick) : texts;
  const values = sample.filter((text) => text !== null).filter((text) => !isAbsent(text, 'table'));
  return stack.kind === 'table' && values.length > 0 && 2 * values.filter(test).length >= values.length;
}

/** Tells, for each file and cause, that some cells are missing, or that they keep the column from having a type. */
function warnOfFaults({ name, stack }: RawColumn, faults: readonly Fault[], outcome: 'missing' | 'text'): void {
  for (const alike of groupsOf(faults, ({ cells, refusal }) => `${cells.firstRow} ${refusal[1]}`)) {
    const [{ cells, word, refusal }] = alike;
    const missing = alike.length > 1 ? `has ${formatCount(alike.length)} missing values` : 'has a missing value';
    const message = `${name} ${outcome === 'text' ? 'stays text' : missing}, because ${quote(word)} ${refusal[1]}`;
    warnAbout(cells.subject, stack.call)(refusal[0], message);
  }
}

/** Tells which files hold a word that has turned a column of numbers or dates to text. Most of them get one diagnostic. */
function warnOfStrays(column: RawColumn, strays: readonly Fault[]): void {
  const isCommon = strays.length > Math.max(1, [...column.files()].length / 2);
  const who = formatRanges(strays.flatMap(({ cells }) => cells.subject.realization ?? []));
  for (const { cells, word, refusal } of isCommon ? strays.slice(0, 1) : strays) {
    const cause = `${quote(word)} ${isLargeInteger(word) ? 'is too long an integer for float64' : refusal[1]}`;
    const message = `${column.name} is text, because ${cause}${isCommon ? ` (realizations ${who} hold such text)` : ''}`;
    warnAbout(isCommon ? aboutAll(cells) : cells.subject, column.stack.call)('text-column', message);
  }
}

/** A column that is meant to hold dates. It stays text if one of them is none, or is in doubt. */
function toDateColumn(column: RawColumn): Column {
  const faults = readDates(column, false);
  if (!faults.length) return dateColumn(column.name, column.values);
  const strays = faults.filter(({ refusal }) => refusal === NO_DATE);
  if (strays.length) warnOfStrays(column, strays);
  else warnOfFaults(column, faults, 'text');
  return textColumn(column.name, column.texts);
}

/** A column with words that are no numbers, of which `words` has each file's first. One that is plainly text needs no telling. */
function toWordColumn(column: RawColumn, words: readonly Fault[]): Column {
  const { name, values, texts } = column;
  const { kind, options } = column.stack;
  if (kind === 'document' && texts.every((text) => text === null || text === 'true' || text === 'false')) {
    return { name, type: 'boolean', values: texts.map((text) => (text === null ? null : text === 'true')) };
  }
  const wordy = new Set(words.map(({ cells }) => cells));
  const hasOnlyNumbers = (cells: RawCells) =>
    !wordy.has(cells) && hasNumber(values.subarray(cells.firstRow, cells.firstRow + cells.numRows));
  let isOfNumbers = column.stack.files.some(hasOnlyNumbers);
  // Zones 1.1.10 and 1.2.10 are no dates.
  if (!isOfNumbers && !column.holdsNames) {
    if (words.some(({ word }) => isDateText(word)) || isMostly(column, isDateText)) return toDateColumn(column);
    const hasMeasure = values.some((value) => Math.abs(value % 1) > 0);
    isOfNumbers = hasMeasure || isMostly(column, (text) => isNumberText(text, options.decimal));
  }
  if (isOfNumbers && !mustKeepSpelling(column)) warnOfStrays(column, words);
  return textColumn(name, texts);
}

/** A column of the type that the user has declared, else of the one that its cells show. */
function toTypedColumn(column: RawColumn, declared: DeclaredType | undefined, marks: DecimalMarks): Column {
  const { name, values } = column;
  if (declared === 'text') return textColumn(name, column.readTexts(true));
  if (declared === 'date') {
    warnOfFaults(column, readDates(column, true), 'missing');
    return dateColumn(name, values);
  }
  if (column.isPlain) return floatColumn(name, values);
  const faults = readOtherNumbers(column, marks, declared === 'number');
  if (!declared && column.stack.kind !== 'numbers') {
    const words = faults.filter(({ refusal }) => refusal === NO_NUMBER);
    if (words.length) return toWordColumn(column, words);
    if (mustKeepSpelling(column)) return textColumn(name, column.texts);
    const doubts = faults.filter(({ refusal }) => refusal !== OVERFLOW);
    warnOfFaults(column, doubts, 'text');
    // With no number to go by, NA and None may be names.
    const hasNames = !hasNumber(values) && column.texts.some((text) => text !== null && !isOverflowText(text));
    if (doubts.length || hasNames) return textColumn(name, column.texts);
  }
  warnOfFaults(column, faults, 'missing');
  return floatColumn(name, values);
}

/** The type that `types` gives each of `names`. A name wins over a wildcard, and an entry that fits none is reported. */
function findDeclaredTypes(names: readonly string[], { types = {} }: CsvReadOptions, file: RawCells, call: Call) {
  const declared = new Map<string, DeclaredType>();
  const warn = warnAbout(aboutAll(file), call);
  for (const [pattern, type] of Object.entries(types)) {
    let matches = matchNames(pattern, names);
    if (!matches.length && !hasWildcard(pattern)) matches = names.filter((name) => name.endsWith(`:${pattern}`));
    for (const name of matches) if (name === pattern || !declared.has(name)) declared.set(name, type);
    if (matches.length) continue;
    warn('unknown-column', `a type is given for "${pattern}", which is no column.${suggest(pattern, names)}`);
  }
  return declared;
}

/**
 * The cells of some files, one below the other. Columns are matched by name, stand in the order in which
 * they first appear, and get their type from all the files together. Files that lack a column are named.
 */
export function stackCells(files: readonly RawCells[], kind: FileKind, options: CsvReadOptions, call: Call): Table {
  checkTypes(options);
  if (!files.length) return { columns: [], numRows: 0 };
  // Files with the same header mostly share one list of names.
  const headers = new Set(files.map(({ names }) => names));
  const present = [...new Set([...headers].flat())];
  checkChosenColumns(present, options, files[0].subject, call);
  const names = chooseColumns(present, options);
  const declared = findDeclaredTypes(present, options, files[0], call);
  let numRows = 0;
  for (const cells of files) {
    cells.firstRow = numRows;
    numRows += cells.numRows;
  }
  checkLimit('resultBytes', 8 * numRows * names.length, 'The size of the table in bytes');

  // A file with nothing in it has a diagnostic of its own.
  const filled = files.filter((cells) => cells.numRows && cells.names.length);
  const chosenIn = indexOnce((header: readonly string[]) => names.filter((name) => positionsIn(header).has(name)));
  const holders = filled.map((cells) => ({ subject: cells.subject, names: chosenIn(cells.names) }));
  warnOfMissingColumns(holders, 'realizations', call);

  const stack = { files, numRows, kind, options, call };
  const marks = new DecimalMarks(stack);
  const raw = new Map(names.map((name) => [name, new RawColumn(name, stack)]));
  const columnsIn = indexOnce((header: readonly string[]) => header.map((name) => raw.get(name)));
  // File by file, since each then stays in the processor's cache.
  for (const cells of files) {
    const mark = marks.of(cells);
    columnsIn(cells.names).forEach((column, index) => column?.readPlainNumbers(cells, index, mark));
  }
  const columns = Array.from(raw, ([name, column]) => toTypedColumn(column, declared.get(name), marks));
  return { columns, numRows };
}
