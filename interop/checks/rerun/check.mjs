// Reads ./runs, where realization 1 died before Flow in a rerun, and ./copied, a plain copy of it.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { ScratchEnsemble, setLogger } from '../../../dist/index.js';

setLogger(null);
const OIL = 'share/results/oil_in_place_0.txt';
const open = (root, options) => ScratchEnsemble.open('e', `${root}/realization-*/iter-0`, options);
const stale = ({ diagnostics }) => [
  ...new Set(diagnostics.filter(({ code }) => code === 'stale-file').map(({ realization }) => realization)),
];

for (const left of [OIL, 'eclipse/model/SKUA-1.UNSMRY', 'eclipse/model/SKUA-1.INIT'])
  assert.ok(existsSync(`runs/realization-1/iter-0/${left}`), `ERT has removed ${left}`);

const ensemble = await open('runs');
assert.deepEqual([...ensemble.getStatus().column('STATE')], ['success', 'failure']);
assert.deepEqual([...ensemble.parameters.column('REAL')], [0, 1]);

const readers = {
  summary: (source) => source.getSmry({ columnKeys: 'FOPT', timeIndex: 'last' }),
  table: (source) => source.loadGenData(OIL),
  grid: (source) => source.getEclgrid({ props: 'PORO', geometry: 'none' }),
};
const sound = await open('copied', { realizations: [0] });
for (const [kind, read] of Object.entries(readers)) {
  const [frame, expected] = [await read(ensemble), await read(sound)];
  assert.deepEqual(stale(frame), [1], kind);
  assert.deepEqual(expected.diagnostics, [], `${kind} of the copy`);
  assert.deepEqual(frame.toRows(), expected.toRows(), kind);
}
console.log('the results of the run before are left out and named, and a copy of the sound run is whole');
