// Holds our answers, from the runpaths and from the storage in the working directory, against ERT's in expected.json.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { ErtStorage, Observations, ScratchEnsemble, setLogger } from '../../../dist/index.js';

setLogger(null);

/** Each expected row has one of ours with the same keys, and its numbers agree to float32's precision. */
function agree(what, rows, expected, keys) {
  assert(expected.length > 0, `${what}: there is nothing to compare with`);
  const idOf = (row) => keys.map((key) => row[key]).join();
  const ours = new Map(rows.map((row) => [idOf(row), row]));
  for (const row of expected) {
    for (const [name, value] of Object.entries(row)) {
      const [own, where] = [ours.get(idOf(row))?.[name], `${what}: ${name} of ${idOf(row)}`];
      if (typeof value !== 'number' || typeof own !== 'number') assert.deepEqual(own, value, where);
      else assert(Math.abs(own - value) <= 2e-6 * Math.max(10, Math.abs(value)), `${where}: ${own} ≠ ${value}`);
    }
  }
  console.log(`ok  ${what}: ${expected.length} rows`);
}

/** What EXPORT_RFT wrote, less the columns in which we differ on purpose, and ERT's own order of the observations. */
async function loadExported(ensemble) {
  const exported = await ensemble.loadCsv('share/results/tables/rft_ert.csv');
  const rows = exported
    .toRows()
    .map(({ pressure, i, j, k, REAL, well, time, true_vertical_depth, observed, ...rest }) => {
      const { measured_depth, zone, report_step, error, swat, sgas, soil } = rest;
      const place = { REAL, well, time, true_vertical_depth, observed, measured_depth, zone, i, j, k };
      return { ...place, report_step, error, pressure, swat, sgas, soil };
    });
  return { columns: exported.columns, rows };
}

const storage = await ErtStorage.open('storage');
for (const [name, expected] of Object.entries(JSON.parse(readFileSync('expected.json', 'utf8')))) {
  const experiment = storage.experiments.find((one) => one.name === name);
  const runpaths = await ScratchEnsemble.open(name, `runs/${name}/realization-*/iter-0`);
  const observations = await Observations.load(`${name}.ert`);
  const exported = await loadExported(runpaths);
  const sources = {
    runpaths: [observations, runpaths],
    storage: [experiment.observations, await experiment.openEnsemble(0)],
  };
  for (const [where, [observed, ensemble]] of Object.entries(sources)) {
    const what = `${name}, from ${where}`;
    agree(`${what}, values`, (await observed.mismatch(ensemble)).toRows(), expected.mismatch, ['REAL', 'OBSNAME']);
    agree(`${what}, misfit`, (await observed.misfit(ensemble, { common: true })).toRows(), expected.misfit, ['REAL']);
    agree(`${what}, update`, (await observed.coverage(ensemble)).toRows(), expected.coverage, ['OBSNAME']);
    const table = await observed.rftTable(ensemble);
    assert.deepEqual(table.columns, exported.columns);
    agree(`${what}, rft_ert.csv`, table.toRows(), exported.rows, [
      'REAL',
      'well',
      'time',
      'true_vertical_depth',
      'observed',
    ]);
  }
  await observations.toDisk(`written-${name}.txt`, { format: 'ert' });
}
