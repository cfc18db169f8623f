import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { EnsembleSet } from '../../src/index.js';
import { BIN, fmuFrames, inShell } from '../support/command.js';
import { tempFolder, TERN } from '../support/folders.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const run = (rate, more = {}) => ({
  ...summaryFiles({ times: [0, 366], vectors: { FOPT: [0, 366 * rate] } }),
  'parameters.txt': `X ${rate}\n`,
  ...more,
});
const small = () =>
  tempFolder(ensembleFiles([run(1, { 'npv.txt': '5\n', 'out.txt': 'NOTE =1+1\n', gen: '1\n2\n' }), run(3)]));
const lines = ({ stdout }) => stdout.trimEnd().split('\n');

test('every option has a short form, and every command shows examples', () => {
  for (const command of createProgram().commands) {
    expect(command.options.filter(({ short }) => !short).map(({ long }) => long)).toEqual([]);
    let help = '';
    command.configureOutput({ writeOut: (text) => void (help += text) }).outputHelp();
    expect(help).toContain(`  fmu-frames ${command.name()} `);
  }
});

test.each([
  [
    ['smry', '-t', 'last', '-p'],
    ['ENSEMBLE,REAL,DATE,FOPT,X', 'iter-0,0,2021-01-01,366.0,1', 'iter-0,1,2021-01-01,1098.0,3'],
  ],
  [
    ['stats', '-t', '2020-01-11', '-s', 'mean', '-q', '10', '-c', 'oil'],
    ['ENSEMBLE,STATISTIC,DATE,FOPT', 'iter-0,mean,2020-01-11,20.0', 'iter-0,p10,2020-01-11,28.0'],
  ],
  [
    ['rates', '-t', 'yearly', '-u', 'days', '-r', '1'],
    ['ENSEMBLE,REAL,DATE,FOPR', 'iter-0,1,2020-01-01,3.0', 'iter-0,1,2021-01-01,'],
  ],
  [
    ['params', '-i', '0'],
    ['ENSEMBLE,REAL,X', 'iter-0,0,1', 'iter-0,1,3'],
  ],
  [
    ['collect', 'npv.txt', '-p'],
    ['ENSEMBLE,REAL,npv.txt,X', 'iter-0,0,5,1'],
  ],
  [
    ['collect', 'out.txt'],
    ['ENSEMBLE,REAL,NOTE', "iter-0,0,'=1+1"],
  ],
  [
    ['collect', 'gen'],
    ['ENSEMBLE,REAL,INDEX,VALUE', 'iter-0,0,0,1', 'iter-0,0,1,2'],
  ],
])('%j', ([command, ...flags], expected) => {
  const result = fmuFrames([command, small(), ...flags]);
  expect([result.status, lines(result)]).toEqual([0, expected]);
});

test('SOURCE decides the first columns', async () => {
  const saved = join(tempFolder(), 'saved');
  const set = await EnsembleSet.open('set', TERN);
  await set.loadSmry({ columnKeys: 'FOPT' });
  await set.toDisk(saved);
  const header = (...sources) => lines(fmuFrames(['smry', ...sources, '-k', 'FOPT', '-t', 'last'], { cwd: TERN }))[0];
  expect(['.', 'runpaths.txt', 'realization-*/*', saved].map((source) => header(source))).toEqual(
    Array(4).fill('ENSEMBLE,REAL,DATE,FOPT'),
  );
  expect([header('realization-*/pred'), header('realization-0/pred', 'realization-1/pred')]).toEqual(
    Array(2).fill('REAL,DATE,FOPT'),
  );
  expect([header('realization-0/pred'), header('realization-0/pred/eclipse/model/TERN-0.UNSMRY')]).toEqual(
    Array(2).fill('DATE,FOPT'),
  );
});

test('the grid command writes GRDECL for one ensemble', () => {
  const output = join(tempFolder(), 'p.grdecl');
  expect(fmuFrames(['grid', TERN, '-k', 'PORO', '-o', output]).stderr).toMatch(/Choose it with -i/);
  expect(fmuFrames(['grid', TERN, '-i', '0', '-k', 'PORO', '-o', output]).status).toBe(0);
  expect(readFileSync(output, 'utf8')).toMatch(/^PORO$/m);
});

test.each([
  [['smry', TERN, '-k', 'FOPTT'], 1, /Nearest: FOPT/],
  [['smry', join(TERN, 'nothing')], 1, /No folder matches/],
  [['smry', TERN, '-S'], 1, /realization 6/],
  [['smry', TERN, '-t', 'daily', '-L', 'dates=10'], 1, /over the limit of 10/],
  [['smry', TERN, '-t', 'montly'], 2, /Nearest: monthly/],
  [['smry', TERN, '-o', 'x.ods'], 2, /\.csv/],
  [['grid-map', TERN, '-u', 'PORO', '-o', 'x.png'], 2, /\.gri, .*\.csv/],
  [['smry', TERN, '--key', 'FOPT'], 2, /--keys/],
  [['smry', TERN, '-k', 'FOPT', 'FOPR'], 2, /repeat -k/],
  [['smry', TERN, '-k', '*a'.repeat(50_000)], 2, /1024 characters/],
  [['smri', TERN], 2, /smry/],
  [['collect', TERN], 2, /FILE/],
  [[], 2, /Usage/],
])('%j fails with one clear message', (args, status, message) => {
  const result = fmuFrames(args);
  expect([result.status, result.stdout]).toEqual([status, '']);
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test('warnings go to stderr and to a table, and under ERT to stdout', () => {
  const folder = tempFolder();
  const args = ['smry', TERN, '-k', 'FOPT', '-o', join(folder, 'out.parquet'), '-W', join(folder, 'warnings.csv')];
  expect(fmuFrames(args)).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/realization 5[^]*realization 6/),
  });
  expect(readFileSync(join(folder, 'warnings.csv'), 'utf8')).toMatch(/^iter-0,5,unfinished,/m);
  expect(fmuFrames(args, { env: { ...process.env, _ERT_EXPERIMENT_ID: 'x' } }).stdout).toMatch(/realization 5/);
});

describe('under strain', () => {
  const LONG = ['-x', '-t', 'daily', '-z', '2100-01-01'];

  test('1,000 realizations need few open files', () => {
    const root = tempFolder(ensembleFiles([run(1)]));
    for (let n = 1; n < 1000; n++) symlinkSync('realization-0', join(root, `realization-${n}`));
    const result = inShell('ulimit -n 256 && fmu stats "$1" -t last -s count && fmu params "$1" | wc -l', root);
    expect([
      result.stderr,
      lines(result)
        .slice(1)
        .map((line) => line.trim()),
    ]).toEqual(['', ['iter-0,count,2021-01-01,1000', '1001']]);
  });

  test('a closed pipe ends it quietly', () => {
    const result = inShell(
      'set -o pipefail; fmu smry "$@" | head -n 1',
      TERN,
      '-i',
      '1',
      '-k',
      'FOPT',
      '-P',
      'exact',
      ...LONG,
    );
    expect(result).toMatchObject({ status: 0, stdout: 'ENSEMBLE,REAL,DATE,FOPT\n', stderr: '' });
  });

  test('a write that the disk refuses leaves the old file', () => {
    const folder = tempFolder({ 'out.csv': 'old' });
    const result = inShell('trap "" XFSZ; ulimit -f 8; fmu smry "$1" -i 1 -o "$2"', TERN, join(folder, 'out.csv'));
    expect([result.status, result.stderr]).toEqual([1, expect.stringMatching(/out.csv: the file is larger/)]);
    expect([readdirSync(folder), readFileSync(join(folder, 'out.csv'), 'utf8')]).toEqual([['out.csv'], 'old']);
  });

  test.runIf(process.platform === 'linux').each(['params "$1"', '--help', '--version'])(
    'a full disk behind stdout is an error: %s',
    (words) => {
      expect(inShell(`fmu ${words} >/dev/full`, TERN)).toMatchObject({
        status: 1,
        stderr: 'fmu-frames: stdout: the disk is full\n',
      });
    },
  );

  test.each([
    ['SIGKILL', null, 2],
    ['SIGINT', 130, 1],
  ])('%s during a write leaves the old file', async (signal, code, files) => {
    const folder = tempFolder({ 'out.csv': 'old' });
    const root = join(tempFolder(), 'case');
    mkdirSync(root);
    for (let n = 0; n < 300; n++) symlinkSync(join(TERN, 'realization-0'), join(root, `realization-${n}`));
    const child = spawn(process.execPath, [BIN, 'smry', root, ...LONG, '-o', join(folder, 'out.csv')], {
      stdio: 'ignore',
    });
    const ended = once(child, 'exit');
    while (readdirSync(folder).length < 2 && child.exitCode === null) await setTimeout(5);
    child.kill(signal);
    expect([(await ended)[0], readdirSync(folder).length, readFileSync(join(folder, 'out.csv'), 'utf8')]).toEqual([
      code,
      files,
      'old',
    ]);
  });
});
