import { adviseOn, spell } from '../../base/spelling.js';
import type { Pausable } from '../tables/steps.js';
import { type ColumnPiece, everyWord, isAbsent, type TableContext } from './column-parts.js';
import { adviseDateOrder } from './advice.js';
import { parseClearDate, parseDate, parseInBothOrders } from './dates.js';
import { quote, warnAbout } from './messages.js';

export type DateOrder = 'dmy' | 'mdy';

/** Gathers what some dates prove about the order of day and month. */
export class OrderProof {
  #dayFirst = false;
  #monthFirst = false;

  /** Takes a text into account, and tells whether it is a date in either order. */
  add(text: string): boolean {
    const [fitsDayFirst, fitsMonthFirst] = parseInBothOrders(text).map((time) => !Number.isNaN(time));
    this.#dayFirst ||= fitsDayFirst && !fitsMonthFirst;
    this.#monthFirst ||= fitsMonthFirst && !fitsDayFirst;
    return fitsDayFirst || fitsMonthFirst;
  }

  /** `both` if the dates contradict each other. */
  get order(): DateOrder | 'both' | undefined {
    if (this.#dayFirst) return this.#monthFirst ? 'both' : 'dmy';
    return this.#monthFirst ? 'mdy' : undefined;
  }
}

/** What the words in some pieces prove. Undefined as soon as one is neither a date nor a missing value. */
function* proveOrder(parts: ColumnPiece[], { kind }: TableContext): Pausable<OrderProof | undefined> {
  const { texts } = parts[0].sheet.words;
  const proof = new OrderProof();
  const seen = new Uint8Array(texts.length);
  const take = (word: number) => {
    if (seen[word]) return true;
    seen[word] = 1;
    return isAbsent(texts[word], kind) || proof.add(texts[word]);
  };
  for (const part of parts) if (!(yield* everyWord(part, take))) return undefined;
  return proof;
}

/** The time of a date in a file whose dates have `order`, or why it is in doubt. */
function readDate(text: string, order: OrderProof['order'], given: DateOrder | undefined): number | string {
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

/** Gives `readDate` for a word, and NaN for a missing value. The times are kept, since an ensemble repeats its dates. */
function dateReader(texts: readonly string[], order: OrderProof['order'], { kind, options }: TableContext) {
  const isKnown = new Uint8Array(texts.length);
  const times = new Float64Array(texts.length);
  return (word: number): number | string => {
    if (isKnown[word]) return times[word];
    const time = isAbsent(texts[word], kind) ? NaN : readDate(texts[word], order, options.dateOrder);
    if (typeof time === 'string') return time;
    isKnown[word] = 1;
    times[word] = time;
    return time;
  };
}

/** The column as times, if all that it holds are dates and it is clear which. */
export function* readDates(
  name: string,
  parts: ColumnPiece[],
  context: TableContext,
): Pausable<Float64Array | undefined> {
  const proof = yield* proveOrder(parts, context);
  if (!proof) return undefined;
  const { texts } = parts[0].sheet.words;
  const shared = context.options.dateOrder ?? proof.order;
  const sharedReader = dateReader(texts, shared, context);
  const times = new Float64Array(context.numRows).fill(NaN);
  let isClear = true;
  for (const part of parts) {
    // Where the files disagree, each may still be clear in itself.
    const read =
      shared === 'both' ? dateReader(texts, (yield* proveOrder([part], context))?.order, context) : sharedReader;
    const isRead = yield* everyWord(part, (word, row) => {
      const time = read(word);
      if (typeof time === 'number') {
        times[row] = time;
        return true;
      }
      const warn = warnAbout(part.sheet.subject, context.call);
      warn('ambiguous-date', `${name} stays text, because ${quote(texts[word])} ${time}`);
      return false;
    });
    isClear &&= isRead;
  }
  return isClear ? times : undefined;
}
