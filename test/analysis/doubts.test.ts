// Results that can be computed, but that must not pass without a diagnostic.
import { describe, expect, it } from 'vitest';
import { EnsembleSet, Observations } from '../../src/index.js';
import { TERN } from '../support/folders.js';
import { caseFiles, codes, CRASHED, openRuns, valuesOf } from './cases.js';

const TIME = [10, 20, 30];

describe('a history that ends before the run', () => {
  const misfit = async (key, simulated, history) =>
    new Observations({ smryh: [{ key, histvec: `${key}H`, error: 1 }] }).misfit(
      await openRuns([caseFiles({ TIME, [key]: simulated, [`${key}H`]: history })]),
    );

  it.each([
    ['FOPR', [5, 5, 5], [5, 0, 0], 'FOPRH is 0 from 2020-01-21'],
    ['FOPT', [5, 6, 7], [5, 6, 6], 'FOPTH stands still from 2020-01-31'],
    ['FOPT', [5, 6, 7], [0, 0, 0], 'FOPTH stands still from 2020-01-11'],
  ])('is told of: %s %j against %j', async (key, simulated, history, text) => {
    expect((await misfit(key, simulated, history)).diagnostics).toMatchObject([
      { code: 'no-history', message: expect.stringContaining(text) },
    ]);
  });

  it.each([
    ['FOPR', [5, 5, 0], [5, 4, 0]],
    ['FOPR', [5, 5, 5], [5, 0, 4]],
    ['FWPR', [0, 1, 2], [0, 0, 0]],
  ])('is not a shut-in, a pause or a dry well: %s %j against %j', async (key, simulated, history) => {
    expect(codes(await misfit(key, simulated, history))).toEqual([]);
  });

  it("is found in Tern's prediction alone", async () => {
    const observations = new Observations({ smryh: [{ key: 'FOPT', histvec: 'FOPTH', time_index: 'yearly' }] });
    const set = await EnsembleSet.open('tern', [`${TERN}/realization-0/iter-1`, `${TERN}/realization-0/pred`]);
    const { diagnostics } = await observations.mismatch(set);
    expect(diagnostics).toMatchObject([{ ensemble: 'pred', code: 'no-history' }]);
  });
});

describe('an unfinished run', () => {
  it('is named where its file counts', async () => {
    const ensemble = await openRuns([{ 'npv.txt': '9' }, { 'npv.txt': '5', ...CRASHED }]);
    const misfit = await new Observations({ scalar: [{ key: 'npv.txt', value: 5, error: 1 }] }).misfit(ensemble);
    expect(valuesOf(misfit, 'RANK')).toEqual([2, 1]);
    for (const { diagnostics } of [misfit, await ensemble.representative('npv.txt')])
      expect(diagnostics).toMatchObject([{ realization: 1, code: 'unfinished' }]);
  });

  it('is named where all stopped at what is taken for the last date', async () => {
    const ensemble = await openRuns([1, 2].map((n) => ({ ...caseFiles({ TIME, FOPT: [n, n, n] }), ...CRASHED })));
    expect(codes(await ensemble.representative('FOPT'))).toEqual(['unfinished', 'unfinished']);
  });
});

it('says that a realization is left out, whatever was said of it for another response', async () => {
  const whole = { ...caseFiles({ TIME, FOPT: [1, 2, 3] }), 'o.txt': 'A 1' };
  const ensemble = await openRuns([whole, { ...caseFiles({ TIME: [10], FOPT: [1] }), 'o.txt': 'B 1' }]);
  const frame = await ensemble.representative(['FOPT', { data: 'o.txt', key: 'A' }]);
  expect(codes(frame)).toEqual(['ends-early', 'missing-value']);
});

it('does not mind a key that some lack, if it is not the one that is used', async () => {
  const ensemble = await openRuns([{ 'o.txt': 'A 1\nB 5\n' }, { 'o.txt': 'A 3\n' }]);
  const observations = new Observations({ txt: [{ localpath: 'o.txt', key: 'A', value: 1, error: 1 }] });
  expect(valuesOf(await observations.misfit(ensemble, { strict: true }), 'MISFIT')).toEqual([0, 4]);
});

it('names a correlated parameter that some realizations lack', async () => {
  const run = (n) => ({ 'npv.txt': `${n}\n`, 'parameters.txt': n ? `A ${n}\nB ${n}\n` : 'A 0\n' });
  const ensemble = await openRuns([0, 1, 2, 3].map(run));
  expect(codes(await ensemble.correlate('npv.txt'))).toEqual(['missing-column']);
  expect(codes(await ensemble.correlate('npv.txt', { parameters: 'A' }))).toEqual([]);
});
