import { describe, expect, test } from 'vitest';
import { NotFoundError, UsageError } from '../../../src/base/errors.js';
import { parseYaml } from '../../../src/io/text/documents.js';
import {
  collectCsv,
  collectGenData,
  collectJson,
  collectTxt,
} from '../../../src/results/tables/collect/text-formats.js';
import { collect } from '../../support/collecting.js';
import { openRuns } from '../../support/summary-cases.js';

const read = (texts, options = {}) => collect(collectCsv, [texts].flat(), options);

describe('names keep their spelling', () => {
  test.each([
    ['ZONE,V\n1.1,5\n1.10,6\n', ['1.1', '1.10']],
    ['Well name,V\n007,5\n1E5,6\n', ['007', '1E5']],
    ['REGION;V\n1,1;5,5\n1,10;6\n', ['1,1', '1,10']],
    ['ZONE;V\n1.1;5,5\n1.10;6\n', ['1.1', '1.10']],
    ['ZONE,V\n1.5,5\nUpper,6\n', ['1.5', 'Upper']],
    ['ZONE,V\n1.1.10,5\n1.2.10,6\n', ['1.1.10', '1.2.10']],
    ['"X","V"\n"01",5\n"2",6\n', ['01', '2']],
    ['ZONE,V\n1,5\n2.5,6\n', [1, 2.5]],
    ['REGION,V\n1.0,5\n2.0,6\n', [1, 2]],
    ['WELL_COST,V\n1.10,5\n007,6\n', [1.1, 7]],
    ['"X","V"\n"1.50","5"\n"2","6"\n', [1.5, 2]],
    ['X,V\n"0,50",5\n"2,25",6\n', [0.5, 2.25]],
  ])('%j', (text, first) => {
    const { data, notes } = read(text);
    expect([Object.values(data)[1], notes]).toEqual([first, []]);
  });

  test('one realization decides for all', () => {
    expect(read(['ZONE,V\n1.1,5\n', 'ZONE,V\n1.10,5\n']).data.ZONE).toEqual(['1.1', '1.10']);
  });

  test('in KEY value files', () => {
    const { data } = collect(collectTxt, ['DESIGN:WELL 007\nMULT:FAULT 1e-05\nID "01"\nN 01\n']);
    expect(data).toMatchObject({ 'DESIGN:WELL': ['007'], 'MULT:FAULT': [1e-5], ID: ['01'], N: [1] });
  });

  test('in YAML', async () => {
    const document = await parseYaml('name: 1.10\nwells: [007, 8]\n1.10: a\n1.1: b\nzone: {top: 1.50}\n', 'f');
    expect(document).toEqual({ name: '1.10', wells: ['007', 8], '1.10': 'a', '1.1': 'b', zone: { top: 1.5 } });
  });
});

describe('types', () => {
  test('text keeps every spelling', () => {
    expect(read('ID,V\n007,1\nnan,2\n,3\n', { types: { ID: 'text' } }).data.ID).toEqual(['007', 'nan', null]);
  });

  test('what is not of the type is missing, and named', () => {
    const files = ['ZONE,D\n1.10,20200703\nNA,2021\n', 'ZONE,D\nfailed,3 JUL 2020\n2,soon\n'];
    expect(read(files, { types: { 'Z*': 'number', D: 'date' } })).toMatchObject({
      data: { ZONE: [1.1, null, null, 2], D: ['2020-07-03Z', '2021-01-01Z', '2020-07-03Z', null] },
      notes: ['not-a-number:1', 'bad-date:1'],
    });
  });

  test('a type does not settle what is ambiguous', () => {
    const [text, types] = ['N;D\n1,234;01/02/2020\n', { N: 'number', D: 'date' }];
    expect(read(text, { types }).notes).toEqual(['ambiguous-number:0', 'ambiguous-date:0']);
    expect(read(text, { types, decimal: '.', dateOrder: 'mdy' }).data).toMatchObject({ N: [1234], D: ['2020-01-02Z'] });
  });

  test("JSON's strings and numbers", () => {
    const { data } = collect(collectJson, ['{"G": {"A": "1.5", "B": 2}}'], { types: { A: 'number', 'G:B': 'text' } });
    expect(data).toMatchObject({ 'G:A': [1.5], 'G:B': ['2'] });
  });

  test('a slip is reported', () => {
    expect(read('ZONE,V\nA,1\n', { types: { ZOEN: 'text' } }).messages).toContain('Nearest: ZONE');
    expect(() => read('A\n1\n', { types: { A: 'string' } })).toThrow(UsageError);
  });
});

describe('columns', () => {
  const text = 'ZONE;OIL [Sm3];GAS;BAD\nA;1;2;1,234\n';

  test('come in the order asked for, and the others give no diagnostic', () => {
    const { data, notes } = read([text, 'GAS,ZONE,OIL [Sm3]\n4,B,3\n'], { columns: ['G*', 'OIL [Sm3]'] });
    expect([Object.entries(data).join(' '), notes]).toEqual(['REAL,0,1 GAS,2,4 OIL [Sm3],1,3', []]);
  });

  test('one that no file has is reported', () => {
    expect(read(text, { columns: ['GAS', 'WATER'] }).notes).toEqual(['unknown-column:all']);
    expect(() => read(text, { columns: 'WATER' })).toThrow(NotFoundError);
  });

  test.each([
    [collectCsv, ['A,B\n1,2\n', 'A\n1\n', 'B,A\n1,2\n']],
    [collectTxt, ['A 1\nB 2\n', 'A 1\n', 'B 1\nA 2\n']],
    [collectJson, ['{"A": 1, "B": 2}', '{"A": 1}', '{"A": 1, "B": null}']],
  ])('the realization that lacks one is named', (collector, files) => {
    expect(collect(collector, files)).toMatchObject({
      notes: ['missing-column:1'],
      messages: expect.stringContaining('has no B'),
    });
  });
});

describe('aligned columns whose cells hold blanks', () => {
  const data = { REAL: [0, 0], Zone: ['Upper Sand', 'Lower Sand'], 'Region index': [1, 2], Bulk: [3000.5, 20] };

  test.each([
    [
      'left',
      'Zone         Region index    Bulk\nUpper Sand   1               3000.5\nLower Sand   2               20\n',
    ],
    ['right', '      Zone Region index   Bulk\nUpper Sand            1 3000.5\nLower Sand            2     20\n'],
    ['ruled', 'Zone        Region index  Bulk\n----------  ---  ----\nUpper Sand  1  3000.5\nLower Sand  2  20\n'],
    ['tabs', 'Zone\t\tRegion index\tBulk\nUpper Sand\t1\t\t3000.5\nLower Sand\t2\t\t20\n'],
    ['ragged', 'Zone  Region index  Bulk\nUpper Sand  1  3000.5\nLower Sand  2  20'],
  ])('%s', (_, text) => expect(read(text)).toMatchObject({ data, notes: [] }));

  test('below a title, with an empty cell and a date', () => {
    const text = 'Tests by well\n\nWell   Date         Rate\nOP 1   1 JAN 2020\nOP 2                 5.5\n';
    expect(read(text)).toMatchObject({
      data: { Well: ['OP 1', 'OP 2'], Date: ['2020-01-01Z', null], Rate: [null, 5.5] },
      notes: ['skipped-line:0', 'short-row:0'],
    });
  });

  test('with no-break spaces, and a comma in a name', () => {
    const text = 'Zone name   Bulk [m3, oil]\nUnit A      1.5\n'.replaceAll(' ', '\u00a0');
    expect(read(text).data).toEqual({ REAL: [0], 'Zone name': ['Unit A'], 'Bulk [m3, oil]': [1.5] });
  });

  test('columns that cannot be told apart are reported', () => {
    expect(read('A  B C\nx y z  1 2\n').notes).toEqual(['one-column:0']);
  });

  test('columns that are one blank apart stay apart', () => {
    expect(read('ZONE  A B\nx  1.5 u\nlong  22.5 v\n').data).toMatchObject({ A: [1.5, 22.5], B: ['u', 'v'] });
  });
});

test('regions that pandas has written as 1 in one realization and as 1.0 in another are the same', async () => {
  const ens = await openRuns({
    0: { 'v.csv': 'REGION,V\n1,5\n2,6\n' },
    1: { 'v.csv': 'REGION,V\n1.0,5\n2.0,6\n,7\n' },
  });
  expect((await ens.loadCsv('v.csv')).unique('REGION')).toEqual([1, 2, null]);
});

test('a number still finds a name that is spelled like it, unless it would find two', async () => {
  const files = (n) => ({ 'parameters.txt': `X ${n}\n`, 'v.csv': `ZONE,REGION,V\n1.1,01,${n}\n1.10,02,${-3 * n}\n` });
  const ens = await openRuns({ 0: files(1), 1: files(2), 2: files(4) });
  const frame = await ens.loadCsv('v.csv');
  expect(frame.filter({ REGION: 1 }).unique('V')).toEqual([1, 2, 4]);
  expect(() => frame.filter({ ZONE: 1.1 })).toThrow(/may be any of "1.1", "1.10"/);
  const pearson = async (where) => (await ens.correlate({ data: 'v.csv', column: 'V', where })).numbers('PEARSON')[0];
  expect(await pearson({ REGION: '1' })).toBeCloseTo(1);
  expect(await pearson({ ZONE: '1.1' })).toBeCloseTo(1);
  await expect(pearson({ ZONE: 1.1 })).rejects.toThrow(UsageError);
  expect(() => ens.drop('v.csv', { rowContains: 1.1 })).toThrow(UsageError);
});

describe('nothing is invented', () => {
  test("Fortran's overflow is a missing number, and is named", () => {
    const overflown = { notes: ['not-a-number:1'] };
    expect(read(['A,B\nx,1.5\n', 'A,B\nx,*****\n'])).toMatchObject({ data: { B: [1.5, null] }, ...overflown });
    expect(collect(collectTxt, ['A 2\n', 'A ****\n'])).toMatchObject({ data: { A: [2, null] }, ...overflown });
    expect(collect(collectGenData, ['1\n', '****\n2\n'])).toMatchObject({
      data: { VALUE: [1, null, 2] },
      ...overflown,
    });
    expect(read('A,B\n****,***\n****,ns\n').data).toMatchObject({ A: [null, null], B: ['***', 'ns'] });
  });

  test.each([
    ['A,B\nx,"10,20"\ny,"10,2"\n', ['10,20', '10,2']],
    ['A\tB\nx\t10,20\ny\t1700,1750\n', ['10,20', '1700,1750']],
    ['A;B\n0.5;10,20\n', ['10,20']],
    ['A\tB\n0,25\t10,20\n', [10.2]],
    ['A,B\n"1712,5","10,20"\n', [10.2]],
    ['A;B\nx;10,20\n', [10.2]],
  ])('a comma is decimal only where the files show it: %j', (text, values) => {
    const notes = typeof values[0] === 'string' ? ['ambiguous-number:0'] : [];
    expect(read(text)).toMatchObject({ data: { B: values }, notes });
  });

  test('another file or an option can show it too, but nothing in parameters.txt does', () => {
    expect(collect(collectTxt, ['A 10,20\n']).data.A).toEqual(['10,20']);
    expect(collect(collectTxt, ['A 10,20\n', 'A 0,25\n']).data.A).toEqual([10.2, 0.25]);
    expect(collect(collectTxt, ['A 10,20\n'], { decimal: ',' }).data.A).toEqual([10.2]);
    expect(collect(collectTxt, ['A 10,20\n'], { types: { A: 'number' } }).data.A).toEqual([10.2]);
    expect(collect(collectTxt, ['A 10,20\n', 'A 0,5\n'], { areParameters: true }).data.A).toEqual(['10,20', '0,5']);
  });

  test('a stray word does not make a quantity a label', async () => {
    const ens = await openRuns({
      0: { 'v.csv': 'UNIT,OIL,GAS\nA,10.5,1\n2,20.5,2\n' },
      1: { 'v.csv': 'UNIT,OIL,GAS\nA,9.5,3\n2,failed,4\n' },
    });
    await ens.loadCsv('v.csv');
    const mean = ens.agg('mean').getDf('v.csv');
    expect(mean.sort('GAS').toRows()).toEqual([
      { UNIT: 'A', GAS: 2 },
      { UNIT: '2', GAS: 3 },
    ]);
    expect(mean.diagnostics.map(({ code }) => code)).toContain('mixed-types');
    const difference = ens.sub(ens.realization(0)).getDf('v.csv');
    expect([difference.columns, [...difference.column('GAS')]]).toEqual([
      ['REAL', 'UNIT', 'GAS'],
      [0, 0, 2, 2],
    ]);
  });

  test('"" is empty text, unless the file quotes all its text', () => {
    expect(read('A,B\n"",1\n,""\nx,3\n').data).toMatchObject({ A: ['', 'x'], B: [1, 3] });
    expect(read('A,B,C\n"",1,1\n,"",2\n').data).toMatchObject({ A: ['', null], B: [1, null] });
    expect(read('"A","B"\n"","1"\n"x","2"\n').data.A).toEqual([null, 'x']);
  });
});
