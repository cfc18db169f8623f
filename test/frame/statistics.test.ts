import { expect, test } from 'vitest';
import { Frame } from '../../src/index.js';

const day = (n) => new Date(Date.UTC(2020, 0, n));
const events = Frame.from({
  REAL: [0, 1, 2, 0],
  WELL: ['A', 'A', 'A', 'B'],
  SHUT: [day(1), day(11), null, null],
  DAYS: [0, 10, 5, 7],
});

test('describe takes the convention', () => {
  const ends = (options) =>
    events
      .head(2)
      .describe(options)
      .filter({ STATISTIC: ['p10', 'p90'] })
      .numbers('DAYS');
  expect([...ends(), ...ends({ convention: 'oil' })]).toEqual([1, 9, 9, 1]);
  expect(() => ends({ convention: 'high' })).toThrow('convention must be one of');
});

test('describe gives dates of dates, and no date for a count or a deviation', () => {
  expect(events.describe().column('SHUT')).toEqual([null, day(6), null, day(1), day(2), day(6), day(10), day(11)]);
});

test('describe never takes REAL for a result', () => {
  expect(() => events.select('REAL', 'WELL').describe()).toThrow('no numbers or dates, other than REAL');
});

test('groups have statistics of dates', () => {
  expect(
    events
      .groupBy('WELL')
      .agg({ SHUT: ['min', 'p10', 'count'] }, { convention: 'oil' })
      .toRows(),
  ).toEqual([
    { WELL: 'A', SHUT_min: day(1), SHUT_p10: day(10), SHUT_count: 2 },
    { WELL: 'B', SHUT_min: null, SHUT_p10: null, SHUT_count: 0 },
  ]);
  expect(() => events.groupBy('WELL').agg({ SHUT: 'sum' })).toThrow('have no sum');
});

test('with no column named, groups take the dates that the statistic fits, but not DATE', () => {
  const columns = (frame, statistic) => frame.groupBy('WELL').agg(statistic).columns;
  expect(columns(events, 'max')).toEqual(['WELL', 'SHUT', 'DAYS']);
  expect(columns(events, 'sum')).toEqual(['WELL', 'DAYS']);
  expect(columns(events.rename({ SHUT: 'DATE' }), 'max')).toEqual(['WELL', 'DAYS']);
});
