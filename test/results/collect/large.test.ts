import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LimitError } from '../../../src/base/errors.js';
import { ScratchEnsemble, setLimits } from '../../../src/index.js';
import { parseYaml } from '../../../src/io/text/documents.js';
import { collectCsv } from '../../../src/results/tables/collect/text-formats.js';
import { collect } from '../../support/collecting.js';
import { tempFolder } from '../../support/folders.js';
import { range } from '../../support/grid-cases.js';
import { onFakeDisk } from '../../support/slow-disk.js';

const spelling = fc.oneof(
  fc.stringMatching(/^-?(0|[1-9]\d{0,5})(\.\d{1,3})?$/),
  fc.stringMatching(/^[-+]?\d{1,9}(\.\d{0,15})?(e-?\d)?$/),
  fc.constantFrom('-0', '-0.00', '.5', '33554431', '33554432', '0.00000000000001', '0.000000000000001'),
);

test('a file keeps the value and the spelling of each number', () => {
  fc.assert(
    fc.property(fc.array(spelling, { minLength: 1, maxLength: 30 }), (cells) => {
      const text = `A,B,C\n${cells.map((cell) => `${cell},${cell},some words that make it long\n`).join('')}`;
      const { data } = collect(collectCsv, [text], { types: { B: 'text' } });
      expect(data.A).toEqual(cells.map(Number));
      expect(data.B).toEqual(cells);
    }),
  );
});

test('a table that is too large is refused before all its files are read', async () => {
  const rows = `A,B\n${'1,2\n'.repeat(100)}`;
  const root = tempFolder(Object.fromEntries(range(200).map((n) => [`realization-${n}/iter-0/a.csv`, rows])));
  const ensemble = await ScratchEnsemble.open('e', `${root}/realization-*/iter-0`);
  const before = setLimits({ resultBytes: 10_000 });
  try {
    const { result, requests } = await onFakeDisk({ latency: 0 }, () => ensemble.loadCsv('a.csv').catch((e) => e));
    expect(result).toBeInstanceOf(LimitError);
    expect(requests.filter(({ kind }) => kind === 'open').length).toBeLessThan(100);
    expect(ensemble.keys()).not.toContain('a.csv');
  } finally {
    setLimits(before);
  }
});

test('YAML refuses a repeated key, but not one that is spelt otherwise or stands in another mapping', async () => {
  await expect(parseYaml('a:\n  b: 1\n  "b": 2\n', 'f')).rejects.toThrow(/line 3.*unique/);
  expect(await parseYaml('1.1: x\n1.10: y\nc: { c: 1 }\n', 'f')).toEqual({ '1.1': 'x', '1.10': 'y', c: { c: 1 } });
});
