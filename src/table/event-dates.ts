// The dates of an event, which may never come. To skip those runs would make every statistic too early.
import { givesDate, type Measure, measureAll } from '../series/statistics.js';
import { type Column, findColumn, isNumeric, type Table } from './column.js';

/** Never is later than any date. */
export const NEVER = Infinity;
/** Earlier than any date: in a restart's history, which could not be read. */
export const BEFORE = -Infinity;

/** A statistic of dates, to the second. It is missing if it depends on how late never is, or a date that is unknown. */
export function measureTimes(measure: Measure, times: readonly number[]): number {
  if (!givesDate(measure)) return NaN;
  const [near, far] = [1e15, 2e15].map((limit) => {
    const finite = times.map((time) => (Number.isNaN(time) ? limit : Math.max(-limit, Math.min(limit, time))));
    return measureAll(measure, finite);
  });
  // A percentile that lies on a date may have a rounding error's share of the next.
  return Math.abs(near - far) < 1000 ? 1000 * Math.round(near / 1000) : NaN;
}

/** To count an incomplete run only where it saw the event would make the dates look early. */
export function countedEvents<Event extends { days: number }>(events: readonly Event[]): readonly Event[] {
  const complete = events.filter(({ days }) => !Number.isNaN(days));
  return complete.length ? complete : events;
}

/**
 * For a column of `getEvents`, which in a file is known by its name: each row's time, and its `DAYS`. Those tell what a
 * missing date means. Without them it is never.
 */
export function toEvents(table: Table, column: Column): { time: number; days: number }[] | undefined {
  if (column.type !== 'date' || !(column.isEvent || /^(FIRST|LAST)$/.test(column.name))) return undefined;
  const durations = findColumn(table, 'DAYS');
  return Array.from(column.values, (time, row) => {
    const days = durations && isNumeric(durations) ? durations.values[row] : 0;
    if (!Number.isNaN(time) || Number.isNaN(days)) return { time, days };
    return { time: days ? BEFORE : NEVER, days };
  });
}
