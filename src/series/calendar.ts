// Frequencies in UTC: their names, ours and pandas' such as `2D` and `W-TUE`, their boundaries, and an interval's length.
import { UTCDateMini } from '@date-fns/utc/date/mini';
import { addBusinessDays } from 'date-fns/addBusinessDays';
import { addMonths } from 'date-fns/addMonths';
import { differenceInCalendarMonths } from 'date-fns/differenceInCalendarMonths';
import { isWeekend } from 'date-fns/isWeekend';
import { lastDayOfMonth } from 'date-fns/lastDayOfMonth';
import { setDate } from 'date-fns/setDate';
import { DAY } from '../base/dates.js';

/** Periods numbered along the calendar. */
export interface Calendar {
  /** The number of the period that holds a time. */
  period(time: number): number;
  /** The time at which a period starts. */
  start(period: number): number;
}

/** date-fns works in the zone of the date that it is given. */
const utc = (time: number) => new UTCDateMini(time);

/** Months are numbered from January 1970. */
const monthNumber = (time: number) => differenceInCalendarMonths(utc(time), utc(0));
const firstOfMonth = (month: number) => addMonths(utc(0), month);

/** A calendar from its boundaries, and a guess at a time's period that is at most a few off. */
function toCalendar(start: Calendar['start'], guess: Calendar['period']): Calendar {
  const period = (time: number) => {
    let found = guess(time);
    while (start(found) > time) found--;
    while (start(found + 1) <= time) found++;
    return found;
  };
  return { start, period };
}

/** Periods of `length` milliseconds, one of which starts at `origin`. */
function fixedPeriods(length: number, origin = 0): Calendar {
  return { period: (time) => Math.floor((time - origin) / length), start: (period) => origin + period * length };
}

/** The first Monday of 1970. */
const MONDAY = 4 * DAY;

/** Weeks that start `daysAfterMonday`. */
function weekPeriods(daysAfterMonday: number): Calendar {
  return fixedPeriods(7 * DAY, MONDAY + daysAfterMonday * DAY);
}

/** A period from each of the days Monday to Friday. */
function weekdayPeriods(): Calendar {
  return toCalendar(
    (period) => addBusinessDays(utc(MONDAY), period).getTime(),
    (time) => 5 * weekPeriods(0).period(time),
  );
}

/** Which day of a month is a boundary. */
interface DayOfMonth {
  readonly isLast: boolean;
  /** Saturdays and Sundays do not count. */
  readonly isWeekday: boolean;
}

function boundaryIn(month: number, { isLast, isWeekday }: DayOfMonth): number {
  const day = isLast ? lastDayOfMonth(firstOfMonth(month)) : firstOfMonth(month);
  if (!isWeekday || !isWeekend(day)) return day.getTime();
  return addBusinessDays(day, isLast ? -1 : 1).getTime();
}

const FIRST_DAY: DayOfMonth = { isLast: false, isWeekday: false };
const LAST_DAY: DayOfMonth = { isLast: true, isWeekday: false };

/** Periods of some months, with a boundary in the month `anchor`, where January is 0. */
function monthPeriods(months: number, anchor = 0, day = FIRST_DAY): Calendar {
  return toCalendar(
    (period) => boundaryIn(anchor + period * months, day),
    (time) => Math.floor((monthNumber(time) - anchor) / months),
  );
}

/** Two periods a month: from `dayOfMonth`, and from the month's first day or its last. */
function halfMonthPeriods(dayOfMonth: number, isLast: boolean): Calendar {
  const start = (period: number) => {
    const month = Math.floor(period / 2);
    const isLater = period !== 2 * month;
    if (isLater === isLast) return boundaryIn(month, isLast ? LAST_DAY : FIRST_DAY);
    return setDate(firstOfMonth(month), dayOfMonth).getTime();
  };
  return toCalendar(start, (time) => 2 * monthNumber(time));
}

/** Every `count`th boundary of a calendar, that of the period `first` among them. */
function multiplyPeriods(calendar: Calendar, count: number, first: number): Calendar {
  return {
    period: (time) => Math.floor((calendar.period(time) - first) / count),
    start: (period) => calendar.start(first + period * count),
  };
}

/** The last boundary at or before a time. */
export function boundaryBefore(calendar: Calendar, time: number): number {
  return calendar.start(calendar.period(time));
}

/** The first boundary at or after a time. */
export function boundaryAfter(calendar: Calendar, time: number): number {
  const period = calendar.period(time);
  return calendar.start(period) === time ? time : calendar.start(period + 1);
}

/** The unit that a volume is divided by. */
export type TimeUnit = 'days' | 'months' | 'years';

/**
 * The calendar length of an interval. Whole months count as one month or a twelfth of a year each;
 * what is left is its share of each month or year that it lies in.
 */
export function intervalLength(from: number, to: number, unit: TimeUnit): number {
  if (unit === 'days') return (to - from) / DAY;
  const monthsInUnit = unit === 'months' ? 1 : 12;
  const later = (months: number) => addMonths(utc(from), months).getTime();
  let months = differenceInCalendarMonths(utc(to), utc(from));
  if (later(months) > to) months--;
  const rest = later(months);
  let length = months / monthsInUnit;
  if (rest === to) return length;
  const calendar = monthPeriods(monthsInUnit);
  for (let period = calendar.period(rest); calendar.start(period) < to; period++) {
    const [start, end] = [calendar.start(period), calendar.start(period + 1)];
    length += (Math.min(to, end) - Math.max(rest, start)) / (end - start);
  }
  return length;
}

/** A regular calendar grid. Weeks start on Monday. */
export type Frequency = 'daily' | 'weekly' | 'monthly' | 'quarterly' | 'yearly';

const ALIAS_OF_NAME = new Map<string, string>([
  ['daily', 'D'],
  ['weekly', 'W-MON'],
  ['monthly', 'MS'],
  ['quarterly', 'QS'],
  ['yearly', 'YS'],
] satisfies [Frequency, string][]);

export const FREQUENCY_NAMES = [...ALIAS_OF_NAME.keys()];

const WEEKDAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN'];
const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];

/** The units of a fixed length, in the spellings of pandas before and after its version 2.2. */
const LENGTHS = new Map([
  ['D', DAY],
  ['d', DAY],
  ['h', 3_600_000],
  ['H', 3_600_000],
  ['min', 60_000],
  ['T', 60_000],
  ['s', 1000],
  ['S', 1000],
]);
const MONTHS_IN_UNIT: Record<string, number> = { M: 1, Q: 3, Y: 12, A: 12 };

/** A count, a unit, and after a dash the weekday, month or day that the unit is anchored on. */
const ALIAS = /^([1-9]\d{0,4})?([A-Za-z]+)(?:-([A-Za-z]{3}|\d\d?))?$/;
/** B for weekdays only; months, quarters or years; and their start or end. With neither, the end is meant. */
const MONTHLY_UNIT = /^(B?)([MQYA])([SE]?)$/;
const HALF_MONTH_UNIT = /^SM([SE]?)$/;

function monthCalendar(unit: string, anchor: string | undefined): Calendar | undefined {
  const match = MONTHLY_UNIT.exec(unit);
  if (!match) return undefined;
  const [, business, letter, side] = match;
  const day = { isLast: side !== 'S', isWeekday: business === 'B' };
  const month = MONTHS.indexOf(anchor ?? (day.isLast ? 'DEC' : 'JAN'));
  if (month < 0 || (anchor && letter === 'M')) return undefined;
  return monthPeriods(MONTHS_IN_UNIT[letter], month, day);
}

function unitCalendar(unit: string, anchor: string | undefined): Calendar | undefined {
  const length = LENGTHS.get(unit);
  if (length) return anchor ? undefined : fixedPeriods(length);
  if (unit === 'B') return anchor ? undefined : weekdayPeriods();
  if (unit === 'W') {
    const weekday = WEEKDAYS.indexOf(anchor ?? 'SUN');
    return weekday < 0 ? undefined : weekPeriods(weekday);
  }
  if (HALF_MONTH_UNIT.test(unit)) {
    const [day, isLast] = [Number(anchor ?? 15), unit !== 'SMS'];
    return day >= (isLast ? 1 : 2) && day <= 27 ? halfMonthPeriods(day, isLast) : undefined;
  }
  return monthCalendar(unit, anchor);
}

/** A frequency: every `count`th boundary of `unit`. */
export interface Repetition {
  readonly count: number;
  readonly unit: Calendar;
  readonly isShorterThanDay: boolean;
}

/** The frequency that text names, or undefined. */
export function parseFrequency(text: string): Repetition | undefined {
  const match = ALIAS.exec(ALIAS_OF_NAME.get(text) ?? text);
  if (!match) return undefined;
  const [, count = '1', name, anchor] = match as unknown as [string, string | undefined, string, string | undefined];
  const unit = unitCalendar(name, anchor?.toUpperCase());
  return unit && { count: Number(count), unit, isShorterThanDay: (LENGTHS.get(name) ?? DAY) < DAY };
}

/**
 * A frequency's boundaries for a span that begins at `start`, or at the given date `from`. As in fmu-ensemble, a multiple
 * counts from the unit's last boundary up to the day of `start`, or from its first since the day of `from`.
 */
export function calendarOf(frequency: Repetition, start: number, from: number | undefined): Calendar {
  const { count, unit, isShorterThanDay } = frequency;
  const midnight = boundaryBefore(fixedPeriods(DAY), from ?? start);
  const first = from === undefined ? midnight : boundaryAfter(unit, isShorterThanDay ? from : midnight);
  return multiplyPeriods(unit, count, unit.period(first));
}
