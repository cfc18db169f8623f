import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { setLimits } from '../../../src/base/limits.js';
import { EclipseFile } from '../../../src/eclipse/arrays/eclipse-file.js';
import { encodeArrays } from '../../support/eclipse-writer.js';
import { tempFolder } from '../../support/folders.js';
import { ints, range, reals } from '../../support/grid-cases.js';

const ARRAYS = [
  ['SEQNUM', ints(1)],
  ['SWAT', reals(0.25, 0.5)],
  ['SEQNUM', ints(5)],
];
const fileOf = (bytes) => join(tempFolder({ CASE: bytes }), 'CASE');

test('arrays are read by name, occurrence or header', async () => {
  const file = await EclipseFile.open(fileOf(encodeArrays(ARRAYS)));
  expect(file.arrays.map(({ name, type, count }) => `${name} ${type} ${count}`)).toEqual([
    'SEQNUM INTE 1',
    'SWAT REAL 2',
    'SEQNUM INTE 1',
  ]);
  expect(await file.read('SWAT')).toEqual(reals(0.25, 0.5));
  expect(await file.read('SEQNUM', { occurrence: -1 })).toEqual(ints(5));
  expect(await file.read(file.arrays[0])).toEqual(ints(1));
  await expect(file.read('SEQNUM')).rejects.toMatchObject({ code: 'ambiguous-key' });
  await expect(file.read('SEQNUM', { occurrence: 2 })).rejects.toThrow(/from 0 to 1/);
  await expect(file.read('SWET')).rejects.toThrow(/Nearest: SWAT/);
  await expect(file.read({ ...file.arrays[0], count: 9 })).rejects.toMatchObject({ code: 'bad-option' });
});

test.each([false, true])('long arrays are whole, and within the limit (formatted: %s)', async (formatted) => {
  const numbers = Float64Array.from(range(32_001, (n) => n / 3));
  const [names, flags] = [range(32_001, (n) => `W${n}`), range(32_001, (n) => n % 3 === 2)];
  const bytes = encodeArrays(Object.entries({ A: numbers, B: names, C: flags }), { formatted });
  const file = await EclipseFile.open(fileOf(bytes));
  expect(await file.read('A')).toEqual(numbers);
  expect(await file.read('B')).toEqual(names);
  expect(await file.read('C')).toEqual(Uint8Array.from(flags));
  const before = setLimits({ resultBytes: 256_007 });
  onTestFinished(() => void setLimits(before));
  await expect(file.read('A')).rejects.toMatchObject({ code: 'limit' });
});

test('a cut file gives its whole arrays, unless strict', async () => {
  const path = fileOf(encodeArrays(ARRAYS).subarray(0, -1));
  const file = await EclipseFile.open(path);
  expect([file.arrays.length, file.damage.code]).toEqual([2, 'truncated']);
  await expect(EclipseFile.open(path, { strict: true })).rejects.toMatchObject({ code: 'truncated' });
});

test('what is not a simulator file is refused', async () => {
  await expect(EclipseFile.open(fileOf('RUNSPEC\n'))).rejects.toThrow(/not an Eclipse output file/);
  await expect(EclipseFile.open(join(tempFolder(), 'NONE'))).rejects.toMatchObject({ code: 'missing-file' });
  await expect(EclipseFile.open(fileOf(''))).rejects.toThrow(/it is empty/);
  await expect(EclipseFile.open(tempFolder())).rejects.toThrow(/a folder/);
});

test('a file may grow after it is opened, but not be rewritten', async () => {
  const path = fileOf(encodeArrays(ARRAYS));
  const file = await EclipseFile.open(path);
  appendFileSync(path, encodeArrays(ARRAYS));
  expect(await file.read('SWAT')).toEqual(reals(0.25, 0.5));
  writeFileSync(path, encodeArrays(ARRAYS.slice(1)));
  await expect(file.read('SWAT')).rejects.toMatchObject({ code: 'changed' });
});
