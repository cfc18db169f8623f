// Usage: compare-toy.mjs VERSION
// Compares the toy case's ./storage, which must have that version, with what the same run left in ./runs.
import assert from 'node:assert/strict';
import { ErtStorage, Observations, openSource, setLogger } from '../../../dist/index.js';

setLogger(null);
let compared = 0;

/** Every value of the runpaths must be in the storage, to the six digits of parameters.txt. */
function agree(what, stored, left) {
  const rows = new Map(stored.toRows().map((row) => [row.REAL, row]));
  assert(left.numRows > 0, `${what}: there is nothing to compare with`);
  for (const row of left.toRows()) {
    for (const [name, value] of Object.entries(row)) {
      const [own, where] = [rows.get(row.REAL)?.[name], `${what}: ${name} of realization ${row.REAL}`];
      if (typeof value !== 'number') assert.deepEqual(own, value, where);
      else assert(Math.abs(own - value) <= 1e-5 * Math.abs(value), `${where}: ${own} ≠ ${value}`);
      compared++;
    }
  }
}

const storage = await ErtStorage.open('storage', { strict: true });
assert.equal(storage.version, Number(process.argv[2]));
const experiment = storage.experiment('toy');
const { results: runs } = await openSource('toy.ert');
const observations = await Observations.load('toy.ert');
assert.equal(experiment.observations.size, observations.size);
for (const name of ['iter-0', 'iter-1']) {
  const [stored, left] = [await experiment.openEnsemble(name), runs.ensemble(name)];
  const last = { columnKeys: ['FOPT', 'WBHP:P1'], timeIndex: 'last' };
  agree('parameters', stored.parameters, left.parameters);
  agree('summary', await stored.getSmry(last), await left.getSmry(last));
  agree('misfit', await experiment.observations.misfit(stored), await observations.misfit(left));
  assert.deepEqual([...stored.getStatus().filter({ STATE: 'failure' }).column('REAL')], [2]);
}
console.log(`${compared} values of storage version ${storage.version} agree with the runpaths`);
