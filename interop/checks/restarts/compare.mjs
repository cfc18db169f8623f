// Compares our steps with those that simulate.py read with ESmry.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openCase } from '../../../dist/eclipse.js';

const runs = JSON.parse(readFileSync(join(process.argv[2], 'expected.json'), 'utf8'));
let compared = 0;
for (const { files, raw, report } of runs) {
  for (const file of files) {
    const run = await openCase(file);
    for (const [timeIndex, expected] of Object.entries({ raw, report })) {
      const frame = await run.getSmry({ columnKeys: Object.keys(expected), timeIndex, strict: true });
      // Formatted files have 8 digits, those that a run restarts from too.
      const tolerance = file.includes('formatted') ? 1e-5 : 0;
      for (const [key, values] of Object.entries(expected)) {
        const ours = frame.numbers(key);
        const agree = values.every((value, row) => Math.abs(ours[row] - value) <= tolerance * Math.abs(value));
        assert.ok(agree && ours.length === values.length, `${file}: ${timeIndex} ${key} is ${ours}, not ${values}`);
      }
    }
    const dates = await run.getSmryDates({ timeIndex: 'report' });
    for (const date of dates)
      assert.match(date.toISOString(), /-01T00:00:00\.000Z$/, `${file}: a report is off its date`);
    compared++;
  }
}
assert.ok(compared > 0);
console.log(`${compared} files agree with ESmry`);
