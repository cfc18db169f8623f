import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fmuFrames, inShell } from '../support/command.js';
import { DATA, tempFolder } from '../support/folders.js';
import { ensembleFiles } from '../support/summary-cases.js';

const TERN = join(DATA, 'tern');
const runs = (...values) => values.map((value) => ({ 'parameters.txt': `A ${value}\n`, OK: '' }));
const iterations = (...lists) =>
  tempFolder(Object.assign({}, ...lists.map((list, n) => ensembleFiles(runs(...list), `iter-${n}`))));

test('check exits with 3 and names the culprits, also if nobody reads its table', () => {
  expect(fmuFrames(['check', TERN, '-s', '0.9'])).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('iter-0,minSuccess,0.75,0.9,fail'),
    stderr: expect.stringMatching(/FAIL +iter-0 .* failed in FLOW: realization 5/),
  });
  expect(inShell('set -o pipefail; fmu check "$1" -s 0.9 | true', TERN).status).toBe(3);
  expect(fmuFrames(['check', TERN]).status).toBe(2);
}, 30_000);

test('in a hook, only the runs of the runpath file are judged, whatever an earlier experiment has left', () => {
  const root = iterations([0, 2, 4], [1, 2, 3], [2, 2, 2]);
  const hook = (iteration, ...reals) => {
    const lines = reals.map(
      (real) => `00${real}  ${root}/realization-${real}/iter-${iteration}  job  00${iteration}\n`,
    );
    writeFileSync(join(root, 'list'), lines.join(''));
    const env = { ...process.env, _ERT_EXPERIMENT_ID: '1' };
    return fmuFrames(['check', join(root, 'list'), '-s', '0.9', '-p', '0.1', '-P', root], { env });
  };
  expect(hook(0, 0, 1, 2).status).toBe(0);
  expect(hook(1, 0, 1, 2)).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass +iter-1 +minSpread +0.5 /) });
  expect(hook(2, 0, 1, 2).status).toBe(3);
  expect(hook(1, 0, 1, 2, 3)).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/warning.*no runpath: realization 3/s),
  });
}, 30_000);

test('params --update and wells give their tables', () => {
  const root = iterations([0, 2, 4], [1, 2, 3], [2.5, 3, 3.5]);
  const spread = (...flags) => JSON.parse(fmuFrames(['params', root, '-u', '-F', 'json', ...flags]).stdout)[0].SPREAD;
  expect([spread(), spread('-T', '1'), spread('-i', '2', '-P', '1')]).toEqual([0.25, 0.5, 0.5]);
  expect(fmuFrames(['wells', TERN, '-i', '1']).stdout).toContain('iter-1,0,OP_1,WOPT,2024-07-01,');
}, 30_000);
