// Typing a long column must not hold the event loop. Work is counted as the looks at the table's words.
import { expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { parseCsvSheet } from '../../../src/io/text/csv.js';
import { Words } from '../../../src/io/text/sheet.js';
import { stackSheetsInSteps } from '../../../src/io/text/sheets-table.js';
import { range } from '../../support/grid-cases.js';

const [FILES, ROWS] = [40, 1000];

/** The typed column, and the most looks between two pauses. */
function typeInSteps(heading, cellOf, options) {
  const words = new Words();
  const sheets = range(FILES, (file) => {
    const text = `${heading};N\n${range(ROWS, (row) => `${cellOf(file * ROWS + row)};1\n`).join('')}`;
    return parseCsvSheet(text, { delimiter: ';' }, { path: 'a.csv' }, words, options, () => undefined);
  });
  let looks = 0;
  const count = (texts, key) => {
    looks++;
    return texts[key];
  };
  words.texts = new Proxy(words.texts, { get: count });
  const steps = stackSheetsInSteps(sheets, 'table', options, new Call('test'));
  for (let most = 0; ; looks = 0) {
    const { done, value } = steps.next();
    most = Math.max(most, looks);
    if (done) return { column: value.columns[0], most };
  }
}

const stamp = (n) => new Date(1000 * n).toISOString();
const grouped = (n) => `${1 + Math.floor(n / 100)}.${100 + (n % 100)},5`;
const LAST = FILES * ROWS - 1;

test.each([
  ['dates', 'A', stamp, {}, 1000 * LAST],
  ['declared dates', 'A', stamp, { types: { A: 'date' } }, 1000 * LAST],
  ['grouped numbers', 'A', grouped, {}, 400_199.5],
  ['declared numbers', 'A', grouped, { types: { A: 'number' } }, 400_199.5],
  ['names', 'WELL', (n) => `w${n}`, {}, `w${LAST}`],
])('%s are typed with pauses', (_, heading, cellOf, options, last) => {
  const { column, most } = typeInSteps(heading, cellOf, options);
  expect(column.values[LAST]).toBe(last);
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThan(FILES * ROWS);
});
