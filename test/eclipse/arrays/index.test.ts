import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Call } from '../../../src/base/call.js';
import { scanFile } from '../../../src/eclipse/arrays/array-file.js';
import { BinaryFormat } from '../../../src/eclipse/arrays/binary.js';
import { indexArrays } from '../../../src/eclipse/arrays/decode.js';
import { InputFile } from '../../../src/io/input-file.js';
import { encodeArrays } from '../../support/eclipse-writer.js';
import { tempFolder } from '../../support/folders.js';
import { onFakeDisk } from '../../support/slow-disk.js';

const indexOf = (bytes) => indexArrays('CASE', Buffer.from(bytes));

/** Saves and scans a file, and gives a function that opens it for some work on its first array. */
async function scanned(bytes) {
  const { file, index } = await scanFile(new InputFile(join(tempFolder({ CASE: bytes }), 'CASE')), new Call('test'));
  expect(index.headers).toEqual(indexOf(bytes).headers);
  return (work) => file.open(new Call('test'), (arrays) => work(arrays, index.headers[0]));
}

const contents = (index) => index.headers.map((header) => [header.name, [...index.read(header)]]);
const text = (maxLength) => fc.string({ maxLength }).map((word) => word.trimEnd());

const ELEMENTS = {
  INTE: fc.integer(),
  REAL: fc.float(),
  DOUB: fc.double(),
  LOGI: fc.constantFrom(0, 1),
  CHAR: text(8),
  C003: text(3),
  C042: text(42),
  C132: text(132),
};

const SAMPLE = [
  ['INTS', [1, -20, 300], 'INTE'],
  ['START', [], 'MESS'],
  ['NAMES', ['OP 1', "O'NEIL", ''], 'CHAR'],
  ['FLAGS', [1, 0], 'LOGI'],
  ['NONE', [], 'REAL'],
  ['WIDE', ['A_LONG_WELL'], 'C011'],
  ['DOUBLES', [1e-120, -2.5], 'DOUB'],
  ['FLOATS', [0.5, 1024], 'REAL'],
];

describe.each([{ formatted: false }, { formatted: true }])('formatted: $formatted', (form) => {
  test.each(Object.keys(ELEMENTS))('%s reads back, whole and in ranges, across blocks', async (type) => {
    const lengths = fc.constantFrom(0, 1, 104, 105, 106, 210, 999, 1000, 1001, 2000, 3107);
    const pools = fc.array(ELEMENTS[type], { minLength: 11, maxLength: 11 });
    await fc.assert(
      fc.asyncProperty(lengths, pools, fc.nat(), fc.nat(), async (length, pool, a, b) => {
        const values = Array.from({ length }, (_, n) => pool[n % 11]);
        const bytes = encodeArrays([['A', values, type], SAMPLE[0]], form);
        const index = indexOf(bytes);
        expect(index.damage).toBeUndefined();
        expect(contents(index)).toEqual([['A', values], SAMPLE[0].slice(0, 2)]);
        const [from, to] = [a % (length + 1), b % (length + 1)].sort((x, y) => x - y);
        const withFile = await scanned(bytes);
        expect([...(await withFile((arrays, header) => arrays.read(header, from, to - from)))]).toEqual(
          values.slice(from, to),
        );
        if (!['INTE', 'REAL', 'DOUB'].includes(type)) return;
        const places = [from, to, length - 1].filter((place) => place >= 0 && place < length).sort((x, y) => x - y);
        expect([...(await withFile((arrays, header) => arrays.pick(header, Float64Array.from(places))))]).toEqual(
          places.map((place) => values[place]),
        );
      }),
      { numRuns: 40 },
    );
  });

  test('a long array is read in pieces, and a range costs only its own bytes', async () => {
    const values = Int32Array.from({ length: 150_001 }, (_, n) => n);
    const withFile = await scanned(encodeArrays([['A', values], ...SAMPLE], form));
    const read = (start, count) => withFile((arrays, header) => arrays.read(header, start, count));
    expect((await read(7)).every((value, n) => value === n + 7)).toBe(true);
    const { result, requests } = await onFakeDisk({ latency: 0 }, () => read(99_999, 2));
    expect([...result]).toEqual([99_999, 100_000]);
    expect(requests.reduce((sum, { length }) => sum + length, 0)).toBeLessThanOrEqual(form.formatted ? 25_000 : 24);
    await expect(read(7, 149_995)).rejects.toThrow(/CASE.*150001 values, where 150002/);
  });

  test('a file cut at any byte keeps its whole arrays and says that it is cut', () => {
    const whole = encodeArrays(SAMPLE, form);
    const ends = SAMPLE.map((_, n) => encodeArrays(SAMPLE.slice(0, n + 1), form).length);
    for (let size = 0; size <= whole.length; size++) {
      const index = indexOf(whole.subarray(0, size));
      // A closing quote or a flag needs no line end to be whole.
      const slack = (end) => (form.formatted && /['TF]/.test(String.fromCharCode(whole[end - 2])) ? 1 : 0);
      const kept = ends.filter((end) => end - slack(end) <= size).length;
      expect(contents(index)).toEqual(SAMPLE.slice(0, kept).map((array) => array.slice(0, 2)));
      const rest = whole.toString('latin1', ends[kept - 1] ?? 0, size);
      expect(index.damage?.code).toBe((form.formatted ? rest.trim() : rest) ? 'truncated' : undefined);
    }
  });

  test('a tail of zeros is damage', () => {
    const index = indexOf(Buffer.concat([encodeArrays(SAMPLE, form), Buffer.alloc(100)]));
    expect([index.headers.length, index.damage.code]).toEqual([SAMPLE.length, 'corrupt']);
  });

  test('any changed byte gives values or a typed error', () => {
    const whole = encodeArrays(SAMPLE, form);
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
        try {
          contents(indexOf(Buffer.from(whole).fill(byte, at, at + 1)));
        } catch (error) {
          expect(error).toMatchObject({ code: 'corrupt', path: 'CASE' });
        }
      }),
      { numRuns: 2000 },
    );
  });

  test('text is UTF-8, and pieces join with their blanks', () => {
    const index = indexOf(encodeArrays([['A', ['BLÅ', 'my case', 'X']]], form));
    expect(index.read(index.headers[0])).toEqual(['BLÅ', 'my case', 'X']);
    expect(index.readJoined(index.headers[0])).toBe('BLÅ    my case X');
  });
});

describe('binary files', () => {
  const extra = (multiples) => {
    const header = encodeArrays([['A', [], 'X231']]);
    header.writeInt32BE(-multiples, 12);
    return header;
  };

  test('both encodings of true', () => {
    expect(contents(indexOf(encodeArrays([['A', [-1, 1, 0], 'LOGI']])))).toEqual([['A', [1, 1, 0]]]);
  });

  test('X231 adds multiples of 2^31 to the length', () => {
    const bytes = Buffer.concat([extra(1), encodeArrays([SAMPLE[0]])]);
    const count = 2 ** 31 + 3;
    const end = 48 + 4 * count + 8 * 2_147_484;
    const header = new BinaryFormat('CASE', end).decodeHeader(bytes, 0);
    expect(header).toEqual({ name: 'INTS', type: 'INTE', count, offset: 0, dataOffset: 48, end });
    expect(indexOf(bytes).damage.message).toBe(
      'CASE: INTS at byte 0 needs 8,607,114,476 bytes but 20 remain; the run was probably killed',
    );
  });

  test.each([24, 4028, 4032, 4040])('a wrong record marker at byte %i is found', (at) => {
    const bytes = encodeArrays([['A', new Float32Array(1001)]]);
    bytes.writeInt32BE(12, at);
    expect(() => contents(indexOf(bytes))).toThrow(/A at byte 0 has a record marked as 12 bytes/);
  });

  test('another kind of file is named as such', () => {
    expect(indexOf('RUNSPEC\n').damage.message).toMatch(/not an Eclipse output file/);
  });
});

describe('formatted files', () => {
  test('exponents in every spelling, and any line ends', () => {
    const index = indexOf(" 'A       ' 7 'DOUB'\r\n 0.15D+02 -0.1-100 0.1+101\r\n 2.5e0 3 -INF NAN\r\n");
    expect(contents(index)).toEqual([['A', [15, -1e-101, 1e100, 2.5, 3, -Infinity, NaN]]]);
  });

  test.each(['********', '0x10', '1.5', '2147483648'])('%s is not an integer', (word) => {
    expect(() => contents(indexOf(` 'A       ' 1 'INTE'\n ${word}\n`))).toThrow(
      /as value 1, which is not of type INTE/,
    );
  });

  test('an array with too few values does not swallow the next', () => {
    const { headers, damage } = indexOf(" 'A       ' 3 'INTE'\n 1 2\n 'B       ' 1 'INTE'\n 1\n");
    expect([headers, damage.code]).toEqual([[], 'corrupt']);
  });
});
