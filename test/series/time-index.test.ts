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
  expect(dates({ timeIndex, periods: 'padded' }, start, end)).toEqual(expected);
});

// The dates are those of pandas.date_range, from the boundary at or before the start.
test.each([
  ['2D', '2020-02-27', '2020-03-02', ['2020-02-27', '2020-02-29', '2020-03-02']],
  ['6h', '2020-01-01T08:00', '2020-01-01T13:00', ['2020-01-01T06:00:00', '2020-01-01T12:00:00', '2020-01-01T18:00:00']],
  ['B', '2020-01-04', '2020-01-07', ['2020-01-03', '2020-01-06', '2020-01-07']],
  ['W', '2020-01-01', '2020-01-05', ['2019-12-29', '2020-01-05']],
  ['W-TUE', '2020-01-01', '2020-01-08', ['2019-12-31', '2020-01-07', '2020-01-14']],
  ['6MS', '2020-03-15', '2020-10-01', ['2020-03-01', '2020-09-01', '2021-03-01']],
  ['ME', '2020-02-01', '2020-03-31', ['2020-01-31', '2020-02-29', '2020-03-31']],
  ['BME', '2020-02-01', '2020-03-01', ['2020-01-31', '2020-02-28', '2020-03-31']],
  ['SMS', '2020-01-20', '2020-02-02', ['2020-01-15', '2020-02-01', '2020-02-15']],
  ['QS-FEB', '2020-01-01', '2020-03-01', ['2019-11-01', '2020-02-01', '2020-05-01']],
  ['YE', '2020-01-01', '2020-12-31', ['2019-12-31', '2020-12-31']],
  ['5YS', '2021-06-01', '2027-01-01', ['2021-01-01', '2026-01-01', '2031-01-01']],
])("pandas' %s", (timeIndex, start, end, expected) => {
  expect(dates({ timeIndex, periods: 'padded' }, start, end)).toEqual(expected);
});

test.each([
  [{}, ['2020-03-15', '2021-01-01', '2022-01-01', '2022-07-01']],
  [{ periods: 'whole' }, ['2021-01-01', '2022-01-01']],
  [{ periods: 'exact', startDate: '2021-06-01', endDate: '2030-01-01' }, ['2021-06-01', '2022-01-01', '2022-07-01']],
  [{ periods: 'whole', startDate: '2010-01-01', endDate: '2021-06-01' }, ['2021-01-01']],
  [{ periods: 'whole', startDate: '2022-02-01' }, []],
  [{ periods: 'exact', startDate: '2023-01-01' }, []],
])('%j stays within the span', (options, expected) => {
  expect(dates({ timeIndex: 'yearly', ...options }, '2020-03-15', '2022-07-01')).toEqual(expected);
});

test.each(['padded', 'exact', 'whole'])('an end within the rounding of a boundary is on it, when %s', (periods) => {
  for (const end of ['2039-12-31T23:59:30', '2040-01-01T00:00:30'])
    expect(dates({ timeIndex: '10YS', periods }, '2020-01-01', end)).toEqual([
      '2020-01-01',
      '2030-01-01',
      '2040-01-01',
    ]);
});

test('a period too long for the calendar is refused', () => {
  expect(() => dates({ timeIndex: '99999YS', periods: 'padded' }, '2020-01-01', '2021-01-01')).toThrow(
    /past the year 9999/,
  );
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
  [{ timeIndex: '0D' }, /such as 2D/],
  [{ timeIndex: 'W-JAN' }, /such as 2D/],
  [{ timeIndex: 'ms' }, /such as 2D/],
  [{ timeIndex: '2021-02-30' }, /ISO date/],
  [{ timeIndex: '01/02/2020' }, /ISO date/],
  [{ timeIndex: [] }, /empty/],
  [{ timeIndex: 2020 }, /ISO date/],
  [{ startDate: '2021-01-01', endDate: '2020-01-01' }, /after endDate/],
])('%j is refused', (options, message) => {
  expect(() => parseTimeOptions(options, 'raw')).toThrow(message);
});

test('too many dates are refused before they are made', () => {
  expect(() => dates({ timeIndex: 'daily' }, '2020-01-01', '9999-01-01')).toThrow(/over the limit of 1,000,000/);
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
