import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EnsembleSet, Observations } from '../../src/index.js';
import { fmuFrames } from '../support/command.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { caseFiles, codes, CRASHED, openRuns, valuesOf } from './cases.js';

const rate = (name, key, date = '2020-01-21') =>
  `SUMMARY_OBSERVATION ${name} { KEY = ${key}; DATE = ${date}; VALUE = 101; ERROR = 0.5; };\n`;
const RATE = rate('R', 'FOPR');
const GONE = 'GENERAL_OBSERVATION S { DATA = AMP; OBS_FILE = gone.obs; };\n';
/** Its misfit to RATE is (2 * (101 - value))². */
const run = (value, TIME = [10, 20]) => caseFiles({ TIME, FOPR: TIME.map(() => value) });
const load = (text, options, files = {}) =>
  Observations.load(join(tempFolder({ 'obs.txt': text, ...files }), 'obs.txt'), options);
const said = ({ diagnostics }) => diagnostics.map(({ message }) => message).join('\n');

function caseRoot(ensembles) {
  const root = tempFolder();
  for (const [name, runs] of Object.entries(ensembles))
    runs.forEach((files, n) => writeFiles(join(root, `realization-${n}`, name), files));
  return root;
}

describe('an observation that cannot be answered', () => {
  it.each([
    ['has an unknown vector', rate('W', 'WBHP:P9'), /W of WBHP:P9/],
    ['lies after every run', rate('LATE', 'FOPR', '2030-01-01'), /LATE of FOPR at 2030-01-01/],
    ['has no known result file', 'GENERAL_OBSERVATION G { DATA = X; VALUE = 1; ERROR = 1; };', /G of X@0/],
    ['has a result file that no run made', 'GENERAL_OBSERVATION G { DATA = AMP; VALUE = 1; ERROR = 1; };', /amp\.txt/],
    ['has a missing OBS_FILE', GONE, /gone\.obs.*S is left out/],
    ['stands in a missing include', 'include more.txt;', /more\.txt.*left out/],
    ['stands in a missing table', 'SUMMARY { VALUES = bulk.csv; };', /bulk\.csv.*left out/],
    ['has no history vector', 'HISTORY_OBSERVATION FGPR;', /FGPRH.*FGPR is left out/],
    [
      'lies at a report step after the last',
      RATE.replace(' R ', ' N ').replace(/DATE = \S+/, 'RESTART = 9;'),
      /N is left out/,
    ],
  ])('is left out and named if it %s', async (_, other, naming) => {
    const observations = await load(RATE + other, { resultFiles: { AMP: 'amp.txt' } });
    const ensemble = await openRuns([run(99), run(100)]);
    const frame = await observations.misfit(ensemble);
    expect(frame.toRows()).toMatchObject([
      { MISFIT: 16, RANK: 2, COUNT: 1, MISSING: 0 },
      { MISFIT: 4, RANK: 1, COUNT: 1, MISSING: 0 },
    ]);
    expect(said(frame)).toMatch(naming);
    await expect(observations.misfit(ensemble, { strict: true })).rejects.toThrow();
  });

  it('keeps its rows in mismatch, without values', async () => {
    const frame = await (await load(RATE + rate('W', 'WBHP:P9'))).mismatch(await openRuns([run(100)]));
    expect(valuesOf(frame, 'MISMATCH')).toEqual([-1, null]);
  });

  it('costs one entry of a file, and needs no summary for the rest', async () => {
    const observations = new Observations({
      smry: [{ key: 'FOPR', observations: [{ date: '2020-01-21', value: 1, error: 1 }] }],
      txt: ['A', 'B'].map((key) => ({ localpath: 'out.txt', key, value: 1, error: 1 })),
    });
    const frame = await observations.misfit(await openRuns([{ 'out.txt': 'B 4\n' }]));
    expect(frame.toRows()).toMatchObject([{ MISFIT: 9, COUNT: 1 }]);
  });

  it('still counts against a realization that alone lacks it', async () => {
    const frame = await (
      await load(RATE + rate('E', 'FOPR', '2020-01-11'))
    ).misfit(await openRuns([run(100), run(100, [10])]));
    expect(valuesOf(frame, 'MISFIT')).toEqual([8, null]);
  });

  it('is not left out only because every run has crashed before it', async () => {
    const crashed = { ...run(100, [10]), ...CRASHED };
    const frame = await (await load(RATE + rate('E', 'FOPR', '2020-01-11'))).misfit(await openRuns([crashed, crashed]));
    expect(valuesOf(frame, 'MISFIT')).toEqual([null, null]);
  });

  it('is left out of each ensemble apart, and the sums are then said to differ', async () => {
    const set = await EnsembleSet.open('s', caseRoot({ 'iter-0': [run(100)], 'iter-1': [run(100, [10])] }));
    const frame = await (await load(RATE + rate('E', 'FOPR', '2020-01-11'))).misfit(set);
    expect(valuesOf(frame, 'MISFIT')).toEqual([8, 4]);
    expect(said(frame)).toMatch(/2 in iter-0, 1 in iter-1.*cannot be compared/);
  });

  it.each([RATE + GONE, GONE, rate('W', 'WBHP:P9')])('does not stop the report %#', (text) => {
    const folder = tempFolder({ 'obs.txt': text });
    const [page, root] = [join(folder, 'qc.html'), caseRoot({ 'iter-0': [run(100)] })];
    const { status, stderr } = fmuFrames(['report', root, '-O', join(folder, 'obs.txt'), '-o', page]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/gone\.obs|WBHP:P9/)]);
    expect(readFileSync(page, 'utf8')).toMatch(/gone\.obs|WBHP:P9/);
  });
});

it('says once, and not for each realization, that no run has an observed file', async () => {
  const ensemble = await openRuns([run(100), run(101)]);
  const smry = [{ key: 'FOPR', observations: [{ date: '2020-01-21', value: 101, error: 1 }] }];
  const frame = await new Observations({ smry, scalar: [{ key: 'npv.txt', value: 1 }] }).mismatch(ensemble);
  expect(said(frame)).toMatch(/no realization has a usable npv\.txt/);
  expect(frame.diagnostics.filter(({ realization }) => realization !== undefined)).toEqual([]);
});

describe('choosing observations', () => {
  const ALL = RATE + rate('W1', 'WBHP:P1') + rate('W2', 'WBHP:P2') + GONE;

  it.each([
    [{ include: 'R' }, ['R']],
    [{ include: 'WBHP:*' }, ['W1', 'W2']],
    [{ include: ['W?', 'FOPR'], exclude: 'WBHP:P1' }, ['R', 'W2']],
    [{ exclude: 'AMP' }, ['R', 'W1', 'W2']],
  ])('keeps %j, and forgets the faults of the rest', async (choice, names) => {
    for (const chosen of [(await load(ALL)).filter(choice), await load(ALL, { ...choice, strict: true })])
      expect([valuesOf(chosen.toFrame(), 'OBSNAME'), codes(chosen)]).toEqual([names, []]);
  });

  it('keeps the fault of one that is chosen, and refuses a name that is not there', async () => {
    const observations = await load(ALL);
    expect(codes(observations.filter({ exclude: 'R' }))).toEqual(['missing-file']);
    expect(() => observations.filter({ exclude: 'W3' })).toThrow(/W3.*Nearest: W1, W2/);
    expect(() => observations.filter({ include: 'X*' })).toThrow(/matches X\*/);
  });

  it('has flags', () => {
    const words = ['misfit', caseRoot({ 'iter-0': [run(100)] }), join(tempFolder({ o: ALL }), 'o'), '-S', '-F', 'json'];
    expect(JSON.parse(fmuFrames([...words, '-Y', 'W*,S']).stdout)).toMatchObject([{ MISFIT: 4 }]);
    expect(JSON.parse(fmuFrames([...words, '-y', 'R']).stdout)).toMatchObject([{ MISFIT: 4 }]);
  });
});

describe('forms of older releases', () => {
  const summary = (keys) => `SUMMARY_OBSERVATION A { KEY = FOPR; VALUE = 102; ${keys} };`;

  it.each([
    ['dots in a date', summary('DATE = 21.01.2020; ERROR = 1;'), 4],
    ['a floor of 0', summary('DATE = 2020-01-21; ERROR = 1; ERROR_MIN = 0;'), 4],
    ['only a floor', summary('DATE = 2020-01-21; ERROR = 0; ERROR_MODE = RELMIN; ERROR_MIN = 2;'), 1],
    ['a key given twice', summary('DATE = 2020-01-21; ERROR = 9; ERROR = 1;'), 4],
    ['a step that wins over its date', summary('DATE = 2020-01-21; RESTART = 1; ERROR = 1;'), 144],
    ['an include in a block', summary('include keys.txt;'), 4],
    ['a lone value at an index', 'GENERAL_OBSERVATION T { DATA = D; INDEX_LIST = 2; VALUE = 203; ERROR = 1; };', 9],
    ['comments that touch numbers', 'GENERAL_OBSERVATION T { DATA = D; OBS_FILE = v.obs; };', 8],
  ])('include %s', async (_, text, misfit) => {
    const files = { 'keys.txt': 'DATE = 2020-01-21;\nERROR = 1;', 'v.obs': '# value error\n1 0.5# first\n21 .5\n' };
    const observations = await load(text, { resultFiles: { D: 'd.txt' } }, files);
    const ensemble = await openRuns([{ ...caseFiles({ TIME: [10, 20], FOPR: [90, 100] }), 'd.txt': '2\n20\n200\n' }]);
    expect(valuesOf(await observations.misfit(ensemble), 'MISFIT')).toEqual([misfit]);
  });

  it('name the included file that a fault is in', async () => {
    const loading = load(summary('include keys.txt;'), {}, { 'keys.txt': 'ERROR = 1;\nDATE = soon;' });
    await expect(loading).rejects.toThrow(/keys\.txt: line 2, column 8/);
  });

  it('say where ERT has changed its mind, or a key is overruled', async () => {
    const lone = 'GENERAL_OBSERVATION T { DATA = D; INDEX_LIST = 2; VALUE = 1; ERROR = 9; ERROR = 1; };';
    expect(codes(await load(lone))).toEqual(['duplicate-key', 'ambiguous-index']);
  });

  it('do without a reference case that is missing', async () => {
    const observations = await load(summary('RESTART = 2; ERROR = 1;'), { refcase: '/no/such/CASE' });
    const frame = await observations.misfit(await openRuns([run(100)]));
    expect([valuesOf(frame, 'MISFIT'), codes(frame)]).toEqual([[4], ['missing-file', 'no-refcase']]);
  });
});
