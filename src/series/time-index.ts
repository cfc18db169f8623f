import { type DateLike, formatTime, toTime } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { adviseOn, formatOption } from '../base/command-names.js';
import { suggest } from '../base/wording.js';
import {
  boundaryAfter,
  boundaryBefore,
  type Calendar,
  calendarOf,
  type Frequency,
  FREQUENCY_NAMES,
  parseFrequency,
  type Repetition,
} from './calendar.js';
import { standsFor, uniqueTimes } from './step-dates.js';

export { intervalLength, type TimeUnit } from './calendar.js';
export type { Frequency } from './calendar.js';
export { countUpTo, uniqueTimes } from './step-dates.js';

/**
 * The dates of a result: the stored steps, the report steps, a frequency, an end of the span, or given dates.
 * A frequency may also be one of pandas', such as `2D`, `6MS` or `W-TUE`.
 */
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
  /** What a frequency does at the ends of the span. Default `'exact'`. */
  periods?: Periods | undefined;
}

/** Parsed `TimeOptions`. */
export interface TimeRequest {
  /** A frequency is named as it was given. */
  readonly kind: 'raw' | 'report' | 'first' | 'last' | 'custom' | (string & {});
  /** Ascending and distinct; empty unless `kind` is `custom`. */
  readonly dates: Float64Array;
  readonly from: number | undefined;
  readonly to: number | undefined;
  readonly periods?: Periods | undefined;
}

/** A stretch of a run without its steps, between two that are known. */
export type Gap = readonly [from: number, to: number];

/** A stretch of time, both ends included. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** For a run, the date that its TIME counts from. It is before `start` only in a restart whose history is not read. */
  readonly origin?: number | undefined;
  /** For a run, where steps are lacking: before a restart, or with a lost file. */
  readonly gaps?: readonly Gap[] | undefined;
}

/** The start of the year 10000, which has no ISO date. */
const LAST_TIME = Date.UTC(10_000, 0);

const NAMES = ['raw', 'report', ...FREQUENCY_NAMES, 'first', 'last'];

export function parseTimeOptions(options: TimeOptions, fallback: TimeIndex): TimeRequest {
  const { timeIndex = fallback, startDate, endDate, periods } = options;
  const from = startDate === undefined ? undefined : toTime(formatOption('startDate'), startDate);
  const to = endDate === undefined ? undefined : toTime(formatOption('endDate'), endDate);
  if (from !== undefined && to !== undefined && from > to) {
    throw new UsageError(
      'bad-date',
      `${formatOption('startDate')} ${formatTime(from)} is after ${formatOption('endDate')} ${formatTime(to)}.`,
    );
  }
  if (typeof timeIndex === 'string') {
    if (NAMES.includes(timeIndex) || parseFrequency(timeIndex))
      return { kind: timeIndex, dates: new Float64Array(), from, to, periods };
    const isMeantAsDate = /^\s*(?:\d{4}|\d+(?:[^\dA-Za-z]|$))/.test(timeIndex);
    if (!isMeantAsDate) {
      const known = `${NAMES.join(', ')}, a frequency of pandas such as 2D, 6MS or W-TUE, or an ISO date`;
      throw new UsageError(
        'bad-option',
        `${formatOption('timeIndex')} "${timeIndex}" is not one of ${known}.${suggest(timeIndex, NAMES)}`,
      );
    }
  }
  const given: unknown[] = Array.isArray(timeIndex) ? timeIndex : [timeIndex];
  if (!given.length)
    throw new UsageError('bad-option', `${formatOption('timeIndex')} is an empty list. Give at least one date.`);
  checkLimit('dates', given.length, 'The number of dates');
  return {
    kind: 'custom',
    dates: uniqueTimes([given.map((date) => toTime(formatOption('timeIndex'), date))]),
    from,
    to,
  };
}

/** Whether the dates are each realization's own steps. */
export function usesSteps({ kind }: TimeRequest): boolean {
  return kind === 'raw' || kind === 'report';
}

export function isFrequency({ kind }: TimeRequest): boolean {
  return parseFrequency(kind) !== undefined;
}

/** Whether the dates are widened to whole periods. */
export function isPadded(request: TimeRequest): boolean {
  return request.periods === 'padded' && isFrequency(request);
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
function gridEnds(calendar: Calendar, { from, to, periods = 'exact' }: TimeRequest, span: Span): Span {
  const origin = span.origin ?? span.start;
  const [first, last] = [span.start, span.end].map((step) => snapToBoundary(calendar, step, origin));
  if (periods === 'padded') {
    const start = from ?? Math.min(boundaryBefore(calendar, first), to ?? Infinity);
    return { start, end: to ?? Math.max(boundaryAfter(calendar, last), start) };
  }
  const start = from !== undefined && (from > first || standsFor(first, from, origin)) ? from : first;
  const end = to !== undefined && (to < last || standsFor(last, to, origin)) ? to : last;
  return periods === 'exact'
    ? { start, end }
    : { start: boundaryAfter(calendar, start), end: boundaryBefore(calendar, end) };
}

function gridDates(calendar: Calendar, request: TimeRequest, span: Span): Float64Array {
  const { start, end } = gridEnds(calendar, request, span);
  if (start > end) return new Float64Array();
  if (Number.isNaN(start + end) || (end > LAST_TIME && end !== request.to)) {
    throw new UsageError(
      'bad-option',
      `The periods of ${formatOption('timeIndex')} "${request.kind}" reach past the year 9999.`,
    );
  }
  const [first, last] = [calendar.period(start) + 1, calendar.period(end)];
  const advice = `Use a coarser time index${adviseOn('startDate', (option) => `, or ${option} and ${formatOption('endDate')}`)}.`;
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
  return gridDates(calendarOf(parseFrequency(kind) as Repetition, span.start, from), request, span);
}
