// Opens each config in ./expected.json as a source, and compares it with what lay_out.py has made.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { openSource } from '../../../dist/index.js';

const expected = JSON.parse(readFileSync('expected.json', 'utf8'));
assert(expected.length > 0);
for (const { file, runpaths, observations: count } of expected) {
  const opened = await openSource(file, { strict: true });
  const [ensemble] = opened.results;
  assert.deepEqual(
    [...ensemble].map(({ runpath }) => runpath),
    runpaths,
    file,
  );
  assert.deepEqual([...ensemble.parameters.column('P:A')], [1, 2], file);
  const mismatch = await (await opened.loadObservations({ strict: true })).mismatch(ensemble, { strict: true });
  assert.deepEqual([...mismatch.column('SIMVALUE')], [...Array(count).fill(10), ...Array(count).fill(11)], file);
}
console.log(`${expected.length} configs are read as ERT reads them`);
