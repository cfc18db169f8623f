// Usage: compare.mjs ERT_CONFIG CASE_ROOT
// Compares ./storage with ERT's API (./expected.json) and with the runpaths. <EXPERIMENT> in CASE_ROOT is its name.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { ErtStorage, Observations, ScratchEnsemble, setLogger } from '../../../dist/index.js';

const [config, caseRoot] = process.argv.slice(2);
setLogger(null);
let compared = 0;

/** Each field of each expected row must be in ours, numbers to within a share of their size or of `floor`. */
function agree(what, rows, expected, tolerance, floor = 0) {
  assert(expected.length > 0, `${what}: there is nothing to compare with`);
  assert.equal(rows.length, expected.length, `${what}: rows`);
  expected.forEach((row, n) => {
    for (const [name, value] of Object.entries(row)) {
      const [own, where] = [rows[n][name], `${what}: ${name} in row ${n}`];
      if (typeof value !== 'number' || typeof own !== 'number') assert.deepEqual(own, value, where);
      else assert(Math.abs(own - value) <= tolerance * Math.max(floor, Math.abs(value)), `${where}: ${own} ≠ ${value}`);
      compared++;
    }
  });
}

const misfitOf = async (observations, ensemble) =>
  (await observations.misfit(ensemble))
    .toRows()
    .flatMap(({ REAL, MISFIT }) => (MISFIT === null ? [] : { REAL, MISFIT }));

async function compareWithApi(ensemble, observations, facts) {
  const rename = (name) => name.replace(/^realization$/, 'REAL').replace('DESIGN_MATRIX:', '');
  const parameters = facts.parameters.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [rename(name), value])),
  );
  agree('parameters', ensemble.parameters.toRows(), parameters, 1e-12, 1);
  for (const { real, failure, summary, genData = [] } of facts.realizations) {
    if (!failure && !genData.length) {
      assert(!ensemble.getRealIndices().includes(real), `realization ${real} was not run`);
      continue;
    }
    const realization = ensemble.realization(real);
    assert.equal(realization.getStatus().toRows()[0].STATE, failure ? 'failure' : 'success');
    for (const { response_key: key, report_step: step, index, values } of genData)
      agree(key, [realization.getDf(`gen_data/${key}@${step}`).toRows()[index]], [{ INDEX: index, VALUE: values }], 0);
    if (!summary) continue;
    const rows = summary.dates.map((date, n) => ({
      DATE: new Date(`${date}Z`),
      ...Object.fromEntries(Object.entries(summary.vectors).map(([key, values]) => [key, values[n]])),
    }));
    agree('summary', (await realization.getSmry()).toRows(), rows, 0);
  }
  // ERT computes the misfit in float32.
  const misfit = facts.misfit.map((row) => ({ REAL: row.Realization, MISFIT: row['MISFIT:TOTAL'] }));
  agree('misfit', await misfitOf(observations, ensemble), misfit, 1e-5, 1);
}

async function compareWithRunpaths(ensemble, observations, scratch, facts) {
  assert.deepEqual(ensemble.parameters.columns.toSorted(), scratch.parameters.columns.toSorted());
  // parameters.txt has six digits.
  agree('parameters.txt', ensemble.parameters.toRows(), scratch.parameters.toRows(), 6e-6);
  if (facts.realizations.some(({ summary }) => summary)) {
    const options = { columnKeys: await ensemble.getSmryKeys(), timeIndex: 'report' };
    agree('UNSMRY', (await ensemble.getSmry(options)).toRows(), (await scratch.getSmry(options)).toRows(), 0);
  }
  for (const key of ensemble.keys().filter((one) => one.startsWith('gen_data/'))) {
    const name = key.slice('gen_data/'.length).replace('@', '_').toLowerCase();
    const file = await scratch.loadGenData(`${name.startsWith('oil') ? 'share/results/' : ''}${name}.txt`);
    agree(key, ensemble.getDf(key).toRows(), file.toRows(), 1e-7);
  }
  const fromFiles = await misfitOf(await Observations.load(config), scratch);
  agree('misfit of the runpaths', await misfitOf(observations, ensemble), fromFiles, 1e-5, 1);
}

const expected = JSON.parse(readFileSync('expected.json', 'utf8'));
const storage = await ErtStorage.open('storage', { strict: true });
assert.equal(storage.version, expected.version);
assert.equal(storage.experiments.length, expected.experiments.length);
for (const { id, ensembles } of expected.experiments) {
  const experiment = storage.experiment(id);
  const listed = experiment.ensembles.map((info) => ({ ...info, priorId: info.prior?.id ?? null }));
  const facts = ensembles.map(({ id, name, iteration, size, priorId }) => ({ id, name, iteration, size, priorId }));
  agree('ensembles', listed, facts, 0);
  for (const one of ensembles) {
    const ensemble = await experiment.openEnsemble(one.id);
    const runpaths = `${caseRoot.replace('<EXPERIMENT>', experiment.name)}/realization-*/iter-${one.iteration}`;
    await compareWithApi(ensemble, experiment.observations, one);
    await compareWithRunpaths(ensemble, experiment.observations, await ScratchEnsemble.open('', runpaths), one);
  }
}
console.log(`${compared} values agree with ERT's API and the runpaths`);
