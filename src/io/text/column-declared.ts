import type { Call, Subject } from '../../base/call.js';
import { adviseDateOrder, adviseDecimal } from './advice.js';
import { hasWildcard } from '../../base/names.js';
import { remember } from '../../base/remember.js';
import { formatCount, suggest } from '../../base/wording.js';
import { matchNames } from '../../table/choose-columns.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../../table/column.js';
import { inStretches, type Pausable } from '../tables/steps.js';
import { type DateOrder, OrderProof } from './column-dates.js';
import { readWordAsNumber, sharedProof } from './column-numbers.js';
import { type ColumnPiece, everyWord, isAbsent, type TableContext } from './column-parts.js';
import { readTexts } from './column-texts.js';
import { isDateText, parseClearDate, parseDate } from './dates.js';
import { quote, warnAbout } from './messages.js';
import type { DeclaredType, TypedTextOptions } from './options.js';

/** The type that `types` gives each of `names`. A name wins over a wildcard, and an entry that fits none is reported. */
export function findDeclaredTypes(
  names: readonly string[],
  { types = {} }: TypedTextOptions,
  { ensemble, path }: Subject,
  call: Call,
): Map<string, DeclaredType> {
  const declared = new Map<string, DeclaredType>();
  for (const [pattern, type] of Object.entries(types)) {
    let matches = matchNames(pattern, names);
    if (!matches.length && !hasWildcard(pattern)) matches = names.filter((name) => name.endsWith(`:${pattern}`));
    for (const name of matches) if (name === pattern || !declared.has(name)) declared.set(name, type);
    if (matches.length) continue;
    const cause = `a type is given for "${pattern}", which is no column.${suggest(pattern, names)}`;
    call.warn({ ensemble, path }, 'unknown-column', `${path}: ${cause}`);
  }
  return declared;
}

/** Tells of the cells in one file that are not of the column's type. `cause` is about the first. */
function warnOfRefused(name: string, refused: string[], cause: string, code: string, piece: ColumnPiece, call: Call) {
  const count = refused.length > 1 ? `${formatCount(refused.length)} missing values` : 'a missing value';
  warnAbout(piece.sheet.subject, call)(code, `${name} has ${count}, because ${quote(refused[0])} ${cause}`);
}

function* toNumbers(
  name: string,
  values: Float64Array,
  pieces: ColumnPiece[],
  context: TableContext,
): Pausable<Column> {
  // What is declared a number may group its digits as in a table, and be rounded as in a file of numbers.
  const asTable = { ...context, kind: 'table' as const };
  const asNumbers = { ...context, kind: 'numbers' as const };
  const shared = sharedProof(pieces, context);
  for (const piece of pieces) {
    const { sheet } = piece;
    const [texts, ambiguous]: string[][] = [[], []];
    yield* everyWord(piece, (word, row) => {
      let value = readWordAsNumber(word, sheet, shared, asTable);
      if (value === 'text') value = readWordAsNumber(word, sheet, shared, asNumbers);
      if (typeof value === 'number') values[row] = value;
      else (value === 'text' ? texts : ambiguous).push(sheet.words.texts[word]);
      return true;
    });
    if (texts.length) warnOfRefused(name, texts, 'is not a number', 'not-a-number', piece, context.call);
    const doubt = `may be a decimal number, or grouped digits or a list${adviseDecimal()}`;
    if (ambiguous.length) warnOfRefused(name, ambiguous, doubt, 'ambiguous-number', piece, context.call);
  }
  return floatColumn(name, values);
}

/** Also reads the dates that could be numbers: `20200703`, and `2020-07` and `2020` as their first days. */
function parseDeclaredDate(text: string, order: DateOrder | undefined): number {
  const compact = /^(\d{4})(?:(\d\d)(\d\d)|[-/](\d\d?))?$/.exec(text) as (string | undefined)[] | null;
  if (compact) return parseDate(`${compact[1]}-${compact[2] ?? compact[4] ?? 1}-${compact[3] ?? 1}`, 'dmy');
  return order ? parseDate(text, order) : parseClearDate(text);
}

/** The order of day and month that the cells agree on, if they show one. */
function* findOrder(cells: readonly (string | null)[]): Pausable<DateOrder | undefined> {
  const proof = new OrderProof();
  const take = remember((text: string) => proof.add(text));
  yield* inStretches(cells.length, (from, to) => {
    for (const text of cells.slice(from, to)) if (text !== null) take(text);
  });
  return proof.order === 'both' ? undefined : proof.order;
}

function* toDates(name: string, pieces: ColumnPiece[], context: TableContext): Pausable<Column> {
  const cells = yield* readTexts(pieces, context);
  const order = context.options.dateOrder ?? (yield* findOrder(cells));
  const timeOf = remember((text: string) => parseDeclaredDate(text, order));
  const times = new Float64Array(cells.length).fill(NaN);
  for (const piece of pieces) {
    const refused: string[] = [];
    const readRows = (from: number, to: number) => {
      for (let row = piece.row + from; row < piece.row + to; row++) {
        const text = cells[row];
        if (text === null) continue;
        times[row] = timeOf(text);
        if (Number.isNaN(times[row]) && !isAbsent(text, 'table')) refused.push(text);
      }
    };
    yield* inStretches(piece.sheet.numRows, readRows, piece.row);
    if (!refused.length) continue;
    if (!order && isDateText(refused[0])) {
      const doubt = `may have the day or the month first${adviseDateOrder()}`;
      warnOfRefused(name, refused, doubt, 'ambiguous-date', piece, context.call);
    } else warnOfRefused(name, refused, 'is not a date', 'bad-date', piece, context.call);
  }
  return dateColumn(name, times);
}

/** A column of the type that the user gave. `values` holds its plain numbers. */
export function* toDeclaredColumn(
  name: string,
  type: DeclaredType,
  values: Float64Array,
  pieces: ColumnPiece[],
  context: TableContext,
): Pausable<Column> {
  if (type === 'text') return textColumn(name, yield* readTexts(pieces, context, true));
  return yield* type === 'number' ? toNumbers(name, values, pieces, context) : toDates(name, pieces, context);
}
