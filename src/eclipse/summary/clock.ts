import { calendarDay, DAY, formatTime } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { standsFor } from '../../series/step-dates.js';
import type { Catalog } from './catalog.js';
import { type StepValues, keepSteps, type Warn } from './step-source.js';

/** How a step's time follows from its values. */
export interface Clock {
  /** The simulation's start. */
  readonly start: number;
  /** The columns that `timeOf` needs. */
  readonly columns: readonly number[];
  /** The time of the step at offset `step`, where `offsets` are those of the clock's columns. NaN if it has none. */
  timeOf(values: ArrayLike<number>, step: number, offsets: ArrayLike<number>): number;
}

const HOUR = DAY / 24;

const TIME_UNITS = new Map([
  ['DAYS', DAY],
  ['DAY', DAY],
  ['HOURS', HOUR],
  ['HOUR', HOUR],
]);

/** The year 10000: a later time is damage, and `Date` would soon refuse it. */
const LATEST = 253_402_300_800_000;

/** A start date from day, month, year, hour and minute, and the milliseconds past that minute. */
export function toStartTime(fields: ArrayLike<number>, milliseconds: number, path: string): number {
  const [day, month, year, hour = 0, minute = 0] = Array.from(fields);
  const time = calendarDay(year, month, day) + 60_000 * (60 * hour + minute) + Math.round(milliseconds);
  if (year >= 0 && time < LATEST && Math.min(hour, minute, milliseconds) >= 0) return time;
  throw new DataError('corrupt', `the start date (${Array.from(fields).slice(0, 7).join(' ')}) is not a date`, {
    path,
  });
}

/** The significant digits of a number in a formatted file. */
const FORMATTED_DIGITS = 8;

/**
 * The time of a step whose TIME is `elapsed` units of `scale` milliseconds. If a whole hour would have been stored as the
 * very same float32, that hour is meant: so a report at midnight is at midnight, whenever in the day the run started.
 */
export function toStepTime(elapsed: number, scale: number, origin: number): number {
  const time = origin + Math.round(elapsed * scale);
  const hour = Math.round(time / HOUR) * HOUR;
  if (hour === time || hour < origin || !standsFor(time, hour, origin)) return time;
  const exact = (hour - origin) / scale;
  const stored = Math.fround(exact);
  const written = [exact, stored].map((value) => Math.fround(Number(value.toPrecision(FORMATTED_DIGITS))));
  return elapsed === stored || written.includes(elapsed) ? hour : time;
}

export function clockOf(catalog: Catalog, start: number, path: string): Clock {
  if (catalog.columnOf('TIME') >= 0) {
    const { unit } = catalog.meta('TIME');
    const scale = TIME_UNITS.get(unit.toUpperCase());
    if (!scale) throw new DataError('bad-time', `TIME is in "${unit}", where DAYS or HOURS was expected`, { path });
    return {
      start,
      columns: [catalog.columnOf('TIME')],
      timeOf: (values, step, offsets) => toStepTime(values[step + offsets[0]], scale, start),
    };
  }
  const columns = ['YEAR', 'MONTH', 'DAY'].map((key) => catalog.columnOf(key));
  if (columns.includes(-1)) throw new DataError('bad-time', 'it has neither TIME nor DAY, MONTH and YEAR', { path });
  return {
    start,
    columns,
    timeOf: (values, step, offsets) => {
      const [year, month, day] = [0, 1, 2].map((n) => Math.round(values[step + offsets[n]]));
      const midnight = calendarDay(year, month, day);
      // These vectors have no time of day, so a step on the first day may seem to precede the start.
      return midnight > start - DAY ? Math.max(start, midnight) : midnight;
    },
  };
}

/** A step's time, or a `DataError` if it cannot be one. */
export function checkTime(time: number, clock: Clock, path: string): number {
  if (time >= clock.start && time < LATEST) return time;
  throw new DataError('bad-time', 'a step has a time that is negative, missing or beyond the year 9999', { path });
}

/** Gives times to a block whose columns start with the clock's, and removes those columns. */
export function applyClock(block: Omit<StepValues, 'times'>, clock: Clock, path: string): StepValues {
  const { values, stepOffsets, columnOffsets, reports } = block;
  const times = new Float64Array(stepOffsets.length);
  for (let step = 0; step < times.length; step++) {
    times[step] = checkTime(clock.timeOf(values, stepOffsets[step], columnOffsets), clock, path);
  }
  return { times, reports, values, stepOffsets, columnOffsets: columnOffsets.subarray(clock.columns.length) };
}

/** Where time runs backwards the simulator has done a period again, and the later steps replace the earlier ones. */
export function dropSuperseded(block: StepValues, path: string, warn: Warn): StepValues {
  const { times } = block;
  let back = 1;
  while (back < times.length && times[back] >= times[back - 1]) back++;
  if (back >= times.length) return block;
  const kept: number[] = [];
  times.forEach((time, step) => {
    if (time < times[step - 1]) while (kept.length && times[kept[kept.length - 1]] >= time) kept.pop();
    kept.push(step);
  });
  const jump = `time runs backwards from ${formatTime(times[back - 1])} to ${formatTime(times[back])}`;
  warn(
    'time-reversed',
    `${path}: ${jump}; the ${times.length - kept.length} steps that later ones repeat are left out`,
    path,
  );
  return keepSteps(block, kept);
}
