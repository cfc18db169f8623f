import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  collectGenData,
  collectJson,
  collectScalar,
  collectTxt,
} from '../../../src/results/tables/collect/text-formats.js';
import { collect, collectPaths } from '../../support/collecting.js';
import { DATA } from '../../support/folders.js';
import { openRuns } from '../../support/summary-cases.js';

const ertFile = (name) => [join(DATA, 'ert/runs/realization-3/iter-0', name)];

describe('KEY value files', () => {
  test.each([
    ['A 1e-05', 1e-5],
    ['  A\t 2  ', 2],
    ['A two words', 'two words'],
    ['A "quoted # text" # comment', 'quoted # text'],
    ['A 3 -- comment', 3],
    ['A slot #1', 'slot #1'],
    ['A slot # 1', 'slot # 1'],
    ['A #FF0000', '#FF0000'],
    ['A run --fast', 'run --fast'],
    ['A fast # comment', 'fast'],
    ['A 3 #comment', 3],
    ['A top--depth', 'top--depth'],
    ['A -4', -4],
    ['A 1.5D2', 150],
    ['A 0,25', 0.25],
    ['A = 5', 5],
    ['A;6', 6],
    ['A None', 'None'],
    ['A 0x1F', '0x1F'],
    ['A', null],
    ['A nan', null],
    ['A 9007199254740993', '9007199254740993'],
    ['A 2020-03-25', '2020-03-25Z'],
    ['# comment\n\nA 7', 7],
  ])('%j, first or after a plain file', (line, value) => {
    expect(collect(collectTxt, [`${line}\n`])).toMatchObject({ data: { A: [value] }, notes: [] });
    expect(collect(collectTxt, ['A nan\n', `${line}\n`]).data.A).toEqual([null, value]);
  });

  test('keys may differ in order and number', () => {
    const { data } = collect(collectTxt, ['A 1\nB 2\n', 'B 3\nA 4\n', 'B 5\nA 6\nC 7\n', 'B 8\n', 'BB 9\n']);
    expect(data).toMatchObject({ A: [1, 4, 6, null, null], B: [2, 3, 5, 8, null], C: [null, null, 7, null, null] });
  });

  test('the last of a repeated key counts, with a diagnostic if they differ', () => {
    const result = collect(collectTxt, ['A 1\nA 1.0\n', 'A 1\nA 2\n']);
    expect(result).toMatchObject({ data: { A: [1, 2] }, notes: ['repeated-name:1'] });
  });

  test('the realizations that turn a column to text are named', () => {
    expect(collect(collectTxt, ['A 1\n', 'A NA\n', 'A 2.50\n'])).toMatchObject({
      data: { A: ['1', 'NA', '2.50'] },
      notes: ['text-column:1'],
    });
    expect(collect(collectTxt, ['A x\n', 'A 1\n', 'A y\n']).messages).toContain('realizations 0, 2');
  });

  test('a list is not read as grouped digits', () => {
    expect(collect(collectTxt, ['A 1,200,300\nB 0.5\n']).data.A).toEqual(['1,200,300']);
  });

  test("in ERT's own files text is never cut, and a comma is never a decimal mark in silence", () => {
    const parameters = (options, call) => collectTxt({ ...options, areParameters: true }, call);
    const text = 'A high -- no aquifer\nB slot # one\nC 1712.5 # from the log\n';
    expect(collect(parameters, [text]).data).toMatchObject({
      A: ['high -- no aquifer'],
      B: ['slot # one'],
      C: [1712.5],
    });
    expect(collect(parameters, ['L 0,5\n', 'L 3\n']).notes).toEqual(['ambiguous-number:0']);
    expect(collect(parameters, ['L 0,5\n'], { decimal: '.' })).toMatchObject({ data: { L: ['0,5'] }, notes: [] });
  });

  test("ERT's parameters.txt", () => {
    const { data } = collectPaths(collectTxt, ertFile('parameters.txt'));
    expect(data).toMatchObject({ 'ROCK:PERM': [265.331], 'LOG10_ROCK:FAULT': [-2.57784] });
  });
});

describe('JSON', () => {
  test.each([
    ['{"G": {"A": 1}, "G:A": 1}', { 'G:A': [1] }],
    ['{"G": {"A": 1, "value": "2"}}', { 'G:A': [1], 'G:value': ['2'] }],
    ['{"A": {"value": 1}, "B": {"value": "x"}}', { A: [1], B: ['x'] }],
    [
      '{"A": [1, NaN], "B": true, "C": 9007199254740993}',
      { 'A:0': [1], 'A:1': [null], B: [true], C: ['9007199254740993'] },
    ],
  ])('%s', (text, data) => {
    expect(collect(collectJson, [text])).toEqual({ data: { REAL: [0], ...data }, notes: [], messages: '' });
  });

  test('bad files and mixed types are reported', () => {
    const { data, notes } = collect(collectJson, ['{"A": 1.5}', '[1]', '{"A": ', '{"A": "x"}']);
    expect(data).toEqual({ REAL: [0, 3], A: ['1.5', 'x'] });
    expect(notes).toEqual(['bad-json:1', 'bad-json:2', 'text-column:3']);
  });

  test("ERT's parameters.json has full precision", () => {
    expect(collectPaths(collectJson, ertFile('parameters.json')).data.PORO).toEqual([0.20816755180622998]);
  });
});

describe('scalars', () => {
  const scalar = (options, call) => collectScalar('npv', options, call);

  test('text turns the column, unless convertNumeric leaves it out', () => {
    const files = ['1.5\n', 'error!\n', ' 3 # USD\n'];
    expect(collect(scalar, files)).toMatchObject({ data: { npv: ['1.5', 'error!', '3'] }, notes: ['text-column:1'] });
    expect(collect(scalar, files, { convertNumeric: true })).toMatchObject({
      data: { REAL: [0, 2], npv: [1.5, 3] },
      notes: ['not-a-number:1'],
    });
  });

  test('no line and several lines are reported', () => {
    expect(collect(scalar, ['', '1\n2\n'])).toMatchObject({
      data: { npv: [null, 1] },
      notes: ['empty-file:0', 'skipped-line:1'],
    });
  });
});

describe('GEN_DATA', () => {
  test('values are indexed in each realization', () => {
    const { data } = collect(collectGenData, ['# head\n1.5\n\n2D+1\n', '3 nan 0,5 # tail\n']);
    expect(data).toEqual({ REAL: [0, 0, 1, 1, 1], INDEX: [0, 1, 0, 1, 2], VALUE: [1.5, 20, 3, null, 0.5] });
  });

  test('the mask hides values, and must fit', async () => {
    const ens = await openRuns({
      0: { g: '1\n2\n', g_active: '0\n2.0\n' },
      1: { g: '1\n2\n', g_active: '1\n' },
      2: { g: '1\n', g_active: 'yes\n' },
      3: { g: '1\nfailed\n' },
    });
    const frame = await ens.loadGenData('g');
    expect([...frame.column('VALUE')]).toEqual([NaN, 2]);
    expect(frame.diagnostics.map(({ code }) => code)).toEqual(['bad-mask', 'bad-mask', 'not-a-number']);
  });
});
