import { expect, test } from 'vitest';
import { EnsembleSet } from '../../src/index.js';
import { TERN } from '../support/folders.js';

const set = await EnsembleSet.open('tern', TERN);
const ens = set.ensemble('iter-1');
const real = ens.realization(2);

function callsOf(object) {
  const owner = Object.getPrototypeOf(object);
  if (owner === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(owner)).filter(([, { value }]) => value);
  return [...own.map(([name]) => name).filter((name) => !/^as[A-Z]/.test(name)), ...callsOf(owner)];
}

test('a realization lacks only the calls that compare realizations or choose among them', () => {
  const lacking = callsOf(ens).filter((name) => name in set && !(name in real));
  expect(lacking).toEqual(expect.arrayContaining(['agg', 'correlate', 'filter']));
  expect(lacking.filter((name) => /^(get|load|iter|to[A-Z]|apply)/.test(name))).toEqual(['getParameterUpdate']);
});

test('the statistics of one realization are its values', async () => {
  const options = { columnKeys: 'FOPT', timeIndex: 'last' };
  const [total] = (await real.getSmry(options)).column('FOPT');
  const stats = await real.getSmryStats({ ...options, statistics: ['mean', 'p10', 'count'] });
  expect([...stats.column('FOPT')]).toEqual([total, total, 1]);
});

test("apply gives one realization's table without REAL, and can keep it", async () => {
  const frame = await real.apply(({ index }) => ({ TWICE: 2 * index }), { localPath: 'twice' });
  expect([frame.toRows(), real.getDf('twice').toRows()]).toEqual([[{ TWICE: 4 }], [{ TWICE: 4 }]]);
});
