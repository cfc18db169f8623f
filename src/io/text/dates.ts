import { calendarDay, parseIsoDate } from '../../base/dates.js';

/** Whether the day or the month comes first. */
export type DateOrder = 'dmy' | 'mdy';

/** English, Eclipse's JLY, and the Scandinavian spellings. */
const MONTHS = [
  /^jan(uary?)?$/,
  /^feb(ruary?)?$/,
  /^mar(ch|s)?$/,
  /^apr(il)?$/,
  /^ma[yij]$/,
  /^jun[ei]?$/,
  /^(jul[yi]?|jly)$/,
  /^aug(ust)?$/,
  /^sep(t|tember)?$/,
  /^o[ck]t(ober)?$/,
  /^nov(ember)?$/,
  /^de[cs](ember)?$/,
];
const CLOCK =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([ap])m)?(?: ?(?:utc|gmt|(z|[-+]\d\d(?::?\d\d)?)))?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?|[a-z]+)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?'?([a-z]+)[.']?,?[- /]?(\d{4}|\d\d)$/;
const NAME_DAY = /^([a-z]+)\.?[- /](\d\d?)(?:st|nd|rd|th)?,?[- /](\d{4})$/;

function toDay(year: string, month: string, day: string): number {
  const full = year.length > 2 ? +year : +year + (+year < 69 ? 2000 : 1900);
  return calendarDay(full, +month || MONTHS.findIndex((name) => name.test(month)) + 1, +day);
}

/** The times that text stands for with the day first, and with the month first. NaN where it is no date. */
type BothOrders = [dayFirst: number, monthFirst: number];

const inEitherOrder = (time: number): BothOrders => [time, time];

function parseDay(text: string): BothOrders {
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return inEitherOrder(toDay(yearFirst[1], yearFirst[3], yearFirst[4]));
  const dayName = DAY_NAME.exec(text);
  if (dayName) return inEitherOrder(toDay(dayName[3], dayName[2], dayName[1]));
  const nameDay = NAME_DAY.exec(text);
  if (nameDay) return inEitherOrder(toDay(nameDay[3], nameDay[1], nameDay[2]));
  const yearLast = YEAR_LAST.exec(text);
  if (!yearLast) return inEitherOrder(NaN);
  const [, first, , second, year] = yearLast;
  return [toDay(year, second, first), toDay(year, first, second)];
}

function parseClock([, hour, minute, second = '00', half, zone = '']: RegExpExecArray): number {
  if (half && (+hour < 1 || +hour > 12)) return NaN;
  const hours = String(half ? (+hour % 12) + (half === 'p' ? 12 : 0) : +hour).padStart(2, '0');
  return parseIsoDate(`1970-01-01T${hours}:${minute}:${second.replace(',', '.')}${zone.toUpperCase()}`);
}

/**
 * Reads a date in any common spelling. The order matters only where day and month are both numbers before the year. A
 * year of two digits lies in 1969 to 2068.
 */
export function parseInBothOrders(text: string): BothOrders {
  const iso = parseIsoDate(text);
  if (!Number.isNaN(iso) || text.length > 60) return inEitherOrder(iso);
  text = text.trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const clock = CLOCK.exec(text);
  if (!clock) return parseDay(text);
  const [dayFirst, monthFirst] = parseDay(text.slice(0, clock.index));
  const timeOfDay = parseClock(clock);
  return [dayFirst + timeOfDay, monthFirst + timeOfDay];
}

/** The time that a date stands for in the given order, or NaN. */
export function parseDate(text: string, order: DateOrder): number {
  const [dayFirst, monthFirst] = parseInBothOrders(text);
  return order === 'dmy' ? dayFirst : monthFirst;
}

/** Whether text is a date in either order. */
export function isDateText(text: string): boolean {
  return !parseInBothOrders(text).every(Number.isNaN);
}

/** The time that text stands for in whichever order it is a date. NaN if it is none, or two different ones. */
export function parseClearDate(text: string): number {
  const [dayFirst, monthFirst] = parseInBothOrders(text);
  if (Number.isNaN(dayFirst)) return monthFirst;
  // No country writes the month first with dots.
  const isClear = Number.isNaN(monthFirst) || dayFirst === monthFirst || /^\s*\d+\.\d+\./.test(text);
  return isClear ? dayFirst : NaN;
}
