import { UsageError } from './errors.js';
import { describeValue } from './options.js';

/** A `Date`, or ISO text such as `2024-07-01` or `2024-07-01T06:00:00`. Text without a zone is UTC. */
export type DateLike = Date | string;

/** Milliseconds in a day. Inside the package a time is milliseconds since 1970, UTC. */
export const DAY = 86_400_000;

/** The time at the start of a day. `month` counts from 1, and both may overflow into the next unit. */
export function utcDay(year: number, month: number, day: number): number {
  // Date.UTC reads the years 0 to 99 as 1900 to 1999.
  return year >= 100 ? Date.UTC(year, month - 1, day) : new Date(0).setUTCFullYear(year, month - 1, day);
}

/** As `utcDay`, but NaN for a day that the calendar does not have. */
export function calendarDay(year: number, month: number, day: number): number {
  const time = utcDay(year, month, day);
  return month >= 1 && month <= 12 && day >= 1 && time < utcDay(year, month + 1, 1) ? time : NaN;
}

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(\.\d+)?)? ?(?:Z|([+-])(\d\d):?(\d\d)?)?)?$/;

const ZERO = 48;

/** The value of some digits, and 0 for none. `Number` is several times slower where they start with a zero. */
function toWhole(digits = ''): number {
  let value = 0;
  for (let at = 0; at < digits.length; at++) value = 10 * value + digits.charCodeAt(at) - ZERO;
  return value;
}

/** The time that ISO text stands for, or NaN. */
export function parseIsoDate(text: string): number {
  const match = ISO.exec(text);
  if (!match) return NaN;
  const [, year, month, day, hour, minute, second, fraction, sign, zoneHour, zoneMinute] = match;
  const [hours, minutes] = [toWhole(hour), toWhole(minute)];
  const seconds = fraction ? Number(second + fraction) : toWhole(second);
  if (hours > 23 || minutes > 59 || seconds >= 60) return NaN;
  const zone = (sign === '-' ? -1 : 1) * (60 * toWhole(zoneHour) + toWhole(zoneMinute));
  const midnight = calendarDay(toWhole(year), toWhole(month), toWhole(day));
  return midnight + Math.round(1000 * (60 * (60 * hours + minutes - zone) + seconds));
}

/** The time of a date that a user gave as `what`, or a `UsageError`. */
export function toTime(what: string, value: unknown): number {
  let time = NaN;
  if (typeof value === 'string') time = parseIsoDate(value.trim());
  else if (isDate(value)) time = value.getTime();
  if (Number.isNaN(time)) {
    const given = isDate(value) ? 'an invalid Date' : describeValue(value);
    throw new UsageError('bad-date', `${what} must be a Date or an ISO date such as 2024-07-01, not ${given}.`);
  }
  return time;
}

/** Recognizes a `Date` from any realm: a notebook's cells run in one of their own. */
export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}

/** ISO text without a zone, and without the parts that are zero: `2024-07-01`, `2024-07-01T06:00:00`. */
export function formatTime(time: number): string {
  return new Date(time).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
}
