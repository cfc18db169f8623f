import { expect, test } from 'vitest';
import { FieldColumns } from '../../../src/results/tables/collect/fields.js';

test('a cell is that of its own value, whatever the realization before had in its place', () => {
  const given = [['a', 1], ['a', 1], ['a', '1'], ['a'], [['b']], [['c']], { d: 1 }, { d: 2 }, undefined, 'e', null];
  const fields = new FieldColumns(new Set(['argList']));
  given.forEach((value, row) => {
    fields.set('argList', row, value, 0);
    fields.set('secret', row, value, 0);
  });
  const values = [
    '["a",1]',
    '["a",1]',
    '["a","1"]',
    '["a"]',
    '[["b"]]',
    '[["c"]]',
    '{"d":1}',
    '{"d":2}',
    null,
    'e',
    null,
  ];
  expect(fields.toColumns(given.length)).toEqual([{ name: 'argList', type: 'text', values }]);
});
