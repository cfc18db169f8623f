// A script trusts the exit code, whatever becomes of stdout.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Frame } from '../../src/index.js';
import { BIN, fmuFrames, inShell } from '../support/command.js';
import { tempFolder, TERN } from '../support/folders.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

test.each([
  ['a table', 'stats "$1" -i 1 -k "F*"'],
  ['a printed table', 'smry "$1" -i 1 -F table'],
  ['a chart', 'plot "$1" -i 1 -k FOPT'],
])('%s that does not fit in the file is a failure', (_, words) => {
  const { status, stderr } = inShell(`ulimit -f 4; fmu ${words} -Q > "$2"`, TERN, join(tempFolder(), 'out'));
  expect([status, stderr]).toEqual([1, 'fmu-frames: stdout: the file is larger than the system allows\n']);
});

test('a redirected table is what a pipe gets, after what the file had', () => {
  const line = 'echo first > "$2"; fmu smry "$1" -i 1 -k FOPT -Q >> "$2"; cat "$2"';
  const piped = fmuFrames(['smry', TERN, '-i', '1', '-k', 'FOPT']).stdout;
  expect(inShell(line, TERN, join(tempFolder(), 'out')).stdout).toBe(`first\n${piped}`);
});

test('the warnings are written when the reader stops early', async () => {
  const path = join(tempFolder(), 'w.csv');
  expect(inShell('set -o pipefail; fmu smry "$1" -t daily -W "$2" | head -n 1', TERN, path).status).toBe(0);
  expect((await Frame.read(path)).unique('REAL')).toContain(6);
});

test.each([
  ['a table', ['smry', TERN, '-t', 'daily']],
  ['the report', ['report', TERN]],
])('SIGTERM ends %s that waits for a full pipe', async (_, words) => {
  const child = spawn(process.execPath, [BIN, ...words, '-Q']);
  await once(child.stdout, 'readable');
  child.kill('SIGTERM');
  const [code, signal] = await once(child, 'exit');
  expect(code === 143 || signal === 'SIGTERM').toBe(true);
});

test('the warnings are written when the command fails', async () => {
  const run = { ...summaryFiles({ times: [0, 366], vectors: { FOPT: [0, 1] } }), OK: '' };
  const root = tempFolder(ensembleFiles([run, { ...run, share: 'a file in the way' }]));
  const path = join(tempFolder(), 'w.csv');
  expect(fmuFrames(['convert', root, '-W', path]).status).toBe(1);
  expect((await Frame.read(path)).unique('REAL')).toEqual([1]);
});
