import { adviseOn, spell } from '../../base/spelling.js';
import { type ColumnPiece, everyWord, isAbsent, type TableContext } from './column-parts.js';
import { adviseDateOrder } from './advice.js';
import { isDateText, parseClearDate, parseDate } from './dates.js';
import { quote, warnAbout } from './messages.js';

export type DateOrder = 'dmy' | 'mdy';

/** The order of day and month that some dates prove, `both` if they contradict each other. */
export function provenOrder(dates: readonly string[]): DateOrder | 'both' | undefined {
  const fits = (text: string, order: DateOrder) => !Number.isNaN(parseDate(text, order));
  const dayFirst = dates.some((text) => !fits(text, 'mdy') && fits(text, 'dmy'));
  const monthFirst = dates.some((text) => !fits(text, 'dmy') && fits(text, 'mdy'));
  if (dayFirst) return monthFirst ? 'both' : 'dmy';
  return monthFirst ? 'mdy' : undefined;
}

/** The distinct words in some pieces, less those for a missing value. Undefined as soon as one is no date. */
function findDates(parts: ColumnPiece[], { kind }: TableContext): string[] | undefined {
  const { texts } = parts[0].sheet.words;
  const seen = new Set<number>();
  const dates: string[] = [];
  const take = (word: number) => {
    if (seen.has(word)) return true;
    seen.add(word);
    if (isAbsent(texts[word], kind)) return true;
    dates.push(texts[word]);
    return isDateText(texts[word]);
  };
  return parts.every((part) => everyWord(part, take)) ? dates : undefined;
}

/** The time of a date in a file whose dates have `order`, or why it is in doubt. */
function readDate(text: string, order: DateOrder | 'both' | undefined, given: DateOrder | undefined): number | string {
  if (!given && !/\d{4}/.test(text.split(':')[0])) {
    return `has a year of two digits${adviseOn('dateOrder', (option) => `; set ${option} to read it in 1969-2068`)}`;
  }
  const mixed = 'is among dates with the day first and the month first';
  if (order === 'both') return parseDate(text, 'dmy') === parseDate(text, 'mdy') ? parseDate(text, 'dmy') : mixed;
  const time = order ? parseDate(text, order) : parseClearDate(text);
  if (!Number.isNaN(time)) return time;
  if (given) return `is no date with ${spell('dateOrder')} '${given}'`;
  return order ? mixed : `may have the day or the month first${adviseDateOrder()}`;
}

/** The column as times, if all that it holds are dates and it is clear which. */
export function readDates(name: string, parts: ColumnPiece[], context: TableContext): Float64Array | undefined {
  const dates = findDates(parts, context);
  if (!dates) return undefined;
  const { texts } = parts[0].sheet.words;
  const given = context.options.dateOrder;
  const shared = given ?? provenOrder(dates);
  const times = new Float64Array(context.numRows).fill(NaN);
  const known = new Map<number, number | string>();
  let isClear = true;
  for (const part of parts) {
    // Where the files disagree, each may still be clear in itself.
    const order = shared === 'both' ? provenOrder(findDates([part], context) ?? []) : shared;
    if (shared === 'both') known.clear();
    const isRead = everyWord(part, (word, row) => {
      const text = texts[word];
      const time = known.get(word) ?? (isAbsent(text, context.kind) ? NaN : readDate(text, order, given));
      known.set(word, time);
      if (typeof time === 'number') {
        times[row] = time;
        return true;
      }
      const warn = warnAbout(part.sheet.subject, context.call);
      warn('ambiguous-date', `${name} stays text, because ${quote(text)} ${time}`);
      return false;
    });
    isClear &&= isRead;
  }
  return isClear ? times : undefined;
}
