// Compares our dates with those that peer.py wrote.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openCase } from '../../../dist/eclipse.js';

const cases = JSON.parse(readFileSync(join(process.argv[2], 'cases.json'), 'utf8'));
const toIso = (text) => new Date(text.includes('T') ? `${text}Z` : text).toISOString();
for (const { base, options, dates } of cases) {
  const ours = await (await openCase(base)).getSmryDates({ ...options, periods: 'padded' });
  assert.deepEqual(
    { base, options, dates: ours.map((date) => date.toISOString()) },
    { base, options, dates: dates.map(toIso) },
  );
}
assert.ok(cases.length > 0);
console.log(`${cases.length} lists of dates agree`);
