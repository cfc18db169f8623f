import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FmuError, Frame, LimitError, NotFoundError, UsageError } from '../../src/index.js';

const frame = Frame.from({
  A: [6, -7, null, 0],
  B: [4, 3, 1, 0],
  'WOPR:OP_1': [1, 2, 3, 4],
  'WOPR:OP_2': [10, 20, null, 40],
  'WBHP:A-1H': [200, 210, 220, 230],
  'BPR:5,6,2': [5, 5, 5, 5],
  'Olje [Sm3]': [1, 1, 1, 1],
  Sør: [2, 2, 2, 2],
  CUT: new Float32Array([0.1, 0.2, 0.05, 0.1]),
  ZONE: ['U', 'L', null, 'U'],
  OK: [true, false, null, true],
  DATE: [new Date('2020-01-01'), new Date('2021-01-01'), null, new Date('2022-01-01')],
});
const evaluate = (text, source = frame) =>
  source
    .assign({ X: text })
    .toRows()
    .map((row) => row.X);

describe('values', () => {
  test.each([
    ['A + B * 2', [14, -1, null, 0]],
    ['(A - B) / 2', [1, -5, null, 0]],
    ['A / B', [1.5, -7 / 3, null, null]],
    ['A % B', [2, 2, null, null]],
    ['A ** 0', [1, 1, null, 1]],
    ['B ** -1', [0.25, 1 / 3, 1, null]],
    ['-B ** 2', [-16, -9, -1, 0]],
    ['(-B) ** 2', [16, 9, 1, 0]],
    ['2 ** -B ** 2', [2 ** -16, 2 ** -9, 0.5, 1]],
    ['1e3 + .5 + +B', [1004.5, 1003.5, 1001.5, 1000.5]],
    ['A >= 0', [1, 0, null, 1]],
    ['A != 0', [1, 1, null, 0]],
    ['A > 0 || B > 0', [1, 1, null, 0]],
    ['A < 0 && B > 0', [0, 1, null, 0]],
    ['!A', [0, 0, null, 1]],
    ['A > 0 ? A : null', [6, null, null, null]],
    ['B > 1 ? A : B', [6, -7, 1, 0]],
    ['A == null ? 0 : A', [6, -7, 0, 0]],
    ['null != A', [1, 1, 0, 1]],
    ['A + null', [null, null, null, null]],
    ['abs(A)', [6, 7, null, 0]],
    ['sqrt(A + 3)', [3, null, null, Math.sqrt(3)]],
    ['ln(B)', [Math.log(4), Math.log(3), 0, null]],
    ['log10(WOPR:OP_1 * 10)', [1, Math.log10(20), Math.log10(30), Math.log10(40)]],
    ['min(A, (B), 1)', [1, -7, null, 0]],
    ['max(A*B, 0)', [24, 0, null, 0]],
    ['sum(`WOPR:*`)', [11, 22, null, 44]],
    ['mean(WOPR:*, B)', [5, 25 / 3, null, 44 / 3]],
    ['max(`WOPR:OP_?`)', [10, 20, null, 40]],
    ['`WBHP:A-1H` - `Olje [Sm3]` - Sør', [197, 207, 217, 227]],
    ['max(BPR:5,6,2, B * 2)', [8, 6, 5, 5]],
    ['B>1?WOPR:OP_1 : WOPR:OP_2', [1, 2, null, 40]],
    ['B>1?A:null', [6, -7, null, null]],
    ['B>1?null:B', [null, null, 1, 0]],
    ['CUT > 0.1', [0, 1, 0, 0]],
    ['OK ? B : -1', [4, -1, null, 0]],
    ["ZONE == 'U'", [1, 0, null, 1]],
    ["B > 3 ? 'high' : ZONE", ['high', 'L', null, 'U']],
    ["DATE >= '2021-01-01'", [0, 1, null, 1]],
  ])('%s', (text, expected) => {
    expect(evaluate(text)).toEqual(
      expected.map((value) => (typeof value === 'number' ? expect.closeTo(value, 12) : value)),
    );
  });

  test('precedence is that of arithmetic', () => {
    const LEVELS = { '+': 1, '-': 1, '*': 2, '/': 2 };
    const APPLY = {
      '+': (a, b) => a + b,
      '-': (a, b) => a - b,
      '*': (a, b) => a * b,
      '/': (a, b) => (b ? a / b : NaN),
    };
    const wrap = (side, needed) => (needed ? `(${side.text})` : side.text);
    const { term } = fc.letrec((tie) => ({
      term: fc.oneof(
        { maxDepth: 5 },
        fc.integer({ min: -9, max: 9 }).map((value) => ({ text: String(value), value, level: 3 })),
        fc.tuple(tie('term'), fc.constantFrom(...Object.keys(LEVELS)), tie('term')).map(([a, sign, b]) => ({
          text: `${wrap(a, a.level < LEVELS[sign])} ${sign} ${wrap(b, b.level <= LEVELS[sign])}`,
          value: APPLY[sign](a.value, b.value),
          level: LEVELS[sign],
        })),
      ),
    }));
    const one = frame.head(1);
    fc.assert(
      fc.property(term, ({ text, value }) => Object.is(one.assign({ X: text }).numbers('X')[0] + 0, value + 0)),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('errors', () => {
  test('an unknown name is pointed at, with the nearest ones', () => {
    const use = () => evaluate('A + WOPR:OP1');
    expect(use).toThrow(NotFoundError);
    expect(use).toThrow(/^assign: X, at character 5: .*Nearest: WOPR:OP_1.*\n {2}A \+ WOPR:OP1\n {6}\^$/);
  });

  test.each([
    ['', /empty/],
    ['A +', /character 4: expected a value after \+/],
    ['(A + B', /closing parenthesis/],
    ['A B', /character 3: an operator is missing/],
    ['A * 1,5', /decimal mark/],
    ['A > 0 and B > 0', /Write &&/],
    ['max(A B)', /comma/],
    ['A = 1', /write ==/],
    ['A ^ 2', /character 3: .*Write \*\*/],
    ['0 < A < 5', /cannot be chained/],
    ['!A > 5', /parentheses/],
    ['A > 0 ? A', /lacks its colon/],
    ['A>0?WOPR:OP_1:B', /lacks its colon/],
    ['WBHP:A-1H', /backticks/],
    ['`A + 1', /never closed/],
    ["'A' * 2", /backticks/],
    ['A / sum(A)', /across several names/],
    ['`WOPR:*` * 2', /wildcard/],
    ['abs(A, B)', /one value/],
    ['exp(A)', /no such function/],
    ['ZONE * 2', /holds text/],
    ["ZONE < 'M'", /only be compared/],
    ['ZONE == 1', /cannot go with/],
    ["DATE > '1 Jan'", /2024-07-01/],
    ['process.pid', /not arithmetic/],
    ['A["constructor"]', /not arithmetic/],
    ['constructor("return 1")()', /no such function/],
    ['this.A', /not arithmetic/],
    ['[A]', /not arithmetic/],
  ])('%j is refused', (text, message) => {
    expect(() => evaluate(text)).toThrow(UsageError);
    expect(() => evaluate(text)).toThrow(message);
  });

  test('a name that reads as a subtraction must be quoted', () => {
    const wells = Frame.from({ 'WOPR:A': [10], 'WOPR:A-1': [500] });
    expect(() => evaluate('WOPR:A-1', wells)).toThrow(/`WOPR:A-1` in backticks/);
    expect([...evaluate('WOPR:A - 1', wells), ...evaluate('WOPR:A-2', wells)]).toEqual([9, 8]);
  });

  test.each([
    ['length', `A${' '.repeat(10_000)}`],
    ['parentheses', `${'('.repeat(4000)}A${')'.repeat(4000)}`],
    ['signs', `${'-'.repeat(9000)}A`],
    ['a sum', `A${'+A'.repeat(4000)}`],
    ['powers', `A${'**-A'.repeat(2000)}`],
    ['choices', `${'A?1:'.repeat(2000)}1`],
  ])('there is a limit to %s', (_, text) => {
    expect(() => evaluate(text)).toThrow(LimitError);
  });

  test('any text gives a column or a typed error', () => {
    const pieces = [...'AB1.,;()[]`\'"?:*-+!<=&| e', 'null', 'sum', 'abs', 'WOPR:', '**', 'ZONE', 'DATE', '$', '→'];
    const outcome = (parts) => {
      try {
        return evaluate(parts.join('')).length === frame.numRows;
      } catch (error) {
        if (error instanceof FmuError) return true;
        throw error;
      }
    };
    fc.assert(fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 9 }), outcome), { seed: 1, numRuns: 3000 });
  });
});
