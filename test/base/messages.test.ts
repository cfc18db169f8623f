import { describe, expect, it } from 'vitest';
import { formatDiagnostics } from '../../src/base/diagnostics.js';
import { fmuFrames } from '../support/command.js';
import { tempFolder, TERN } from '../support/folders.js';

const linesOf = (count, toMessage) =>
  formatDiagnostics(
    Array.from({ length: count }, (_, n) => ({ ensemble: 'e', realization: n, code: 'c', message: toMessage(n) })),
  ).split('\n');

describe('warnings with one code', () => {
  it.each([
    (n) => `/case/realization-${n}/iter-0/CASE-${n}.UNSMRY: no such file`,
    (n) => `it is unfinished at 202${n}-01-01 (step FLOW failed)`,
    (n) => `PARAMS at byte ${n},412 needs 408 bytes but ${n} remain`,
  ])('are one line if they differ only in whose, when and where %#', (toMessage) => {
    expect(linesOf(8, toMessage)).toEqual([`  e, realizations 0-7: ${toMessage(0)} (and 7 more like it)`]);
  });

  it.each([
    ['step FLOW failed', 'step RMS failed'],
    ['it exited with code 1', 'it exited with code 137'],
    ['it lacks WOPR:OP_1', 'it lacks WOPR:OP_2'],
    ['/case/a.txt: no such file', '/case/b.txt: no such file'],
  ])('keep "%s" apart from "%s"', (first, second) => {
    expect(linesOf(5, (n) => (n < 4 ? first : second))).toEqual([
      `  e, realizations 0-3: ${first} (and 3 more like it)`,
      `  e, realization 4: ${second}`,
    ]);
  });

  it('are counted, and not said to be alike, past ten causes', () => {
    const lines = linesOf(30, (n) => `it lacks W_${n}`);
    expect([lines.length, lines[10]]).toEqual([11, expect.stringMatching(/10-29: 20 more .* other causes/)]);
  });
});

describe("a command's messages", () => {
  it.each([
    [['smry', TERN, '-k', 'FOTP'], /^fmu-frames: smry: no realization/],
    [['smry', TERN, '-k', 'FOPT', '-a', 'soon'], /--start-date/],
    [['smry', TERN, '-k', 'FOPT', '-r', 'x'], /--realizations/],
    [['smry', TERN, '-R', 'real'], /--real-regexp/],
    [['rates', TERN, '-k', 'FOPR'], /--kind FOPR=total/],
    [['stats', TERN, '-L', 'resultBytes=1'], /--limit resultBytes=/],
  ])('name its flags %#', (words, message) => {
    const { stderr } = fmuFrames([...words, '-Q']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/getSmry|iterSmry|setLimits|startDate|realIdxRegexp|kinds/);
  });

  it('name a flag in their advice', () => {
    const folder = tempFolder({ 'v.csv': 'DATE,V\n01/02/2024,1\n' });
    expect(fmuFrames(['collect', folder, 'v.csv']).stderr).toMatch(/set --date-order/);
  });
});
