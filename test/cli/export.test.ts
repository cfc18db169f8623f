import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DATA, tempFolder, writeFiles } from '../support/folders.js';

const JOBS = join(DATA, '../../ert');

/** Runs a job file's executable as ERT does: relative to the file, without a shell. */
function runJob(name, cwd, ...args) {
  const executable = /^EXECUTABLE (\S+)/m.exec(readFileSync(join(JOBS, name), 'utf8'))[1];
  const env = { ...process.env, _ERT_EXPERIMENT_ID: 'test' };
  return spawnSync(join(JOBS, executable), args, { cwd, env, encoding: 'utf8' });
}

function copyCase() {
  const root = tempFolder();
  const lines = [0, 1, 3].map((n) => {
    const runpath = `runs/realization-${n}/iter-0`;
    cpSync(join(DATA, 'ert', runpath), join(root, runpath), { recursive: true });
    return `00${n}  ${runpath}  eclipse/model/SKUA-${n}  000\n`;
  });
  writeFiles(root, { runpaths: lines.join('') });
  return root;
}

const dropParameters = (root, n) =>
  ['txt', 'json'].forEach((end) => rmSync(join(root, `runs/realization-${n}/iter-0/parameters.${end}`)));
const readCsv = (root) =>
  readFileSync(join(root, 'out.txt'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));

it('CSV_EXPORT2 keeps a realization without parameters, and passes over a vector that none has', () => {
  const root = copyCase();
  dropParameters(root, 1);
  const { status, stdout, stderr } = runJob('CSV_EXPORT2', root, 'runpaths', 'out.txt', 'last', 'FOPT', 'NOSUCH');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/no vector matches NOSUCH[^]*realization 3/);
  const [header, ...rows] = readCsv(root);
  expect(header.slice(0, 4)).toEqual(['ENSEMBLE', 'REAL', 'DATE', 'FOPT']);
  expect(rows.map((row) => [row[1], row[header.indexOf('ROCK:PORO')] === ''])).toEqual([
    ['0', false],
    ['1', true],
  ]);
}, 30_000);

it('CSV_EXPORT2 writes the summary alone where there are no parameters', () => {
  const root = copyCase();
  for (const n of [0, 1, 3]) dropParameters(root, n);
  expect(runJob('CSV_EXPORT2', root, 'runpaths', 'out.txt', 'last', 'FOPT').stdout).toMatch(/parameters/);
  expect(readCsv(root)[0]).toEqual(['ENSEMBLE', 'REAL', 'DATE', 'FOPT']);
  expect(runJob('CSV_EXPORT2', root, 'runpaths', 'out.txt', 'last', 'NOSUCH').status).toBe(1);
  expect(runJob('CSV_EXPORT2', root, 'runpaths', 'out.txt').status).toBe(2);
}, 30_000);

it('convert and export warn on stdout under ERT', () => {
  const root = copyCase();
  for (const args of [
    ['convert', 'runs'],
    ['export', 'runpaths', '-t', 'yearly', '-o', 'smry'],
  ]) {
    const { status, stdout, stderr } = runJob('FMU_FRAMES', root, ...args);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/realization 3: .*FAIL_ON_PURPOSE[^]*Wrote 2 /);
  }
  expect(readdirSync(join(root, 'smry/ENSEMBLE=iter-0'))).toEqual(['REAL=0', 'REAL=1']);
  expect(readdirSync(join(root, 'runs/realization-1/iter-0/share/results/unsmry'))).toEqual(['SKUA-1.arrow']);
}, 30_000);
