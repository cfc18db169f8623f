// Results that can be computed, but that must not pass without a diagnostic.
import { describe, expect, it } from 'vitest';
import { EnsembleSet, Observations } from '../../src/index.js';
import { TERN } from '../support/folders.js';
import { caseFiles, codes, CRASHED, openRuns, valuesOf } from './cases.js';

const TIME = [10, 20, 30];

describe('a history that ends before the run', () => {
  const mismatch = async (key, vectors, time_index) =>
    new Observations({ smryh: [{ key, histvec: key.replace(/^\w+/, '$&H'), time_index }] }).mismatch(
      await openRuns([caseFiles({ TIME, ...vectors })]),
    );

  it.each([
    ['FOPR', { FOPR: [6, 5, 5], FOPRH: [5, 0, 0] }, 1],
    ['FOPT', { FOPT: [6, 8, 20], FOPTH: [5, 6, 6] }, 3],
    ['FWCT', { FWCT: [0.5, 0.5, 1], FWCTH: [0.25, 0, 0], FOPRH: [5, 5, 0] }, 0.75],
    ['FOPR', { FOPR: [6, 5, 5], FOPRH: [5, 0, 0], FWIRH: [1, 1, 1] }, 1],
    ['WBHP:P', { 'WBHP:P': [201, 200, 202], 'WBHPH:P': [200, 0, 200] }, 3],
  ])('is compared only where it is measured: %s in %j', async (key, vectors, expected) => {
    for (const index of [undefined, ['2020-01-11', '2020-01-21', '2020-01-31']])
      expect(valuesOf(await mismatch(key, vectors, index), 'L1')).toEqual([expected]);
  });

  it.each([
    ['WOPR:P', { 'WOPR:P': [5, 5, 5], 'WOPRH:P': [5, 0, 0], FOPRH: [9, 4, 4] }, 10],
    ['FOPR', { FOPR: [5, 5, 5], FOPRH: [5, 0, 4] }, 6],
    ['FWPR', { FWPR: [0, 1, 2], FWPRH: [0, 0, 0] }, 3],
  ])('is not a shut well, a pause or a dry field: %s in %j', async (key, vectors, expected) => {
    const frame = await mismatch(key, vectors);
    expect([valuesOf(frame, 'L1'), codes(frame), frame.notes]).toEqual([[expected], [], []]);
  });

  it('is none if it is 0 throughout', async () => {
    const frame = await mismatch('FOPT', { FOPT: [5, 6, 7], FOPTH: [0, 0, 0] });
    expect([valuesOf(frame, 'L1'), codes(frame)[0]]).toEqual([[null], 'no-history']);
  });

  it("gives Tern's prediction the mismatch of the run that it restarts from", async () => {
    const observations = new Observations({ smryh: [{ key: 'FOPT', histvec: 'FOPTH', time_index: 'yearly' }] });
    const set = await EnsembleSet.open('tern', [`${TERN}/realization-0/iter-1`, `${TERN}/realization-0/pred`]);
    const frame = await observations.mismatch(set);
    const [parent, prediction] = valuesOf(frame, 'L1');
    expect(prediction).toBe(parent);
    expect(frame.notes).toMatchObject([{ ensemble: 'pred', code: 'history-ends' }]);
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

  it('is no representative, even where all are unfinished', async () => {
    const ensemble = await openRuns([1, 2].map((n) => ({ ...caseFiles({ TIME, FOPT: [n, n, n] }), ...CRASHED })));
    await expect(ensemble.representative('FOPT')).rejects.toThrow(/no realization is finished/);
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
