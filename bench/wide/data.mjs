// The inputs. Usage: data.mjs NAME FOLDER writes one.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EnsembleSet, Observations, ScratchEnsemble } from 'fmu-frames';
import { globIn, once, run } from '../setup.mjs';
import * as files from './files.mjs';

const { lines, list, put, random, wellName } = files;

/** A long input grows in realizations, and so in rows. A wide one grows in what each realization holds. */
export const SHAPES = {
  long: (scale) => ({
    ...{ reals: 60 * scale, wells: 2, steps: 120, parameters: 20, values: 200, side: 10 },
    table: { months: 100, wells: 10, columns: 4 },
  }),
  wide: (scale) => ({
    ...{ reals: 6, wells: 200 * scale, steps: 12, parameters: 4000 * scale, values: 4000 * scale },
    side: 40 * Math.sqrt(scale),
    table: { months: 3, wells: 2, columns: 4000 * scale },
  }),
};
/** The first only warms up the compiler. The other two are compared. */
export const SCALES = [0.25, 1, 4];

export const open = (folder) => ScratchEnsemble.open('bench', globIn(folder));

/** Makes each runpath of a finished ensemble, and has `fill` put its files there. */
async function putRuns(root, reals, fill) {
  for (let real = 0; real < reals; real++) {
    const runpath = join(root, `realization-${real}/iter-0`);
    put(join(runpath, 'OK'), 'All jobs complete 11:00:00\n');
    put(join(runpath, 'STATUS'), `${'FLOW'.padEnd(32)}: 10:00:00 .... 11:00:00\n`);
    await fill(runpath, random(real), real);
  }
}

/** Observations of vectors, GEN_DATA and RFT. */
export function observationsOf(size) {
  const measured = { value: 500, error: 50 };
  const smry = list(size.wells, (well) => ({
    key: `WOPR:${wellName(well)}`,
    observations: list(5, (n) => ({ date: `${2025 + n}-03-15`, ...measured })),
  }));
  const general = [
    { key: 'GEN', localpath: 'gen.txt', observations: list(size.values, (index) => ({ index, ...measured })) },
  ];
  const rft = list(size.wells, (well) => {
    const [east, north] = files.columnOf(well, size).map((index) => 50 * index + 25);
    return { well: wellName(well), date: '2020-07-01', observations: [{ east, north, tvd: 2005, ...measured }] };
  });
  return { smry, general, rft };
}

/** Every kind of result in each runpath. Realizations alternate between seeds and the two cases of a sensitivity. */
async function fillRun(runpath, rand, real, size) {
  const [base, inRun] = [join(runpath, 'CASE'), (name) => join(runpath, name)];
  files.putSummary(base, size, rand);
  files.putGrid(base, size, rand);
  files.putRft(base, size, rand);
  files.putSurface(inRun('top.gri'), 4 * size.side, rand);
  files.putVolumes(inRun('vol.csv'), size.values, rand);
  const design = ['rms_seed\nSENSCASE p10_p90', 'perm\nSENSCASE low', 'perm\nSENSCASE high'][real % 3];
  const parameters = list(size.parameters, (n) => [`G${n % 10}:P${n}`, rand()]);
  put(inRun('parameters.txt'), `SENSNAME ${design}\n${lines(size.parameters, (n) => parameters[n].join(' '))}`);
  put(inRun('values.txt'), readFileSync(inRun('parameters.txt')));
  put(inRun('values.json'), JSON.stringify(Object.fromEntries(parameters)));
  put(
    inRun('gen.txt'),
    lines(size.values, () => 1000 * rand()),
  );
  put(inRun('npv.txt'), `${rand()}\n`);
  const table = files.wellTable({ ...size.table, reals: 1 }, rand).drop('REAL');
  for (const type of ['csv', 'arrow']) await table.write(inRun(`wells.${type}`));
}

/** An ensemble, and beside it a save, a storage, a formatted case, observations, and one table in each format. */
async function putEverything(root, size) {
  await putRuns(root, size.reals, (runpath, rand, real) => fillRun(runpath, rand, real, size));
  const runpathLine = (real) => `${real} ${join(root, `realization-${real}/iter-0`)} CASE 0`;
  put(join(root, 'runpaths.txt'), lines(size.reals, runpathLine));
  files.putSummary(join(root, 'formatted/CASE'), { ...size, steps: (size.reals * size.steps) / 6 }, random(0), 'F');
  await files.putStorage(join(root, 'storage'), size);
  await new Observations(observationsOf(size)).toDisk(join(root, 'observations.yml'));
  await new Observations({ smry: observationsOf(size).smry }).toDisk(join(root, 'observations.txt'), { format: 'ert' });

  const table = files.wellTable({ ...size.table, reals: size.reals }, random(0));
  for (const type of ['csv', 'arrow', 'parquet']) await table.write(join(root, `table.${type}`));
  put(join(root, 'commas.csv'), table.toCsv().replaceAll(',', ';').replaceAll('.', ','));
  put(join(root, 'quoted.csv'), table.toCsv().replace(/OP_\d+/g, '"$&"'));

  const ensemble = await open(root);
  await ensemble.loadSmry({ timeIndex: 'yearly' });
  await ensemble.toDisk(join(root, 'saved'));
  await ensemble.realization(0).toDisk(join(root, 'saved-realization'));
  await (await EnsembleSet.open('bench', root)).toDisk(join(root, 'saved-set'));
}

/** Runs with a summary alone, which is also in table.arrow and in a save. */
async function putSummaries(root, size, timeIndex) {
  await putRuns(root, size.reals, (runpath, rand) => files.putSummary(join(runpath, 'CASE'), size, rand));
  const ensemble = await open(root);
  await (await ensemble.loadSmry({ timeIndex })).write(join(root, 'table.arrow'));
  await ensemble.toDisk(join(root, 'saved'));
}

const MAKERS = {
  'many-vectors': (root) => putSummaries(root, { reals: 10, wells: 900, steps: 40 }, 'yearly'),
  'many-steps': (root) => putSummaries(root, { reals: 100, wells: 92, steps: 360 }, 'raw'),
  monthly: (root) => putSummaries(root, { reals: 25, wells: 92, steps: 120 }, 'monthly'),
  storage: (root) => files.putStorage(root, { reals: 40, wells: 92, steps: 240 }),
  volumes: (root) => putRuns(root, 200, (runpath, rand) => files.putVolumes(join(runpath, 'vol.csv'), 2000, rand)),
  async wells(root) {
    const table = files.wellTable({ reals: 100, months: 200, wells: 100, columns: 4 }, random(1));
    mkdirSync(root);
    for (const type of ['arrow', 'parquet']) await table.write(join(root, `table.${type}`));
  },
};
for (const [shape, sizeAt] of Object.entries(SHAPES)) {
  for (const scale of SCALES) MAKERS[`${shape}-${scale}`] = (root) => putEverything(root, sizeAt(scale));
}

const SCRIPT = fileURLToPath(import.meta.url);

/** The folder of an input, which is made at its first use. */
export function folderOf(name) {
  const recipe = readFileSync(SCRIPT, 'utf8') + readFileSync(join(SCRIPT, '../files.mjs'), 'utf8');
  return once(`wide-${name}`, recipe, (folder) => run(process.execPath, [SCRIPT, name, folder]));
}

if (process.argv[1] === SCRIPT) await MAKERS[process.argv[2]](process.argv[3]);
