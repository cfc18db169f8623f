import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { toWhere } from '../../src/cli/flag.js';
import { createProgram } from '../../src/cli/program.js';
import { EnsembleSet, Frame, NotFoundError } from '../../src/index.js';
import { fmuFrames } from '../support/command.js';
import { TERN, tempFolder } from '../support/folders.js';
import { cells, codes, ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const run = (oil, water, more = {}) => ({
  ...summaryFiles({ times: [10], vectors: { FOPT: [oil], FWPT: [water], 'WOPR:A': [1], 'GOPR:G': [1], ...more } }),
  'parameters.txt': `X ${oil}\n${'WOPR:B' in more ? 'Y 1\n' : ''}`,
  'npv.txt': `${2 * oil}\n`,
  'vol.csv': `ZONE,STOIIP_OIL\nUpper,${oil}\nMid,5\nLower,${water}\n`,
});
const base = () => ensembleFiles({ 0: run(10, 10), 1: run(20, 20), 2: run(30, 30) });
const infill = () => ensembleFiles({ 0: run(30, 10), 1: run(60, 20), 2: run(90, 30, { 'WOPR:B': [1] }) }, 'iter-1');
const makeCase = () => tempFolder({ ...base(), ...infill() });

function rowsOf(...args) {
  const { status, stdout, stderr } = fmuFrames(args);
  expect(status, stderr).toBe(0);
  return parse(stdout, { columns: true, cast: true });
}

describe('keys', () => {
  test('describeKeys counts the realizations of each ensemble', async () => {
    const set = await EnsembleSet.open('case', makeCase());
    expect(cells(await set.describeKeys({ names: 'WOPR:*' }))).toEqual([
      ['iter-0', 'WOPR:A', 'SM3', 'rate', 3],
      ['iter-1', 'WOPR:A', 'SM3', 'rate', 3],
      ['iter-1', 'WOPR:B', 'SM3', 'rate', 1],
    ]);
    const ens = set.ensemble('iter-1');
    const list = async (source, options) => cells(await source.describeKeys(options)).join(' ');
    expect(await list(ens, { of: 'wells' })).toBe('A,3 B,1');
    expect(await list(ens, { of: 'groups' })).toBe('G,3');
    expect(await list(ens, { of: 'parameters' })).toBe('X,3 Y,1');
    expect(await list(ens.realization(0), { of: 'parameters' })).toBe('X,1');
    expect(codes(await ens.describeKeys({ of: 'wells', names: ['A', 'C*'] }))).toEqual(['no-match']);
    await expect(ens.describeKeys({ of: 'wells', names: 'C' })).rejects.toThrow(NotFoundError);
  });

  test('the command lists vectors, or with a flag something else', () => {
    const root = makeCase();
    expect(rowsOf('keys', root, '-i', '1', '-D', 'FLPT=FOPT+FWPT', '-k', 'FL*')).toEqual([
      { ENSEMBLE: 'iter-1', KEY: 'FLPT', UNIT: 'SM3', KIND: 'total', REALIZATIONS: 3 },
    ]);
    expect(rowsOf('keys', root, '-w', '-k', 'B')).toEqual([{ ENSEMBLE: 'iter-1', WELL: 'B', REALIZATIONS: 1 }]);
  });
});

test('every command that takes vectors takes --calculate', () => {
  const names = [
    'smry',
    'stats',
    'rates',
    'export',
    'convert',
    'csv-export2',
    'report',
    'misfit',
    'coverage',
    'tornado',
  ];
  const taking = createProgram().commands.filter(({ options }) => options.some(({ long }) => long === '--calculate'));
  expect(taking.map((command) => command.name())).toEqual(expect.arrayContaining(names));
});

describe('--minus', () => {
  test('takes an ensemble from the others, after --calculate, and keeps their parameters', () => {
    const rows = rowsOf(
      'smry',
      makeCase(),
      '-M',
      '0',
      '-D',
      'CUT=FOPT>=0?FWPT/(FWPT+FOPT) : 0',
      '-k',
      'FOPT,CUT',
      '-r',
      '0-1',
      '-p',
    );
    expect(rows).toMatchObject([
      { ENSEMBLE: '(iter-1 - iter-0)', REAL: 0, FOPT: 20, CUT: -0.25, X: 30 },
      { ENSEMBLE: '(iter-1 - iter-0)', REAL: 1, FOPT: 40, CUT: -0.25, X: 60 },
    ]);
  });

  test('takes another SOURCE, or one realization', () => {
    const [a, b] = [tempFolder(infill()), tempFolder(base())];
    expect(rowsOf('collect', a, 'npv.txt', '-M', b, '-r', '1-2', '-S').map((row) => row['npv.txt'])).toEqual([80, 120]);
    expect(rowsOf('smry', a, '-k', 'FOPT', '-M', join(b, 'realization-0/iter-0')).map((row) => row.FOPT)).toEqual([
      20, 50, 80,
    ]);
  });

  test('works on a response of volumes, with a list in --where', () => {
    const args = ['-M', 'iter-0', '-v', 'vol.csv', '-k', 'STOIIP', '-B', 'ZONE', '-w', 'ZONE=Upper,Mid', '-s', 'max'];
    expect(rowsOf('representative', makeCase(), ...args).map((row) => row.VALUE)).toEqual(
      expect.arrayContaining([60, 0]),
    );
  });

  test.each([
    [['-i', '0', '-M', '0'], 2, /no ensemble to take iter-0 from/],
    [['-M', 'iter-*'], 2, /one ensemble/],
    [['-M', 'iter-7'], 1, /no ensemble "iter-7"/],
    [['-D', 'FOPT>=1'], 2, /NAME=EXPRESSION/],
  ])('%j is refused', (args, code, message) => {
    const { status, stderr } = fmuFrames(['stats', makeCase(), ...args]);
    expect([status, stderr]).toEqual([code, expect.stringMatching(message)]);
  });
});

test('stats --wide has a row for each date', () => {
  const [row, ...others] = rowsOf('stats', makeCase(), '-i', '0', '-k', 'FOPT', '-t', 'last', '-w');
  expect([row, others]).toEqual([
    {
      ENSEMBLE: 'iter-0',
      DATE: '2020-01-11',
      FOPT_mean: 20,
      FOPT_p10: 12,
      FOPT_p90: 28,
      FOPT_maximum: 30,
      FOPT_minimum: 10,
      FOPT_count: 3,
    },
    [],
  ]);
});

test('--where takes a value with a comma for one, where the table has it', () => {
  const files = (n) => ({ 'parameters.txt': `X ${n}\n`, 'v.csv': `ZONE,V\nA,${n}\nB,1\n"A,B",${-n}\n` });
  const root = tempFolder(ensembleFiles({ 0: files(1), 1: files(2), 2: files(4) }));
  const pearson = (where) => rowsOf('correlate', root, '-d', 'v.csv', '-k', 'V', '-w', where)[0].PEARSON;
  expect(pearson('ZONE=A,B')).toBeCloseTo(-1);
  expect(pearson('ZONE=B,A')).toBeCloseTo(1);
});

test('--where takes commas', () => {
  expect(toWhere(['ZONE=Upper, Lower,FLUID=oil', 'ZONE=a\\,b'])).toEqual({
    ZONE: ['Upper', 'Lower', 'a,b'],
    FLUID: ['oil'],
  });
  expect(() => toWhere(['Upper,Lower'])).toThrow(/COLUMN=VALUE/);
});

describe('a narrow terminal', () => {
  test('shows the status of each step', () => {
    const { stdout } = fmuFrames(['status', TERN, '-s', '-F', 'table'], { env: { ...process.env, COLUMNS: '50' } });
    expect(stdout).toMatch(/ 5 +FLOW .*Failure/);
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(50);
  });

  test('shows the columns to keep in their own order, and cuts long text', () => {
    const frame = Frame.from({ A: [1], WHY: ['it went wrong in some way'], B: [2], STATE: ['bad'] });
    expect(frame.toString({ width: 24, keep: ['STATE', 'WHY', 'ABSENT'] }).split('\n')).toEqual([
      'WHY             STATE  …',
      'it went wrong…  bad    …',
      '1 row × 4 columns (2 not shown)',
    ]);
  });
});

test('errors speak of a lone case as one, and of flags', () => {
  const root = makeCase();
  const errorOf = (...args) => fmuFrames(args).stderr;
  expect(errorOf('smry', root, '-k', 'FOTP')).toMatch(/no realization has the vector FOTP/);
  const file = join(TERN, 'realization-0/iter-0/eclipse/model/TERN-0.SMSPEC');
  expect(errorOf('smry', file, '-k', 'FOTP')).toMatch(/the case does not have the vector FOTP/);
  expect(errorOf('grid', file, '-k', 'PROO')).toMatch(/the case does not have a cell property "PROO"/);
  expect(errorOf('smry', root, '-K', 'FOPT=sum')).toMatch(/--kind: FOPT must be/);
  expect(errorOf('smry', root, '-D', 'X=FOPT+')).toMatch(/--calculate: X, at character 6/);
});

test('regions and grid-map take their expressions, reports and statistics from flags', () => {
  const tern = [TERN, '-i', '0', '-r', '0,1', '-D', 'TWO=2*PORV/PORV', '-w', 'k==0', '-w', 'i==5 && j==5'];
  const totals = rowsOf('regions', ...tern, '-u', 'TWO', '-m', 'LAYER=k+1', '-n', '0,-1', '-s', 'sum');
  expect(totals).toMatchObject(['2020-01-01', '2024-07-01'].map((DATE) => ({ DATE, CELLS: 2, TWO: 4, LAYER: 2 })));
  const nodes = rowsOf('grid-map', ...tern, '-u', 'TWO', '-z', '40');
  expect(new Set(nodes.map(({ VALUE }) => VALUE).filter(Boolean))).toEqual(new Set([2]));
});
