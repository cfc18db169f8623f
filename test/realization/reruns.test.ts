import { cpSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, ScratchEnsemble, ScratchRealization } from '../../src/index.js';
import { encodeArrays } from '../support/eclipse-writer.js';
import { DATA, tempFolder, writeFiles } from '../support/folders.js';
import { rowCase } from '../support/grid-cases.js';
import { codes, ensembleFiles, summaryFiles } from '../support/summary-cases.js';

const PREPARED = Date.UTC(2024, 4, 1, 12);
const PREPARATION = {
  'parameters.txt': 'A 99\n',
  'jobs.json': '{"jobList":[{"name":"RMS"}]}',
  'jobs.json_backup_2024-05-01_12-00-00Z': '{}',
};
const OK = { OK: '', STATUS: 'RMS : 10:00:00 .... 10:01:00\n' };
const FAILED = { ERROR: '', STATUS: 'RMS : 10:00:00 .... 10:01:00  EXIT: 1/no licence\n' };
const ARROW = 'share/results/unsmry/C.arrow';

const filesBelow = (folder) =>
  readdirSync(folder, { recursive: true })
    .map(String)
    .filter((name) => statSync(join(folder, name)).isFile());

/** Dates files so many seconds after the preparation. */
function date(folder, names, seconds) {
  const time = new Date(PREPARED + 1000 * seconds);
  for (const name of names) utimesSync(join(folder, name), time, time);
}

function writeAt(folder, seconds, files) {
  writeFiles(folder, files);
  date(folder, Object.keys(files), seconds);
  return folder;
}

const totals = (FOPT, more = {}) =>
  summaryFiles({ base: 'eclipse/model/C', times: FOPT.map((_, n) => 10 * (n + 1)), vectors: { FOPT }, ...more });
const readTotals = async (runpath) => (await ScratchRealization.open(runpath)).getSmry({ columnKeys: 'FOPT' });
const open = (root) => ScratchEnsemble.open('e', join(root, 'realization-*/iter-0'));

describe('results from before a rerun', () => {
  /** Two runs that ended ten seconds before realization 1 was prepared again. */
  function rerun(status) {
    const root = tempFolder();
    for (const n of [0, 1]) {
      const runpath = join(root, `realization-${n}/iter-0`);
      cpSync(join(DATA, `auk/realization-${n}/iter-0`), runpath, { recursive: true });
      writeFiles(runpath, { 'npv.txt': '5\n', 'out.json': '{"a":1}', 'out.txt': 'a 1\n' });
      date(runpath, filesBelow(runpath), -10);
    }
    const runpath = writeAt(join(root, 'realization-1/iter-0'), 0.5, PREPARATION);
    if (status) rmSync(join(runpath, 'OK'));
    writeAt(runpath, 60, status ?? {});
    return open(root);
  }

  const VOLUMES = 'share/results/volumes/geogrid--vol.csv';
  const READERS = Object.entries({
    summaries: (ens) => ens.getSmry({ columnKeys: 'FOPT' }),
    'RFT data': (ens) => ens.getRft(),
    volumes: (ens) => ens.getVolumes(VOLUMES),
    tables: (ens) => ens.loadCsv(VOLUMES),
    scalars: (ens) => ens.loadScalar('npv.txt'),
    GEN_DATA: (ens) => ens.loadGenData('npv.txt'),
    JSON: (ens) => ens.loadJson('out.json'),
    'keys and values': (ens) => ens.loadTxt('out.txt'),
  });
  const realsOf = (frame) => [...new Set(frame.column('REAL'))];

  test.each(READERS)('%s are left out and named, unless the rerun has succeeded', async (_, read) => {
    for (const status of [FAILED, undefined]) {
      const frame = await read(await rerun(status));
      expect(realsOf(frame)).toEqual([0]);
      expect(codes(frame)).toContain('1 stale-file');
    }
    expect(realsOf(await read(await rerun(OK)))).toEqual([0, 1]);
  });

  test('so are maps', async () => {
    const key = 'share/results/maps/top--depth.gri';
    const mean = await (await rerun(FAILED)).getSurface(key);
    const alone = await (await ScratchRealization.open(join(DATA, 'auk/realization-0/iter-0'))).getSurface(key);
    expect(codes(mean)).toEqual(['1 stale-file']);
    expect(mean.values).toEqual(alone.values);
  });

  test('a restart file is left out, while the INIT file of the rerun counts', async () => {
    const grid = (PORO, PRESSURE) => rowCase([1], { PORO: [PORO] }, { 2021: { PRESSURE: [PRESSURE] } });
    const encode = (arrays, ...kinds) =>
      Object.fromEntries(kinds.map((kind) => [`C.${kind}`, encodeArrays(arrays[kind])]));
    const root = tempFolder(ensembleFiles({ 0: encode(grid(0.25, 200), 'INIT', 'UNRST') }));
    const runpath = writeAt(join(root, 'realization-1/iter-0'), -10, encode(grid(0.125, 900), 'INIT', 'UNRST'));
    writeAt(writeAt(runpath, 0.5, PREPARATION), 60, { ...FAILED, ...encode(grid(0.75, 0), 'INIT') });
    const cells = await (await open(root)).getEclgrid({ props: ['PORO', 'PRESSURE'], report: 0, geometry: 'none' });
    expect(cells.toRows()).toMatchObject([{ PORO: 0.5, PRESSURE: 200 }]);
    expect(codes(cells)).toContain('1 stale-file');
  });

  test('what ERT wrote while it prepared the run is no old result', async () => {
    const runpath = writeAt(tempFolder(), 0.5, PREPARATION);
    writeAt(runpath, -3, { 'parameters.txt_backup_2024-05-01_11-59-57Z': '', 'parameters.txt': 'A 99\n' });
    writeAt(writeAt(runpath, -2, { 'template.txt': 'B 2\n' }), 60, FAILED);
    const run = await ScratchRealization.open(runpath);
    expect((await run.loadTxt('template.txt')).toRows()).toMatchObject([{ B: 2 }]);
    expect((await run.loadTxt('parameters.txt')).toRows()).toMatchObject([{ A: 99 }]);
  });

  test('in a copy, the run ids tell that the rerun has not started', async () => {
    const steps = [{ name: 'RMS', status: 'Success' }];
    const ids = {
      'jobs.json': JSON.stringify({ run_id: 'b', jobList: steps }),
      'status.json': JSON.stringify({ run_id: 'a', steps }),
    };
    await expect(readTotals(tempFolder({ ...PREPARATION, ...OK, ...totals([1]), ...ids }))).rejects.toThrow(
      /from an earlier run/,
    );
  });
});

describe('a file that is made from a simulation', () => {
  async function converted(secondsBefore, more = {}) {
    const runpath = writeAt(tempFolder(), 5, { ...OK, ...totals([1, 2]) });
    await convert(await ScratchRealization.open(runpath));
    date(runpath, [ARROW], 5 - secondsBefore);
    rmSync(join(runpath, 'eclipse/model/C.UNSMRY'));
    return writeAt(runpath, 0.5, more);
  }

  test('does not stand in for a later one', async () => {
    await expect(readTotals(await converted(3600))).rejects.toThrow(/C.arrow.*older than C.SMSPEC/);
    await expect(readTotals(await converted(20, PREPARATION))).rejects.toThrow(/older than C.SMSPEC/);
    const named = await ScratchRealization.open(await converted(3600), { eclbase: ARROW });
    await expect(named.getSmry()).rejects.toThrow(/older than C.SMSPEC/);
  });

  test('may have been copied a little before it', async () => {
    expect([...(await readTotals(await converted(120))).column('FOPT')]).toEqual([1, 2]);
  });

  test('such as an ESMRY', async () => {
    const runpath = writeAt(tempFolder(), 0, { 'C.SMSPEC': totals([1])['eclipse/model/C.SMSPEC'] });
    await expect(readTotals(writeAt(runpath, -3600, { 'C.ESMRY': '' }))).rejects.toThrow(/older than C.SMSPEC/);
  });
});

describe('step files', () => {
  const split = (...FOPT) => totals(FOPT, { split: true });

  test.each([
    ['a week', -7 * 86400, {}],
    ['a minute', -60, {}],
    ["seconds, with ERT's preparation between", -2, { ...PREPARATION }],
  ])('of a longer run that is older by %s are not joined', async (_, seconds, more) => {
    const runpath = writeAt(writeAt(tempFolder(), seconds, split(100, 200, 300, 400)), 0.5, more);
    const frame = await readTotals(writeAt(runpath, 5, { ...OK, ...split(1, 2) }));
    expect([[...frame.column('FOPT')], codes(frame)]).toEqual([[1, 2], ['stale-file']]);
  });

  test('of a sound rerun are all read from a copy, in whatever order it was made', async () => {
    const files = { ...PREPARATION, ...OK, ...split(1, 2, 3, 4) };
    const runpath = tempFolder(files);
    const names = Object.keys(files);
    const orders = fc.shuffledSubarray(names, { minLength: names.length });
    const property = fc.asyncProperty(orders, async (order) => {
      order.forEach((name, n) => date(runpath, [name], 86400 + 3 * n));
      const frame = await readTotals(runpath);
      expect([[...frame.column('FOPT')], codes(frame)]).toEqual([[1, 2, 3, 4], []]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

test.each([
  [[1], [0]],
  [[0, 1], []],
])('a refresh drops what was loaded from runs %j that have been prepared again', async (prepared, kept) => {
  const root = tempFolder();
  const runpathOf = (n) => join(root, `realization-${n}/iter-0`);
  for (const n of [0, 1]) writeAt(runpathOf(n), -10, { ...OK, ...totals([5]), npv: '5\n' });
  const ensemble = await open(root);
  await Promise.all([ensemble.loadSmry(), ensemble.loadScalar('npv')]);
  for (const n of prepared) writeAt(runpathOf(n), 0, PREPARATION);
  await ensemble.refresh();
  for (const key of ['npv', 'unsmry--raw']) expect([...ensemble.getDf(key).column('REAL')]).toEqual(kept);
});
