import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fmuFrames } from '../support/command.js';
import { tempFolder, TERN } from '../support/folders.js';
import { ensembleFiles, summaryFiles } from '../support/summary-cases.js';

test('a frequency ends with the run, unless --periods pads it', () => {
  const words = ['stats', TERN, '-i', '1', '-k', 'FWCT', '-t', 'yearly', '-S'];
  const lastRow = ({ stdout }) => stdout.trim().split('\n').at(-1);
  expect(lastRow(fmuFrames(words))).toMatch(/2024-07-01,0\.[1-9]/);
  expect(lastRow(fmuFrames([...words, '-P', 'padded']))).toMatch(/2025-01-01,0\.0$/);
});

test.each(['smry', 'rates'])(
  '%s writes one date layout, when only a later realization has a time of day',
  (command) => {
    const run = (times) => ({ ...summaryFiles({ times, vectors: { FOPT: [1, 2] } }), 'parameters.txt': 'A 1\n' });
    const root = tempFolder(ensembleFiles([run([1, 2]), run([1, 1.5])]));
    const output = join(root, 'out.csv');
    fmuFrames([command, root, '-p', '-o', output]);
    for (const text of [fmuFrames([command, root]).stdout, readFileSync(output, 'utf8')]) {
      const dates = text
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split(',')[2]);
      expect(new Set(dates.map((date) => date.length))).toEqual(new Set(['2020-01-02T00:00:00'.length]));
    }
  },
);
