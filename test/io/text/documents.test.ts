import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DataError, LimitError } from '../../../src/base/errors.js';
import { setLimits } from '../../../src/base/limits.js';
import { parseJson, parseYaml } from '../../../src/io/text/documents.js';

test('ordinary JSON reads as JSON.parse reads it, and every cut of it is a typed error', () => {
  const ordinary = fc
    .jsonValue()
    .map((value) => JSON.stringify([value], null, 1))
    .filter((text) => !/\d{16}|\ufeff/.test(text));
  fc.assert(
    fc.property(ordinary, fc.nat(), (text, cut) => {
      expect(parseJson(text, 'f')).toEqual(JSON.parse(text));
      expect(() => parseJson(text.slice(0, cut % text.length), 'f')).toThrow(DataError);
    }),
    { numRuns: 300 },
  );
});

test("Python's numbers and long integers survive, and strings are left alone", () => {
  const text = String.raw`[NaN, -Infinity, -9007199254740993, 0.12345678901234567, "NaN \" NaN \\", Infinity]`;
  expect(parseJson(text, 'f')).toEqual([
    null,
    -Infinity,
    '-9007199254740993',
    Number('0.12345678901234567'),
    'NaN " NaN \\',
    Infinity,
  ]);
});

test.each(['{"a": 1,\n}', '{"a" 1}', '[1, 2', '["\\x"]', '{} {}'])('%j is refused on one line', (text) =>
  expect(() => parseJson(text, 'f')).toThrow(/^f: not valid JSON: .+$/),
);

test('nesting is allowed up to the limit', async () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect(JSON.stringify(parseJson(nested(100), 'f'))).toBe(nested(100));
  expect(JSON.stringify(await parseYaml(nested(100), 'f'))).toBe(nested(100));
  for (const depth of [101, 100_000]) {
    expect(() => parseJson(nested(depth), 'f')).toThrow(LimitError);
    await expect(parseYaml(nested(depth), 'f')).rejects.toThrow(LimitError);
  }
  await expect(parseYaml(`${'- '.repeat(5000)}1`, 'f')).rejects.toThrow(LimitError);
});

test('a lower limit on nesting holds for a short JSON document too', () => {
  const before = setLimits({ nesting: 2 });
  try {
    expect(parseJson('[[1]]', 'f')).toEqual([[1]]);
    expect(() => parseJson('[[[1]]]', 'f')).toThrow(LimitError);
  } finally {
    setLimits(before);
  }
});

test('odd numbers are found after any text in a JSON string, and are left alone within it', () => {
  const text = String.raw`["a\"NaN", "b\\", NaN, "\\\"", [[-Infinity, 9007199254740993, 900719925474099]]]`;
  expect(parseJson(text, 'f')).toEqual([
    'a"NaN',
    'b\\',
    null,
    '\\"',
    [[-Infinity, '9007199254740993', 900719925474099]],
  ]);
});

test('a long run of stray tokens is refused at its start', async () => {
  await expect(parseYaml(`a: 1\n${']'.repeat(200_000)}`, 'f')).rejects.toThrow(/not valid YAML at line 2/);
});

test('runaway and circular aliases are refused', async () => {
  const levels = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`);
  await expect(parseYaml(['a0: &a0 [x]', ...levels].join('\n'), 'f')).rejects.toThrow(/"aliases"/);
  await expect(parseYaml('&a [*a]', 'f')).rejects.toThrow(LimitError);
});

test('YAML merges, and keeps dates, NO and long integers as text', async () => {
  const text = '\ufeffa: &a {x: 1}\r\nb: {<<: *a, day: 2020-01-02, land: NO, seed: 9007199254740993}\r\n';
  const b = { x: 1, day: '2020-01-02', land: 'NO', seed: '9007199254740993' };
  expect(await parseYaml(text, 'f')).toEqual({ a: { x: 1 }, b });
  expect(await parseYaml('', 'f')).toBeNull();
});

test.each([
  ['a: 1\na: 2\n', /f: not valid YAML at line 2/],
  ['a: 1\n---\nb: 2\n', /second document/],
  ['a: *b\n', /not valid YAML/],
])('%j is refused', (text, message) => expect(parseYaml(text, 'f')).rejects.toThrow(message));
