import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ErtStorage, Frame, ScratchEnsemble } from '../../src/index.js';
import { fmuFrames } from '../support/command.js';
import { DATA, tempFolder } from '../support/folders.js';

const OLDER = join(DATA, 'ert/older');
/** parameters.txt has six digits. */
const near = (value) =>
  typeof value === 'number' ? expect.toSatisfy((own) => Math.abs(own - value) <= 1e-5 * Math.abs(value)) : value;
const nearRows = (rows) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [name, near(value)])));
const parametersIn = async (runs, experiment, iteration) =>
  (await ScratchEnsemble.open('', join(OLDER, runs, `runs/${experiment}/realization-*/iter-${iteration}`))).parameters;

describe.each([
  ['11', 11, '11'],
  ['23', 23, '23'],
  ['25', 25, '25'],
  ['11-migrated', 40, '11'],
])('the storage %s', (name, version, runs) => {
  const open = () => ErtStorage.open(join(OLDER, name, 'storage'), { strict: true });

  it.each([0, 1])('has the parameters that ERT gave the runs of iteration %i', async (iteration) => {
    const storage = await open();
    const ensemble = await storage.experiment('toy').openEnsemble(iteration);
    expect(storage.version).toBe(version);
    expect(ensemble.parameters.toRows()).toEqual(nearRows((await parametersIn(runs, 'toy', iteration)).toRows()));
    expect(ensemble.getStatus().filter({ STATE: 'failure' }).toRows()).toMatchObject([
      { REAL: 2, REASON: expect.stringMatching(iteration ? /no results in iter-0/ : /failed|status code/) },
    ]);
  });

  it('has the design matrix', async () => {
    const { parameters } = await (await open()).experiment('design').openEnsemble(0);
    const group = version === 11 ? 'DESIGN_MATRIX:' : '';
    expect([...parameters.column(`${group}SENSNAME`)]).toEqual(['ref', 'low', 'high']);
    expect([...parameters.column(`${group}WELLS`)]).toEqual([3, 4, 5]);
  });

  it("has the toy simulator's responses, and the observations", async () => {
    const experiment = (await open()).experiment('toy');
    const [{ 'P:A': a, 'P:B': b }] = (await parametersIn(runs, 'toy', 0)).toRows();
    const frame = await experiment.observations.mismatch((await experiment.openEnsemble(0)).realization(0));
    expect(frame.toRows()).toMatchObject(
      nearRows([
        { OBSNAME: 'RATE', OBSVALUE: 102, MEASERROR: 0.5, SIMVALUE: 100 + a },
        { OBSNAME: 'BHP', OBSVALUE: 215, MEASERROR: 0.02 * 215, SIMVALUE: 200 + 3 * b },
        ...[0, 2, 4].map((x) => ({ OBSNAME: 'LINE', OBSINDEX: x, SIMVALUE: a * x + b })),
      ]),
    );
    expect(experiment.priors.filter({ NAME: 'G' }).toRows()).toMatchObject([{ STEPS: 4, MIN: 1, MAX: 7 }]);
  });
});

describe('a changed storage', () => {
  function copy(name) {
    const folder = tempFolder();
    cpSync(join(OLDER, name, 'storage'), folder, { recursive: true });
    const each = (kind) => readdirSync(join(folder, kind)).map((id) => join(folder, kind, id));
    return { folder, experiments: each('experiments'), ensembles: each('ensembles') };
  }
  function edit(folder, change) {
    const index = JSON.parse(readFileSync(join(folder, 'index.json'), 'utf8'));
    change(index);
    writeFileSync(join(folder, 'index.json'), JSON.stringify(index));
  }

  it('of a newer version is read, and every result says so', async () => {
    const { folder } = copy('25');
    edit(folder, (index) => (index.version = 43));
    const ensemble = await (await ErtStorage.open(folder)).experiment('design').openEnsemble(0);
    for (const frame of [ensemble.parameters, await ensemble.getSmry()])
      expect(frame.diagnostics).toMatchObject([{ code: 'newer-format' }]);
    await expect(ErtStorage.open(folder, { strict: true })).rejects.toMatchObject({ code: 'newer-format' });
  });

  it('of a newer version is refused if its configuration has moved', async () => {
    const { folder, experiments } = copy('25');
    edit(folder, (index) => (index.version = 43));
    for (const one of experiments) edit(one, ({ experiment }) => delete experiment.parameter_configuration);
    await expect(ErtStorage.open(folder)).rejects.toThrow(/no parameter_configuration/);
  });

  it('loses only the group whose file is damaged', async () => {
    const { folder, ensembles } = copy('11');
    for (const one of ensembles) writeFileSync(join(one, 'P.parquet'), 'damaged');
    const { parameters } = await (await ErtStorage.open(folder)).experiment('toy').openEnsemble(0);
    expect(parameters.columns).toEqual(['REAL', 'FAULTS:THROW']);
    expect(parameters.diagnostics.some(({ message }) => message.includes('P:A is left out'))).toBe(true);
  });

  it('loses only its observations if they are damaged', async () => {
    const { folder, experiments } = copy('23');
    for (const one of experiments) writeFileSync(join(one, 'observations/summary'), 'damaged');
    const experiment = (await ErtStorage.open(folder)).experiment('toy');
    expect((await experiment.openEnsemble(0)).size).toBe(4);
    expect(() => experiment.observations).toThrow(/observations\/summary/);
  });

  it('tells namesakes apart by id and date', async () => {
    const { folder, experiments } = copy('23');
    for (const one of experiments) edit(one, (index) => (index.name = 'same'));
    const both = /(?:[\da-f-]{36} \(same, started \d{4}-\d\d-\d\d.*){2}/;
    const storage = await ErtStorage.open(folder);
    expect(() => storage.experiment('same')).toThrow(both);
    expect(fmuFrames(['params', folder]).stderr).toMatch(both);
  });

  it('in block files is named for what it is', async () => {
    const folder = tempFolder({ 'default/ert_fstab': '' });
    await expect(ErtStorage.open(folder)).rejects.toThrow(/ERT 4\.5 or older.*runpaths/);
    expect(fmuFrames(['params', folder]).stderr).toMatch(/ERT 4\.5 or older/);
  });
});

it('reads RFT observations from the separate file of an older storage', async () => {
  const storage = join(tempFolder(), 'storage');
  cpSync(join(DATA, 'ert/older/23/storage'), storage, { recursive: true });
  const { id } = (await ErtStorage.open(storage)).experiment();
  const labels = { response_key: 'A:1:2020-07-01:PRESSURE', observation_key: 'R1', md: NaN, zone: NaN };
  const file = join(storage, 'rft.parquet');
  await Frame.from([{ ...labels, observations: 250, std: 5, east: 10, north: 20, tvd: 1600 }]).write(file);
  renameSync(file, join(storage, 'experiments', id, 'observations/rft'));
  const { observations } = (await ErtStorage.open(storage)).experiment();
  expect(observations.toFrame().filter({ OBSTYPE: 'rft' }).toRows()).toMatchObject([
    {
      WELL: 'A:1',
      DATE: new Date('2020-07-01'),
      OBSVALUE: 250,
      MEASERROR: 5,
      EAST: 10,
      TVD: 1600,
      MD: null,
      ZONE: null,
    },
  ]);
});
