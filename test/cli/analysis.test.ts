import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fmuFrames } from '../support/command.js';
import { tempFolder } from '../support/folders.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const run = (rate, name, label, times = [10, 20]) => ({
  ...summaryFiles({ times, vectors: { FOPT: times.map((time) => rate * time) } }),
  'parameters.txt': `X ${-rate}\nSENSNAME ${name}\nSENSCASE ${label}\n`,
  'v.csv': `ZONE,OIL\nA,${rate}\nB,100\nC,1000\n`,
});
const root = () =>
  tempFolder({
    ...ensembleFiles([run(2, 'base', 'ref'), run(3, 'k', 'high', [10]), run(1, 'k', 'low'), run(3, 'k', 'high')]),
    obs: 'SUMMARY_OBSERVATION A { KEY = FOPT; DATE = 2020-01-21; VALUE = 60; ERROR = 10; };',
  });
const rows = (...args) => fmuFrames(args).stdout.trimEnd().split('\n').slice(1);

test('misfit lists the best first and the unranked last', () => {
  const folder = root();
  expect(rows('misfit', folder, join(folder, 'obs'))).toEqual([
    'iter-0,3,0,1,1,0,0',
    'iter-0,0,4,2,1,0,4',
    'iter-0,2,16,3,1,0,16',
    'iter-0,1,,,0,1,',
  ]);
  expect(fmuFrames(['misfit', folder])).toMatchObject({ status: 2, stderr: expect.stringContaining('OBSERVATIONS') });
}, 30_000);

test('correlate, tornado and representative take a response', () => {
  const folder = root();
  expect(rows('correlate', folder, '-k', 'FOPT', '-t', '2020-01-11')).toEqual(['iter-0,X,-1,-1,4,FOPT at 2020-01-11']);
  const volumes = ['-d', 'v.csv', '-k', 'OIL', '-w', 'ZONE=A', '-w', 'ZONE=B'];
  expect(rows('tornado', folder, ...volumes)).toEqual(['iter-0,k,-1,1,low,high,1,2,102']);
  expect(rows('representative', folder, ...volumes, '-s', 'min')).toEqual(['iter-0,2,min,OIL in v.csv,101,101,0']);
}, 30_000);
