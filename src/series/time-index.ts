import { DAY, type DateLike, formatTime, toTime, utcDay } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { suggest } from '../base/wording.js';
import { uniqueTimes } from './sorted-times.js';
import { standsFor } from './step-dates.js';

export { countUpTo, uniqueTimes } from './sorted-times.js';

/** A regular calendar grid. Weeks start on Monday. */
export type Frequency = 'daily' | 'weekly' | 'monthly' | 'quarterly' | 'yearly';

/** The dates of a result: the stored steps, the report steps, a frequency, an end of the span, or given dates. */
export type TimeIndex = 'raw' | 'report' | Frequency | 'first' | 'last' | Date | (string & {}) | readonly DateLike[];

/**
 * What a frequency does at the ends of the span. `padded` widens it to whole periods. `exact` begins at its start and ends
 * at its last step, with the boundaries between. `whole` keeps only the boundaries inside it.
 */
export type Periods = 'padded' | 'exact' | 'whole';

export const PERIODS: readonly Periods[] = ['padded', 'exact', 'whole'];

/** The options that choose dates. */
export interface TimeOptions {
  /** The dates of the result. */
  timeIndex?: TimeIndex | undefined;
  /** Replaces the start of the span. With a frequency it is a row even when it is not on a boundary. */
  startDate?: DateLike | undefined;
  /** Replaces the end of the span, likewise. */
  endDate?: DateLike | undefined;
  /** What a frequency does at the ends of the span. Default `'padded'`. */
  periods?: Periods | undefined;
}

/** Parsed `TimeOptions`. */
export interface TimeRequest {
  readonly kind: 'raw' | 'report' | Frequency | 'first' | 'last' | 'custom';
  /** Ascending and distinct; empty unless `kind` is `custom`. */
  readonly dates: Float64Array;
  readonly from: number | undefined;
  readonly to: number | undefined;
  readonly periods?: Periods | undefined;
}

/** A stretch of time, both ends included. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** For a run, the date that its TIME counts from. It is before `start` only in a restart whose history is not read. */
  readonly origin?: number | undefined;
}

/** Periods numbered along the calendar: the one that holds a time, and the time at which one starts. */
interface Calendar {
  period(time: number): number;
  start(period: number): number;
}

function fixedPeriods(length: number, origin: number): Calendar {
  return { period: (time) => Math.floor((time - origin) / length), start: (period) => origin + period * length };
}

function monthNumber(time: number): number {
  const date = new Date(time);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

function monthStart(month: number): number {
  return utcDay(Math.floor(month / 12), month - 12 * Math.floor(month / 12) + 1, 1);
}

function monthPeriods(months: number): Calendar {
  return { period: (time) => Math.floor(monthNumber(time) / months), start: (period) => monthStart(period * months) };
}

const CALENDARS: Record<Frequency, Calendar> = {
  daily: fixedPeriods(DAY, 0),
  weekly: fixedPeriods(7 * DAY, 4 * DAY), // 1970-01-05 was a Monday.
  monthly: monthPeriods(1),
  quarterly: monthPeriods(3),
  yearly: monthPeriods(12),
};

const NAMES = ['raw', 'report', ...Object.keys(CALENDARS), 'first', 'last'];

export function parseTimeOptions(options: TimeOptions, fallback: TimeIndex): TimeRequest {
  const { timeIndex = fallback, startDate, endDate, periods } = options;
  const from = startDate === undefined ? undefined : toTime('startDate', startDate);
  const to = endDate === undefined ? undefined : toTime('endDate', endDate);
  if (from !== undefined && to !== undefined && from > to) {
    throw new UsageError('bad-date', `startDate ${formatTime(from)} is after endDate ${formatTime(to)}.`);
  }
  if (typeof timeIndex === 'string' && !/^\s*\d/.test(timeIndex)) {
    if (NAMES.includes(timeIndex))
      return { kind: timeIndex as TimeRequest['kind'], dates: new Float64Array(), from, to, periods };
    throw new UsageError(
      'bad-option',
      `timeIndex "${timeIndex}" is not one of ${NAMES.join(', ')}, or an ISO date.${suggest(timeIndex, NAMES)}`,
    );
  }
  const given: unknown[] = Array.isArray(timeIndex) ? timeIndex : [timeIndex];
  if (!given.length) throw new UsageError('bad-option', 'timeIndex is an empty list. Give at least one date.');
  checkLimit('dates', given.length, 'The number of dates');
  return { kind: 'custom', dates: uniqueTimes([given.map((date) => toTime('timeIndex', date))]), from, to };
}

/** Whether the dates are each realization's own steps. */
export function usesSteps({ kind }: TimeRequest): boolean {
  return kind === 'raw' || kind === 'report';
}

export function isFrequency({ kind }: TimeRequest): boolean {
  return kind in CALENDARS;
}

export function inWindow({ from = -Infinity, to = Infinity }: TimeRequest, time: number): boolean {
  return time >= from && time <= to;
}

/** The boundary that a step stands for, or else the step's own time. */
function snapToBoundary(calendar: Calendar, step: number, origin: number): number {
  if (step === origin) return step;
  const period = calendar.period(step);
  return [calendar.start(period), calendar.start(period + 1)].find((date) => standsFor(step, date, origin)) ?? step;
}

/** The first and the last row of a frequency. There are no rows if the first is the later. */
function gridEnds(calendar: Calendar, { from, to, periods = 'padded' }: TimeRequest, span: Span): Span {
  const origin = span.origin ?? span.start;
  const floor = (time: number) => calendar.start(calendar.period(time));
  const ceiling = (time: number) => (floor(time) === time ? time : calendar.start(calendar.period(time) + 1));
  const [first, last] = [span.start, span.end].map((step) => snapToBoundary(calendar, step, origin));
  if (periods === 'padded') {
    const start = from ?? Math.min(floor(first), to ?? Infinity);
    return { start, end: to ?? Math.max(ceiling(last), start) };
  }
  const start = from !== undefined && (from > first || standsFor(first, from, origin)) ? from : first;
  const end = to !== undefined && (to < last || standsFor(last, to, origin)) ? to : last;
  return periods === 'exact' ? { start, end } : { start: ceiling(start), end: floor(end) };
}

function gridDates(calendar: Calendar, request: TimeRequest, span: Span): Float64Array {
  const { start, end } = gridEnds(calendar, request, span);
  if (start > end) return new Float64Array();
  const [first, last] = [calendar.period(start) + 1, calendar.period(end)];
  const advice = 'Use a coarser timeIndex, or startDate and endDate.';
  checkLimit('dates', last - first + 2, `The number of dates from ${formatTime(start)} to ${formatTime(end)}`, {
    advice,
  });
  const dates = [start];
  for (let period = first; period <= last; period++) dates.push(calendar.start(period));
  if (dates[dates.length - 1] < end) dates.push(end);
  return Float64Array.from(dates);
}

/** The dates that a request gives over a span. Not for those that `usesSteps`. */
export function datesOver(request: TimeRequest, span: Span): Float64Array {
  const { kind, from, to } = request;
  if (kind === 'first') return Float64Array.of(from ?? span.start);
  if (kind === 'last') return Float64Array.of(to ?? span.end);
  if (kind === 'custom') return request.dates.filter((time) => inWindow(request, time));
  return gridDates(CALENDARS[kind as Frequency], request, span);
}

/** The unit that a volume is divided by. */
export type TimeUnit = 'days' | 'months' | 'years';

/** The same day and time of day some months later, or that month's last day if it is shorter. */
function addMonths(time: number, months: number): number {
  const month = monthNumber(time);
  const intoMonth = time - monthStart(month);
  const lastDay = monthStart(month + months + 1) - DAY;
  return Math.min(monthStart(month + months) + intoMonth, lastDay + (intoMonth % DAY));
}

/**
 * The calendar length of an interval. Whole months count as one month or a twelfth of a year each;
 * what is left is its share of each month or year that it lies in.
 */
export function intervalLength(from: number, to: number, unit: TimeUnit): number {
  if (unit === 'days') return (to - from) / DAY;
  let months = monthNumber(to) - monthNumber(from);
  if (addMonths(from, months) > to) months--;
  const rest = addMonths(from, months);
  const calendar = unit === 'months' ? CALENDARS.monthly : CALENDARS.yearly;
  let length = unit === 'months' ? months : months / 12;
  for (let period = calendar.period(rest); calendar.start(period) < to; period++) {
    const [start, end] = [calendar.start(period), calendar.start(period + 1)];
    length += (Math.min(to, end) - Math.max(rest, start)) / (end - start);
  }
  return length;
}
