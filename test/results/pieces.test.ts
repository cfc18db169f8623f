import { expect, onTestFinished, test } from 'vitest';
import { Frame, LimitError, ScratchEnsemble, setLimits, VirtualEnsemble } from '../../src/index.js';
import { fmuFrames } from '../support/command.js';
import { tempFolder } from '../support/folders.js';
import { range } from '../support/grid-cases.js';
import { ensembleFiles } from '../support/summary-cases.js';

const [ROWS, PARAMETERS] = [1000, 400];

/** Only the very last row has a time of day, and a fraction. */
function run(real) {
  const row = (n) => (real === 2 && n === ROWS - 1 ? '2020-01-01T06:00:00,0.5,7' : `2020-01-01,${n},7`);
  return {
    'v.csv': `WHEN,X,WHOLE\n${range(ROWS, row).join('\n')}\n`,
    'parameters.txt': range(PARAMETERS, (n) => `P${n} ${1000 * real + n}\n`).join(''),
  };
}

async function openLoaded() {
  const ensemble = await ScratchEnsemble.open('a', `${tempFolder(ensembleFiles(range(3, run)))}/realization-*/iter-0`);
  await ensemble.loadCsv('v.csv');
  return ensemble;
}

async function gather(frames) {
  const all = [];
  for await (const frame of frames) all.push(frame);
  return all;
}

test('the pieces have every row, with the parameters of its realization', async () => {
  const pieces = await gather((await openLoaded()).iterDf('v', { parameters: true }));
  expect(pieces.length).toBeGreaterThan(1);
  const whole = Frame.concat(pieces);
  expect([...whole.column('X')]).toEqual(range(3 * ROWS, (n) => n % ROWS).with(-1, 0.5));
  expect([...whole.column('P399')]).toEqual(range(3 * ROWS, (n) => 1000 * Math.floor(n / ROWS) + 399));
});

test('overwriting a piece leaves the ensemble as it was', async () => {
  const ensemble = await openLoaded();
  for await (const frame of ensemble.iterDf('v', { parameters: true })) frame.column('WHOLE').fill(0);
  expect(new Set(ensemble.getDf('v').column('WHOLE'))).toEqual(new Set([7]));
});

test('a merge that is too large is refused, and can be had in pieces', async () => {
  const ensemble = await openLoaded();
  const before = setLimits({ resultBytes: 8 * 3 * ROWS * PARAMETERS - 1 });
  onTestFinished(() => void setLimits(before));
  expect(() => ensemble.getDf('v', { merge: 'parameters.txt' })).toThrow(LimitError);
  expect(Frame.concat(await gather(ensemble.iterDf('v', { parameters: true }))).numRows).toBe(3 * ROWS);
});

test('an int32 parameter has one type in all the pieces, although the last realization lacks it', async () => {
  const rows = 2 ** 18;
  const ensemble = VirtualEnsemble.fromData('a', {
    v: { REAL: new Int32Array(rows).fill(1, -1), X: new Float64Array(rows) },
    'parameters.txt': { REAL: Int32Array.of(0), N: Int32Array.of(5) },
  });
  const values = (await gather(ensemble.iterDf('v', { parameters: true }))).map((frame) => frame.column('N'));
  expect(values.map(({ constructor }) => constructor)).toEqual([Float64Array, Float64Array]);
  expect([values[0][0], values[1].at(-1)]).toEqual([5, NaN]);
});

test('collect -p streams, and writes each column in one way from its first row', () => {
  const cwd = tempFolder(ensembleFiles(range(3, run)));
  const { stdout, status } = fmuFrames(['collect', '.', 'v.csv', '-p', '-L', 'resultBytes=5e6'], {
    cwd,
    maxBuffer: 2 ** 25,
  });
  const lines = stdout.trimEnd().split('\n');
  expect([status, lines.length]).toEqual([0, 1 + 3 * ROWS]);
  expect(lines[1]).toMatch(/^iter-0,0,2020-01-01T00:00:00,0\.0,7,0,1,2,/);
  expect(lines.at(-1)).toMatch(/^iter-0,2,2020-01-01T06:00:00,0\.5,7,2000,2001,/);
});

test('collect -p keeps a parameter that is named as a column', () => {
  const cwd = tempFolder(ensembleFiles([{ 'v.csv': 'X,Y\n1,2\n3,4\n', 'parameters.txt': 'X 9\n' }]));
  expect(fmuFrames(['collect', '.', 'v.csv', '-p'], { cwd }).stdout).toBe(
    'ENSEMBLE,REAL,X,Y,X_parameters\niter-0,0,1,2,9\niter-0,0,3,4,9\n',
  );
});
