import { remember } from '../../base/remember.js';
import { adviseOn, formatOption } from '../../base/command-names.js';
import { type DateOrder, isDateText, parseClearDate, parseDate, parseInBothOrders } from './dates.js';
import { type Fault, isAbsent, type RawCells, type RawColumn, type Refusal } from './raw-cells.js';

export const NO_DATE: Refusal = ['bad-date', 'is not a date'];

/** The order that some dates show. It is `both` where they contradict each other. */
type ShownOrder = DateOrder | 'both' | null;

/** The order of those texts that are dates in only one. */
function findOrder(texts: readonly (string | null)[]): ShownOrder {
  const orders = new Set<DateOrder>();
  const parse = remember(parseInBothOrders);
  for (const text of texts) {
    const [dayFirst, monthFirst] = parse(text ?? '');
    if (Number.isNaN(dayFirst) !== Number.isNaN(monthFirst)) orders.add(Number.isNaN(monthFirst) ? 'dmy' : 'mdy');
  }
  return orders.size > 1 ? 'both' : ([...orders][0] ?? null);
}

/** A declared date may also look like a number: `20200703`, or `2020-07` and `2020` for their first days. */
function spellOut(text: string): string {
  const compact = /^(\d{4})(?:(\d\d)(\d\d)|[-/](\d\d?))?$/.exec(text) as (string | undefined)[] | null;
  return compact ? `${compact[1]}-${compact[2] ?? compact[4] ?? 1}-${compact[3] ?? 1}` : text;
}

function doubt(cause: string, advice: string): Refusal {
  return ['ambiguous-date', cause + adviseOn('dateOrder', (option) => `; set ${option} to ${advice}`)];
}

/** The time of a date in a file that has shown `order`, or why it has none. With `isGiven`, that order is the user's. */
function readDate(text: string, order: ShownOrder, isGiven: boolean, isDeclared: boolean): number | Refusal {
  const time = order && order !== 'both' ? parseDate(text, order) : parseClearDate(text);
  if (Number.isNaN(time) && ((isGiven && isDeclared) || !isDateText(text))) return NO_DATE;
  if (!isDeclared && !isGiven && !/\d{4}/.test(text.split(':')[0]))
    return doubt('has a year of two digits', 'read it in 1969-2068');
  if (!isDeclared && order === 'both' && new Set(parseInBothOrders(text)).size > 1) {
    return ['ambiguous-date', 'is among dates with the day first and the month first'];
  }
  if (!Number.isNaN(time)) return time;
  if (isGiven) return ['ambiguous-date', `is no date with ${formatOption('dateOrder')} '${order}'`];
  return doubt('may have the day or the month first', "'dmy' or 'mdy'");
}

/** Reads a column as times. If it may be text, each file is read only up to its first word that is no date. */
export function readDates(column: RawColumn, isDeclared: boolean): Fault[] {
  const { kind, options } = column.stack;
  const readWord = (word: string, order: ShownOrder) => {
    if (isAbsent(word, isDeclared ? 'table' : kind)) return NaN;
    return readDate(isDeclared ? spellOut(word) : word, order, options.dateOrder !== undefined, isDeclared);
  };
  const readerFor = remember((order: ShownOrder) => remember((word: string) => readWord(word, order)));
  const shared = options.dateOrder ?? findOrder(column.texts);
  // Where the files disagree, each may still be clear in itself.
  const orderIn = (cells: RawCells) => (shared === 'both' && !isDeclared ? findOrder(column.textsOf(cells)) : shared);
  column.values.fill(NaN);
  return column.readWords((cells) => readerFor(orderIn(cells)), isDeclared ? undefined : NO_DATE);
}
