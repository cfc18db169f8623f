// The names of frequencies: ours, and pandas' aliases such as `2D`, `6MS` and `W-TUE`.
import { DAY } from '../base/dates.js';
import {
  boundaryAfter,
  boundaryBefore,
  type Calendar,
  fixedPeriods,
  halfMonthPeriods,
  monthPeriods,
  multiplyPeriods,
  weekdayPeriods,
  weekPeriods,
} from './calendar.js';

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
