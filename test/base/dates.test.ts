import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseIsoDate } from '../../src/base/dates.js';

test("ISO text gives the time that the language's own parser gives", () => {
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const lengths = fc.constantFrom(16, 19, 21, 23);
  const zones = fc.constantFrom('', 'Z', '+01:00', '-09:30');
  fc.assert(
    fc.property(dates, lengths, zones, (date, length, zone) => {
      const text = date.toISOString().slice(0, length);
      expect(parseIsoDate(text + zone)).toBe(Date.parse(text + (zone || 'Z')));
      expect(parseIsoDate(text.slice(0, 10))).toBe(Date.parse(text.slice(0, 10)));
    }),
  );
});

test.each(['2023-02-29', '2024-13-01', '2024-01-00', '2024-01-01T24:00', '2024-01-01T00:60', '2024-01-01T00:00:60'])(
  '%s is no time',
  (text) => expect(parseIsoDate(text)).toBeNaN(),
);
