import { DAY, utcDay } from '../../base/dates.js';

export interface TimeTicks {
  readonly times: number[];
  /** The first, and each that begins a new year or day, has that on a second line. */
  readonly labels: string[];
}

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const MONTH = 30.44 * DAY;
const YEAR = 12 * MONTH;

/** The distances between ticks, the longest first. */
const SPACINGS = [
  ...[1000, 500, 200, 100, 50, 20, 10, 5, 2, 1].map((count) => count * YEAR),
  ...[6, 3, 2, 1].map((count) => count * MONTH),
  ...[14, 7, 2, 1].map((count) => count * DAY),
  ...[12, 6, 3, 1].map((count) => count * HOUR),
  ...[30, 15, 5, 1].map((count) => count * MINUTE),
  ...[30, 15, 5, 1].map((count) => count * SECOND),
];

function ticksAt(spacing: number, from: number, to: number): number[] {
  const isCalendar = spacing >= MONTH;
  const step = isCalendar ? Math.round(spacing / MONTH) : spacing;
  const start = new Date(from);
  const first = isCalendar ? 12 * start.getUTCFullYear() + start.getUTCMonth() : from;
  const timeOf = (count: number) => (isCalendar ? utcDay(Math.floor(count / 12), 1 + (count % 12), 1) : count);
  const times: number[] = [];
  for (let count = step * Math.floor(first / step); timeOf(count) <= to; count += step) {
    if (timeOf(count) >= from) times.push(timeOf(count));
  }
  return times;
}

/** A tick's own label, and the larger unit that it lies in. */
function nameTick(time: number, spacing: number): [string, string] {
  const date = new Date(time);
  const year = String(date.getUTCFullYear());
  const month = MONTHS[date.getUTCMonth()];
  const day = `${date.getUTCDate()} ${month}`;
  if (spacing >= YEAR) return [year, ''];
  if (spacing >= MONTH) return [month, year];
  if (spacing >= DAY) return [day, year];
  return [date.toISOString().slice(11, spacing >= MINUTE ? 16 : 19), `${day} ${year}`];
}

/** Ticks at round UTC times: at least two, and otherwise at most about `most`. The year is always among the labels. */
export function timeTicks(from: number, to: number, most: number): TimeTicks {
  let spacing = SECOND;
  let times: number[] = [];
  for (const finer of SPACINGS) {
    if (times.length >= 2 && (to - from) / finer > most) break;
    spacing = finer;
    times = ticksAt(spacing, from, to);
  }
  if (times.length < 2) times = [from, to];
  const names = times.map((time) => nameTick(time, spacing));
  const labels = names.map(([own, larger], n) => (larger && larger !== names[n - 1]?.[1] ? `${own}\n${larger}` : own));
  return { times, labels };
}
