import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wildcardToRegExp } from '../../src/base/names.js';

function naive([token, ...rest], name) {
  if (token === undefined) return name === '';
  if (token === '*') return naive(rest, name) || (name !== '' && naive([token, ...rest], name.slice(1)));
  const allowed = { '?': 'ab1.', '[a1]': 'a1', '[!a]': 'b1.' }[token] ?? token;
  return name !== '' && allowed.includes(name[0]) && naive(rest, name.slice(1));
}

test('wildcards agree with a naive matcher', () => {
  const tokens = fc.array(fc.constantFrom('*', '*', '?', 'a', 'b', '1', '.', '[a1]', '[!a]'), { maxLength: 7 });
  const names = fc.string({ unit: fc.constantFrom(...'ab1.'), maxLength: 8 });
  fc.assert(
    fc.property(
      tokens,
      names,
      (pattern, name) => wildcardToRegExp(pattern.join('')).test(name) === naive(pattern, name),
    ),
    { numRuns: 5000 },
  );
});

test('a pattern of many stars comes to an answer', () => {
  const wildcard = wildcardToRegExp(`${'*a'.repeat(40)}*b`);
  expect([wildcard.test('a'.repeat(200)), wildcard.test(`${'a'.repeat(200)}b`)]).toEqual([false, true]);
});
