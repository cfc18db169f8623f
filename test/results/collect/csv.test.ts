import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { UsageError } from '../../../src/base/errors.js';
import { setLimits } from '../../../src/base/limits.js';
import { parseCsvTable } from '../../../src/io/text/csv.js';
import { collectCsv } from '../../../src/results/tables/collect/text-formats.js';
import { collect, plain } from '../../support/collecting.js';

const read = (texts, options = {}) => collect(collectCsv, [texts].flat(), options);

describe('a table as people save it', () => {
  test.each([
    ['commas', 'ZONE,OIL\nA,1.5\nB,-20\n', []],
    ['no last line end', 'ZONE,OIL\nA,1.5\nB,-20', []],
    ['semicolons and decimal commas', 'ZONE;OIL\r\nA;1,5\r\nB;-20\r\n', []],
    ['quoted decimal commas', '"ZONE","OIL"\n"A","1,50000"\n"B","-20"\n', []],
    ['tabs', 'ZONE\tOIL\nA\t1.5\nB\t-20\n', []],
    ['aligned columns', 'ZONE   OIL\n   A   1.5\n   B   -20\n', []],
    ['padding', ' ZONE , OIL \n A , 1.5 \nB ,-20\n', []],
    ['a declared delimiter', 'sep=:\nZONE:OIL\nA:1.5\nB:-20\n', []],
    ['D exponents', 'ZONE,OIL\nA,0.15D+01\nB,-2.0d1\n', []],
    ['empty rows and columns', '\nZONE,OIL,,\nA,1.5,,\n,,,\n\nB,-20,,\n', []],
    ['an empty row', 'ZONE,OIL\nA,1.5\n,\nB,-20\n', []],
    ["numpy's header", '# ZONE,OIL\nA,1.5\nB,-20\n', []],
    ['a title', 'Volumes\n\nZONE,OIL\nA,1.5\nB,-20\n', ['skipped-line:0']],
    ['a padded title', 'Volumes;\nZONE;OIL\nA;1.5\nB;-20\n', ['skipped-line:0']],
    ['a comment', 'ZONE,OIL\nA,1.5\n# checked\nB,-20\n', ['skipped-line:0']],
    ['a repeated header', 'ZONE,OIL\nA,1.5\nZONE,OIL\nB,-20\n', ['skipped-line:0']],
    ['a cut row', 'ZONE,OIL\nA,1.5\nB,-20\nC', ['truncated:0']],
  ])('%s', (_, text, notes) => {
    expect(read(text)).toMatchObject({ data: { REAL: [0, 0], ZONE: ['A', 'B'], OIL: [1.5, -20] }, notes });
  });

  test.each([
    ['"Zone" "Note, short"\n"A" "wet, thin"\n"B" "dry"\n', { Zone: ['A', 'B'], 'Note, short': ['wet, thin', 'dry'] }],
    ['Zone "Oil, Sm3"\n"A, top" 1.5\n"B, top" 2\n', { Zone: ['A, top', 'B, top'], 'Oil, Sm3': [1.5, 2] }],
    ['"Zone" "Fluid"\n"A" "oil"\n', { Zone: ['A'], Fluid: ['oil'] }],
    ['Zone Note\nA "wet, thin"\nB dry\n', { Zone: ['A', 'B'], Note: ['wet, thin', 'dry'] }],
    ['Well name\nOP "A"\nOP 2\n', { 'Well name': ['OP "A"', 'OP 2'] }],
  ])('blanks and quotes: %j', (text, data) => expect(read(text)).toMatchObject({ data, notes: [] }));

  test('any table reads back in any dialect', () => {
    const number = fc.oneof(fc.stringMatching(/^-?\d{1,9}\.\d{5,9}$/), fc.integer().map(String), fc.constant(''));
    const word = fc.stringMatching(/^w[ab ,;"\n\t.1é]{0,6}z$/);
    const rows = fc.array(fc.tuple(number, word, number), { minLength: 1, maxLength: 30 });
    const dialect = fc.tuple(
      fc.constantFrom(',', ';', '\t'),
      fc.constantFrom('.', ','),
      fc.constantFrom('\n', '\r\n'),
      fc.boolean(),
    );
    fc.assert(
      fc.property(rows, dialect, (cells, [delimiter, mark, end, quoteAll]) => {
        const spell = (cell) => {
          const text = cell.startsWith('w') ? cell : cell.replace('.', mark);
          return quoteAll || text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
        };
        const text = [['X', 'NAME', 'Y'], ...cells].map((row) => row.map(spell).join(delimiter) + end).join('');
        const numbers = (index) => cells.map((row) => (row[index] ? Number(row[index]) : null));
        const table = parseCsvTable(text, 'f', {}, new Call('test', { strict: true }));
        expect(plain(table)).toEqual({ X: numbers(0), NAME: cells.map((row) => row[1]), Y: numbers(2) });
      }),
      { numRuns: 500 },
    );
  });
});

describe('names and rows', () => {
  test('repeated, empty and reserved names', () => {
    const { data, notes } = read(',A,A,A.1,REAL,A\n1,2,3,4,5,6\n');
    expect(data).toEqual({ REAL: [0], 'Unnamed: 0': [1], A: [2], 'A.2': [3], 'A.1': [4], REAL_ORIG: [5], 'A.3': [6] });
    expect(notes).toEqual(['repeated-name:0', 'repeated-name:0']);
  });

  test('columns are matched by name, whatever the dialect', () => {
    const { data } = read(['A,B\n1,2\n', 'A,B\n3,4\n', 'C;A\n5,5;6\n']);
    expect(data).toEqual({ REAL: [0, 1, 2], A: [1, 3, 6], B: [2, 4, null], C: [null, null, 5.5] });
  });

  test('a bad file costs only its own realization', () => {
    const { data, notes, messages } = read(['A,B\n1,2\n', 'A,B\n1,2\n1,5,2\n', '', 'A,B\n"x,2\n', 'A,B\n']);
    expect(data).toEqual({ REAL: [0], A: [1], B: [2] });
    expect(notes).toEqual(['long-row:1', 'empty-file:2', 'open-quote:3', 'empty-file:4']);
    expect(messages).toContain('line 3 has 3 fields');
  });

  test('a short row takes nothing from the next', () => {
    expect(read('A,B,C\n1,2\n3,4,5\n')).toMatchObject({ data: { A: [1, 3], C: [null, 5] }, notes: ['short-row:0'] });
    expect(read('A,B,\n1,2\n3,4,5\n').notes).toEqual(['short-row:0']);
  });

  test('a file cut within its last value stands out from the others', () => {
    expect(read(['A,B\n1,25\n', 'A,B\n1,25\n', 'A,B\n1,2']).notes).toEqual(['no-line-end:2']);
  });

  test('years may name columns, also below a comment', () => {
    for (const comment of ['', '# note\n', '# by x, y, z\n']) {
      expect(read(`${comment}ZONE,2020,2021\na,1,2\n`).data).toEqual({ REAL: [0], ZONE: ['a'], 2020: [1], 2021: [2] });
    }
  });

  test('a second line of names is reported', () => {
    expect(read('Title, with a comma\nA,B\n1,2\n3,4\n').notes).toEqual(['text-column:0', 'text-column:0']);
  });

  test('a missing header is reported', () => expect(read('1.5,2\n3,4\n').notes).toEqual(['no-header:0']));

  test('the delimiter option is one character', () => {
    expect(read('A:B\n1:2\n', { delimiter: ':' }).data.B).toEqual([2]);
    expect(read('AeB\n1e2\n', { delimiter: 'e' }).data).toMatchObject({ A: [1], B: [2] });
    expect(read('A.B\n1.2\n', { delimiter: '.' }).data).toMatchObject({ A: [1], B: [2] });
    expect(() => read('A\n1\n', { delimiter: '::' })).toThrow(UsageError);
  });

  test('resultBytes refuses a table before its cells are made', () => {
    const before = setLimits({ resultBytes: 100 });
    onTestFinished(() => void setLimits(before));
    expect(read(`A,B\n${'1,2\n'.repeat(20)}`).notes).toEqual(['limit:0']);
  });
});

describe("a column's type", () => {
  test('text in one realization turns the column, keeps its spelling and is named', () => {
    const { data, notes } = read(['A,B\n1.50,1\n', 'A,B\nfailed,2\n', 'A,B\n007,3\n']);
    expect(data).toMatchObject({ A: ['1.50', 'failed', '007'], B: [1, 2, 3] });
    expect(notes).toEqual(['text-column:1']);
  });

  test('decimal commas keep their spelling in a column of text', () => {
    expect(read(['A;B\n1,50;0,5\n', 'A;B\nfailed;1,234\n']).data).toMatchObject({
      A: ['1,50', 'failed'],
      B: [0.5, 1.234],
    });
  });

  test('NA is missing among numbers, and a name among names', () => {
    expect(read('A,B\n1,NA\nNA,EU\nnan,\n').data).toMatchObject({ A: [1, null, null], B: ['NA', 'EU', null] });
  });

  test('long integers stay exact', () => {
    expect(read('A,B\n9007199254740993,1\n18446744073709551616,2\n').data.A).toEqual([
      '9007199254740993',
      '18446744073709551616',
    ]);
  });

  test('1,234 needs proof or the option', () => {
    const text = 'A;B\nx;1,234\n';
    expect(read(text)).toMatchObject({ data: { B: ['1,234'] }, notes: ['ambiguous-number:0'] });
    expect(read(text).messages).toContain('set decimal');
    expect(read(text, { decimal: ',' }).data.B).toEqual([1.234]);
    expect(read(text, { decimal: '.' }).data.B).toEqual([1234]);
    expect(read([text, 'A;B\nx;0,5\n']).data.B).toEqual([1.234, 0.5]);
    expect(read([text, 'A;B\nx;0.5\n']).notes).toEqual(['ambiguous-number:0']);
    expect(read(`${text}y;2,345.5\n`).data.B).toEqual([1234, 2345.5]);
  });

  test('1.234 among decimal commas is not taken for granted', () => {
    expect(read('A;B\n0,5;1.234\n').notes).toEqual(['ambiguous-number:0']);
    expect(read('A;B\n2.000,5;1.234\n').data.B).toEqual([1234]);
  });

  test('a file without a comma may still show that its points group digits', () => {
    const { data, notes } = read(['A;B\nx;0,5\n', 'A;B\nx;1.234.567\ny;1.234\n']);
    expect([data.B, notes]).toEqual([[0.5, 1234567, 1234], []]);
  });

  test('a decimal comma needs no digit before it', () => expect(read('A,B\nx,",5"\n').data.B).toEqual([0.5]));

  test('01/02/2020 needs proof or the option', () => {
    const text = 'DATE,A\n01/02/2020,1\n';
    expect(read(text)).toMatchObject({ data: { DATE: ['01/02/2020'] }, notes: ['ambiguous-date:0'] });
    expect(read(text).messages).toContain('set dateOrder');
    expect(read(text, { dateOrder: 'mdy' }).data.DATE).toEqual(['2020-01-02Z']);
    expect(read([text, 'DATE,A\n25/02/2020,1\n']).data.DATE).toEqual(['2020-02-01Z', '2020-02-25Z']);
    expect(read(`${text}25/02/2020,2\n02/25/2020,3\n`).notes).toEqual(['ambiguous-date:0']);
  });

  test('text among dates is named', () => {
    expect(read(['D,A\n2020-01-01,1\n', 'D,A\nnever,1\n']).notes).toEqual(['text-column:1']);
  });
});

describe('the cell that turns a column to text', () => {
  const table = (cells) => `A,B\n${cells.map((cell) => `x,${cell}\n`).join('')}`;
  const dates = ['2020-01-01', '2020-02-01', '2020-03-01'];

  test.each([
    ['a word among dates', 'failed', dates],
    ["a spreadsheet's day number among dates", '43831', dates],
    ['a word among decimal commas', 'failed', ['"1,5"', '"2,5"', '"3,5"']],
    ['a word among grouped numbers', 'failed', ['"1.234,5"', '"2.234,5"', '"3.234,5"']],
  ])('is named wherever it stands: %s', (_, odd, others) => {
    for (let row = 0; row <= others.length; row++) {
      expect(read(table(others.toSpliced(row, 0, odd))).notes, `row ${row}`).toEqual(['text-column:0']);
    }
  });

  test('is not looked for among remarks', () => {
    expect(read(table(['shut', 'open', '2020-01-01', '"1,5"', 'open'])).notes).toEqual([]);
  });
});

describe('dates with points among decimal commas', () => {
  test('prove no decimal point', () => {
    const { data, notes } = read('DATE;OIL\n31.12.2020;1,5\n1.2.2021;1,234\n');
    expect(data).toMatchObject({ DATE: ['2020-12-31Z', '2021-02-01Z'], OIL: [1.5, 1.234] });
    expect(notes).toEqual([]);
  });

  test('do not hide grouped digits or a decimal point', () => {
    expect(read('DATE;OIL\n31.12.2020;1,5\n31.12.2021;1.234.567,5\n').data.OIL).toEqual([1.5, 1234567.5]);
    expect(read('DATE;OIL;GAS\n31.12.2020;1,5;2.25\n').notes).toEqual(['ambiguous-number:0']);
  });
});
