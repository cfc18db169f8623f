import { expect, test } from 'vitest';
import { Frame, writeFrames } from '../../../src/index.js';

async function written(frames, format = 'csv') {
  let text = '';
  const write = (bytes, done) => {
    text += Buffer.from(bytes).toString();
    done();
  };
  await writeFrames({ write }, frames, { format });
  return text;
}

test('a whole float has a point, unless its column is whole throughout', async () => {
  const frame = Frame.from({ R: Float32Array.of(0, -3e9, 1e16), X: [2, 0.5, -0], SEED: [1234, null, -5e12] });
  expect(frame.toCsv()).toBe('R,X,SEED\n0.0,2.0,1234\n-3000000000.0,0.5,\n1e+16,-0.0,-5000000000000\n');
  expect(await written([frame.head(2)], 'json')).toContain('{"R":0.0,"X":2.0,"SEED":1234}');
});

test('the first frame of a stream does not vouch for the others', async () => {
  expect(await written([Frame.from({ X: [2] }), Frame.from({ X: [2.5] })])).toBe('X\n2.0\n2.5\n');
});

test('text that would lose its spelling as a number is quoted', () => {
  expect(Frame.from({ ID: ['007', '8'], V: [1, 2] }).toCsv()).toBe('ID,V\n"007",1\n8,2\n');
});

test('rows that are too wide to write in one go are whole', () => {
  const names = Array.from({ length: 700 }, (_, n) => `C${n}`);
  const rows = Array.from({ length: 100 }, (_, row) => names.map((_, n) => (n % 99 ? row + n + 0.5 : `t${row}`)));
  const frame = Frame.from(Object.fromEntries(names.map((name, n) => [name, rows.map((row) => row[n])])));
  expect(frame.toCsv()).toBe([names, ...rows].map((row) => `${row.join()}\n`).join(''));
});
