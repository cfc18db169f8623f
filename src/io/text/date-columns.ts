import { remember } from '../../base/remember.js';
import { adviseOn, spell } from '../../base/spelling.js';
import { isDateText, parseClearDate, parseDate, parseInBothOrders } from './dates.js';
import { adviseDateOrder, quote, warnAbout } from './messages.js';
import { type ColumnPiece, everyWord, isAbsent, type RawColumn, readTexts, warnOfRefused } from './raw-column.js';

/** Whether the day or the month comes first. It is `both` where dates contradict each other. */
type DateOrder = 'dmy' | 'mdy' | 'both' | undefined;

/** The order in which alone a word is a date. */
function orderOfWord(word: string): 'dmy' | 'mdy' | 'either' | 'none' {
  const [fitsDayFirst, fitsMonthFirst] = parseInBothOrders(word).map((time) => !Number.isNaN(time));
  if (fitsDayFirst) return fitsMonthFirst ? 'either' : 'dmy';
  return fitsMonthFirst ? 'mdy' : 'none';
}

/** The order that the words of some pieces show. */
function findOrder(pieces: readonly ColumnPiece[], orderOf: typeof orderOfWord): DateOrder {
  const shows = (order: DateOrder) => pieces.some((piece) => !everyWord(piece, (word) => orderOf(word) !== order));
  if (shows('dmy')) return shows('mdy') ? 'both' : 'dmy';
  return shows('mdy') ? 'mdy' : undefined;
}

/** The time of a date in a file whose dates have `order`, or why it is in doubt. */
function readDate(text: string, order: DateOrder, given: DateOrder): number | string {
  if (!given && !/\d{4}/.test(text.split(':')[0])) {
    return `has a year of two digits${adviseOn('dateOrder', (option) => `; set ${option} to read it in 1969-2068`)}`;
  }
  const mixed = 'is among dates with the day first and the month first';
  if (order === 'both') {
    const [dayFirst, monthFirst] = parseInBothOrders(text);
    return dayFirst === monthFirst ? dayFirst : mixed;
  }
  const time = order ? parseDate(text, order) : parseClearDate(text);
  if (!Number.isNaN(time)) return time;
  if (given) return `is no date with ${spell('dateOrder')} '${given}'`;
  return order ? mixed : `may have the day or the month first${adviseDateOrder()}`;
}

/** A column of words as times, if they are all dates and it is clear which. */
export function readDates(column: RawColumn): Float64Array | undefined {
  const { name, pieces, kind, options, call } = column;
  const orderOf = remember(orderOfWord);
  const isDate = (word: string) => orderOf(word) !== 'none' || isAbsent(word, kind);
  if (!pieces.every((piece) => everyWord(piece, isDate))) return undefined;
  const readerOf = (order: DateOrder) =>
    remember((word: string) => (isAbsent(word, kind) ? NaN : readDate(word, order, options.dateOrder)));
  const order = options.dateOrder ?? findOrder(pieces, orderOf);
  const sharedReader = readerOf(order);
  const times = new Float64Array(column.numbers.length).fill(NaN);
  const unclear = pieces.filter((piece) => {
    // Where the files disagree, each may still be clear in itself.
    const read = order === 'both' ? readerOf(findOrder([piece], orderOf)) : sharedReader;
    return !everyWord(piece, (word, row) => {
      const time = read(word);
      if (typeof time === 'number') times[row] = time;
      else warnAbout(piece.cells.subject, call)('ambiguous-date', `${name} stays text, because ${quote(word)} ${time}`);
      return typeof time === 'number';
    });
  });
  return unclear.length ? undefined : times;
}

/** Also reads the dates that could be numbers: `20200703`, and `2020-07` and `2020` as their first days. */
function parseDeclaredDate(text: string, order: DateOrder): number {
  const compact = /^(\d{4})(?:(\d\d)(\d\d)|[-/](\d\d?))?$/.exec(text) as (string | undefined)[] | null;
  if (compact) return parseDate(`${compact[1]}-${compact[2] ?? compact[4] ?? 1}-${compact[3] ?? 1}`, 'dmy');
  return order && order !== 'both' ? parseDate(text, order) : parseClearDate(text);
}

/** The times of a column that the user has declared to hold dates. */
export function readDeclaredDates(column: RawColumn): Float64Array {
  const texts = readTexts(column);
  const order = column.options.dateOrder ?? findOrder(column.pieces, remember(orderOfWord));
  const timeOf = remember((text: string) => parseDeclaredDate(text, order));
  const times = Float64Array.from(texts, (text) => timeOf(text ?? ''));
  for (const piece of column.pieces) {
    const refused = texts
      .slice(piece.row, piece.row + piece.cells.numRows)
      .filter((text): text is string => text !== null && Number.isNaN(timeOf(text)) && !isAbsent(text, 'table'));
    if (order !== 'dmy' && order !== 'mdy' && isDateText(refused[0] ?? '')) {
      warnOfRefused(
        column,
        piece,
        refused,
        'ambiguous-date',
        `may have the day or the month first${adviseDateOrder()}`,
      );
    } else warnOfRefused(column, piece, refused, 'bad-date', 'is not a date');
  }
  return times;
}
