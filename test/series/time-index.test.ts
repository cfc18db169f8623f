import { expect, test } from 'vitest';
import { formatTime } from '../../src/base/dates.js';
import { datesOver, intervalLength, parseTimeOptions } from '../../src/series/time-index.js';

const time = (text) => Date.parse(text.includes('T') ? `${text}Z` : text);
const dates = (options, start, end) =>
  Array.from(datesOver(parseTimeOptions(options, 'raw'), { start: time(start), end: time(end) }), formatTime);

test.each([
  ['daily', '2020-02-28T12:00', '2020-03-01', ['2020-02-28', '2020-02-29', '2020-03-01']],
  ['weekly', '1969-12-24', '1970-01-05', ['1969-12-22', '1969-12-29', '1970-01-05']],
  ['monthly', '1965-11-15', '1966-01-01T00:01', ['1965-11-01', '1965-12-01', '1966-01-01', '1966-02-01']],
  ['quarterly', '2020-03-31', '2020-07-01', ['2020-01-01', '2020-04-01', '2020-07-01']],
  ['yearly', '2262-06-01', '2263-06-01', ['2262-01-01', '2263-01-01', '2264-01-01']],
  ['first', '2020-03-31', '2020-07-01', ['2020-03-31']],
  ['last', '2020-03-31', '2020-07-02', ['2020-07-02']],
])('%s covers the span in whole periods', (timeIndex, start, end, expected) => {
  expect(dates({ timeIndex }, start, end)).toEqual(expected);
});

test('startDate and endDate are rows, on a boundary or not', () => {
  const options = { timeIndex: 'yearly', startDate: '2020-03-15', endDate: new Date(Date.UTC(2022, 0, 1)) };
  expect(dates(options, '2010-01-01', '2030-01-01')).toEqual(['2020-03-15', '2021-01-01', '2022-01-01']);
});

test('given dates are sorted, and each is given once', () => {
  const timeIndex = ['2021-01-01', '2020-01-01T06:00:00+02:00', '2021-01-01'];
  expect(dates({ timeIndex }, '2010-01-01', '2011-01-01')).toEqual(['2020-01-01T04:00:00', '2021-01-01']);
});

test.each([
  [{ timeIndex: 'montly' }, /Nearest: monthly/],
  [{ timeIndex: '2021-02-30' }, /ISO date/],
  [{ timeIndex: '01/02/2020' }, /ISO date/],
  [{ timeIndex: [] }, /empty/],
  [{ timeIndex: 2020 }, /ISO date/],
  [{ startDate: '2021-01-01', endDate: '2020-01-01' }, /after endDate/],
])('%j is refused', (options, message) => {
  expect(() => parseTimeOptions(options, 'raw')).toThrow(message);
});

test('too many dates are refused before they are made', () => {
  expect(() => dates({ timeIndex: 'daily', endDate: '9999-01-01' }, '2020-01-01', '2021-01-01')).toThrow(
    /over the limit of 1,000,000/,
  );
});

test.each([
  ['2020-01-01', '2021-01-01', 'days', 366],
  ['2020-02-01', '2020-05-01', 'months', 3],
  ['2021-02-01', '2021-02-15', 'months', 0.5],
  ['2020-01-01', '2022-07-01', 'years', 2.5],
  ['2021-01-15', '2021-02-01', 'months', 17 / 31],
  ['2021-01-28', '2021-02-04', 'months', 4 / 31 + 3 / 28],
  ['2020-12-28', '2021-01-04', 'years', 4 / 366 + 3 / 365],
])('%s to %s in %s', (from, to, unit, length) => {
  expect(intervalLength(time(from), time(to), unit)).toBe(length);
});
