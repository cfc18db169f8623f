// The rules of ERT 27 that decide whether an update uses an observation, and what it calls it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Observations } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { summaryFiles } from '../support/summary-cases.js';
import { caseFiles, CRASHED, day, openRuns, valuesOf } from './cases.js';

const load = (text, files = {}) => Observations.load(join(tempFolder({ 'obs.txt': text, ...files }), 'obs.txt'));

test("a breakthrough that never comes is the day after the ensemble's end, but unknown in a crashed run", async () => {
  const run = (cuts) => caseFiles({ TIME: [10, 20, 30].slice(0, cuts.length), 'WWCT:P1': cuts });
  const runs = [run([0, 0.3, 0.4]), run([0, 0.1, 0.2]), run([0, 0.1]), { ...run([0, 0.1]), ...CRASHED }];
  const wet = new Observations({ breakthrough: [{ key: 'WWCT:P1', threshold: 0.25, date: day(20), error: 5 }] });
  const ensemble = await openRuns(runs);
  expect((await wet.mismatch(ensemble)).toRows().map(({ SIMVALUE }) => SIMVALUE)).toEqual([0, 11, 11, null]);
  expect(valuesOf(await wet.coverage(ensemble), 'STATUS')).toEqual(['active']);
});

test('an observation between report steps, or seconds from its step as a float32 dates that, is missing', async () => {
  const third = 3652 + 1 / 3;
  const ensemble = await openRuns([0, 2].map((more) => caseFiles({ TIME: [10, third], FOPT: [10 + more, 10 + more] })));
  const observations = [10, 11, third].map((days) => ({ date: day(days), value: 11, error: 5 }));
  const frame = await new Observations({ smry: [{ key: 'FOPT', observations }] }).coverage(ensemble);
  expect(valuesOf(frame, 'STATUS')).toEqual(['active', 'missing', 'missing']);
  expect(valuesOf(frame, 'MEAN')).toEqual([11, 11, 11]);
});

test('an observation in the history of a restart is missing', async () => {
  const run = (more) => ({
    ...summaryFiles({ base: 'old/H', times: [31, 60], vectors: { FOPT: [310 + more, 600 + more] } }),
    ...summaryFiles({ base: 'P', times: [91], vectors: { FOPT: [910 + more] }, restart: 'old/H', restartStep: 2 }),
  });
  const observations = [31, 60, 91].map((days) => ({ date: day(days), value: 10 * days, error: 5 }));
  const frame = await new Observations({ smry: [{ key: 'FOPT', observations }] }).coverage(
    await openRuns([run(0), run(5)]),
  );
  expect(valuesOf(frame, 'STATUS')).toEqual(['missing', 'missing', 'active']);
});

test('observations without a name get the names that ERT gives, also once written', async () => {
  const declared = await load(
    `SUMMARY_OBSERVATION { KEY = FOPR; DATE = 2020-01-11; VALUE = 1; ERROR = 1; };
     SUMMARY { VALUES = b.csv; };
     GENERAL_OBSERVATION { DATA = G; RESTART = 2; INDEX_LIST = 3,5; OBS_FILE = g.txt; };`,
    { 'b.csv': 'keyword,well,value,error,date\nWWCT,P1,0.1,0.1,2020-01-21\n', 'g.txt': '1 1\n2 1\n' },
  );
  const names = ['FOPR:2020-01-11', 'WWCT:P1:2020-01-21', 'G:2:3', 'G:2:5'];
  expect(valuesOf(declared.toFrame(), 'OBSNAME')).toEqual(names);
  const written = join(tempFolder(), 'obs.txt');
  await declared.toDisk(written, { format: 'ert' });
  expect(valuesOf((await Observations.load(written)).toFrame(), 'OBSNAME')).toEqual(names);
  expect(readFileSync(written, 'utf8').match(/GENERAL_OBSERVATION.*/g)).toHaveLength(1);
});
