import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  EnsembleSet,
  ErtStorage,
  Frame,
  Observations,
  openSource,
  ScratchEnsemble,
  VirtualEnsemble,
} from '../../src/index.js';
import { toTransform } from '../../src/storage/distributions.js';
import { JsonFields } from '../../src/storage/fields.js';
import { DATA, tempFolder } from '../support/folders.js';

const [SKUA, PRIORS] = [join(DATA, 'ert'), join(DATA, 'ert/priors')];
const json = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const open = (root = SKUA) => ErtStorage.open(join(root, 'storage'));
const codes = (frame) => [...new Set(frame.diagnostics.map(({ code }) => code))].sort();
const near = (value, tolerance) =>
  typeof value === 'number' ? expect.toSatisfy((own) => Math.abs(own - value) <= tolerance * Math.abs(value)) : value;
const nearRow = (row, tolerance) =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [name, near(value, tolerance)]));

const [skua] = json(SKUA, 'expected.json').experiments;

/** A copy of the smoother's storage to change, and the paths in it. */
function copy() {
  const root = tempFolder();
  cpSync(join(SKUA, 'storage'), join(root, 'storage'), { recursive: true });
  const [prior, posterior] = skua.ensembles.map(({ id }) => join(root, 'storage/ensembles', id));
  const edit = (folder, change) => {
    const index = json(folder, 'index.json');
    change(index);
    writeFileSync(join(folder, 'index.json'), JSON.stringify(index));
  };
  return { root, prior, posterior, experiment: join(root, 'storage/experiments', skua.id), edit };
}

describe.each([
  ['a smoother', SKUA],
  ['every prior, and a design matrix', PRIORS],
])("agreement with ERT's API: %s", (_, root) => {
  const { experiments, draws } = json(root, 'expected.json');
  const ensembles = experiments.flatMap((experiment) => experiment.ensembles.map((facts) => [facts, experiment]));

  it.each(experiments)('lists $name', async ({ id, name, type, ensembles, priors }) => {
    const experiment = (await open(root)).experiment(name);
    expect(experiment).toMatchObject({ id, type });
    expect(
      experiment.ensembles.map((one) => [one.id, one.name, one.iteration, one.size, one.prior?.id ?? null]),
    ).toEqual(ensembles.map((one) => [one.id, one.name, one.iteration, one.size, one.priorId]));
    expect(experiment.priors.toRows()).toMatchObject(
      priors.map(({ group, name, distribution: { name: kind, ...args } }) => ({
        ...{ GROUP: group, NAME: name, DISTRIBUTION: kind },
        ...Object.fromEntries(Object.entries(args).map(([field, value]) => [field.toUpperCase(), value])),
      })),
    );
  });

  it.each(experiments)('transforms draws far into the tails in $name', ({ priors }) => {
    for (const { distribution, atDraws } of priors)
      expect(draws.map(toTransform(new JsonFields(distribution, '')))).toEqual(
        atDraws.map((value) => near(value, 1e-11)),
      );
  });

  it.each(ensembles)('reads $name', async (facts, { id }) => {
    const experiment = (await open(root)).experiment(id);
    const ensemble = await experiment.openEnsemble(facts.id);
    const renamed = (row) =>
      Object.entries(row).map(([name, value]) => [
        name.replace(/^realization$/, 'REAL').replace('DESIGN_MATRIX:', ''),
        value,
      ]);
    expect(ensemble.parameters.toRows()).toMatchObject(
      facts.parameters.map((row) => nearRow(Object.fromEntries(renamed(row)), 1e-12)),
    );
    for (const { real, summary, genData = [], failure } of facts.realizations) {
      if (!ensemble.getRealIndices().includes(real)) continue;
      const realization = ensemble.realization(real);
      expect(realization.getStatus().toRows()[0].STATE).toBe(failure ? 'failure' : 'success');
      for (const { response_key, report_step, index, values } of genData)
        expect(realization.getDf(`${response_key}@${report_step}`).toRows()[index]).toEqual({
          INDEX: index,
          VALUE: values,
        });
      if (!summary) continue;
      const frame = await realization.getSmry();
      expect(frame.toRows().map(({ DATE }) => DATE)).toEqual(summary.dates.map((date) => new Date(`${date}Z`)));
      for (const [key, values] of Object.entries(summary.vectors)) expect([...frame.column(key)]).toEqual(values);
    }
    const misfit = (await experiment.observations.misfit(ensemble)).toRows().filter(({ MISFIT }) => MISFIT !== null);
    expect(misfit).toMatchObject(
      facts.misfit.map((row) => ({ REAL: row.Realization, MISFIT: near(row['MISFIT:TOTAL'], 1e-5) })),
    );
  });
});

describe('agreement with the runpaths', () => {
  it.each([
    [SKUA, 'history-match', 'runs'],
    [PRIORS, 'priors', 'runs/priors'],
    [PRIORS, 'design', 'runs/design'],
  ])('names and values parameters as parameters.txt does (%#)', async (root, name, runs) => {
    const experiment = (await open(root)).experiment(name);
    for (const { iteration } of experiment.ensembles) {
      const scratch = await ScratchEnsemble.open('', join(root, runs, `realization-*/iter-${iteration}`));
      const { parameters } = await experiment.openEnsemble(iteration);
      expect(parameters.columns.toSorted()).toEqual(scratch.parameters.columns.toSorted());
      expect(parameters.toRows()).toEqual(scratch.parameters.toRows().map((row) => nearRow(row, 6e-6)));
    }
  });

  it('has the report steps of the summary files, and tells which step failed', async () => {
    const set = await (await open()).experiment().openEnsembleSet();
    const scratch = await EnsembleSet.open('', join(SKUA, 'runs'));
    const options = { columnKeys: await set.getSmryKeys(), timeIndex: 'report' };
    expect((await set.getSmry(options)).toRows()).toEqual((await scratch.getSmry(options)).toRows());
    const failed = (source) =>
      source
        .getStatus()
        .toRows()
        .filter(({ STATE }) => STATE === 'failure');
    expect(failed(set)).toMatchObject([
      { ...failed(scratch)[0], STDERR: null },
      { ENSEMBLE: 'iter-1', REAL: 3, REASON: expect.stringContaining('no results in iter-0') },
    ]);
  });
});

describe('a summary of report steps', () => {
  const openOne = async () => (await (await open()).experiment().openEnsemble(0)).removeRealizations('1-5');
  const { FOPT } = skua.ensembles[0].realizations[0].summary.vectors;

  it('is read in any order of the keys, and refused if a value is absent', async () => {
    const { root, prior } = copy();
    const [early, late] = [new Date('2020-01-01'), new Date('2021-01-01')];
    const write = (rows) =>
      Frame.from(rows.map(([response_key, time, values]) => ({ response_key, time, values }))).write(
        join(prior, 'realization-0/summary.parquet'),
      );
    const rows = [
      ['FOPT', early, 1],
      ['FPR', early, 2],
      ['FPR', late, 3],
      ['FOPT', late, 4],
    ];
    const realization = (await (await open(root)).experiment().openEnsemble(0)).realization(0);
    await write(rows);
    expect((await realization.getSmry()).toRows()).toEqual([
      { DATE: early, FOPT: 1, FPR: 2 },
      { DATE: late, FOPT: 4, FPR: 3 },
    ]);
    await write(rows.slice(1));
    await expect(realization.getSmry()).rejects.toMatchObject({ code: 'corrupt' });
  });

  it('advises report steps only in a call that can ask for them', async () => {
    const ensemble = await openOne();
    const adviceOf = ({ diagnostics }) => diagnostics.find(({ code }) => code === 'between-reports').message;
    expect(adviceOf(await ensemble.getSmry({ columnKeys: 'FOPT', timeIndex: 'monthly' }))).toMatch(
      /timeIndex 'report'/,
    );
    const observed = { smry: [{ key: 'FOPT', observations: [{ date: '2021-02-03', value: 1, error: 1 }] }] };
    expect(adviceOf(await new Observations(observed).mismatch(ensemble))).toMatch(/are estimates$/);
  });

  it("says that a mean is an estimate at another realization's report steps", async () => {
    const { root, prior } = copy();
    const rows = ['2020-04-01', '2020-05-15'].map((day) => ({ response_key: 'FOPT', time: new Date(day), values: 1 }));
    await Frame.from(rows).write(join(prior, 'realization-0/summary.parquet'));
    const codesOfMean = async (storage) => {
      const ensemble = await (await open(storage)).experiment().openEnsemble(0);
      await ensemble.loadSmry({ columnKeys: 'FOPT' });
      return codes(ensemble.agg('mean').getDf('unsmry--raw'));
    };
    expect(await codesOfMean(root)).toContain('between-reports');
    expect(await codesOfMean(SKUA)).not.toContain('between-reports');
  });

  it('says what it does not know, also in memory, on disk and in a combination', async () => {
    const ensemble = await openOne();
    await ensemble.loadSmry({ columnKeys: ['FOPT', 'FOPR'] });
    const folder = tempFolder();
    await ensemble.toDisk(folder);
    for (const source of [ensemble, ensemble.toVirtual(), await VirtualEnsemble.fromDisk(folder), ensemble.mul(1)]) {
      const at = (timeIndex) => source.getSmry({ columnKeys: ['FOPT', 'FOPR'], timeIndex });
      expect(codes(await at('quarterly'))).toEqual([]);
      expect(codes(await at('monthly'))).toEqual(['between-reports']);
      const yearly = await at(['2020-01-01', '2021-01-01']);
      expect(codes(yearly)).toEqual(['before-first-report']);
      expect(yearly.toRows().slice(0, 2)).toMatchObject([{ FOPT: null, FOPR: null }, { FOPT: FOPT[3] }]);
      const volumes = (options) => source.getVolumetricRates({ columnKeys: 'FOPT', ...options });
      expect(codes(await volumes({}))).toEqual(['before-first-report']);
      expect(codes(await volumes({ startDate: '2021-01-01' }))).toEqual([]);
    }
  });
});

describe('a storage in use, or damaged', () => {
  it('is not changed by being read', async () => {
    const { root } = copy();
    const list = () => readdirSync(root, { recursive: true }).map((name) => [name, statSync(join(root, name)).mtimeMs]);
    const before = list();
    const experiment = (await open(root)).experiment();
    await experiment.observations.misfit(await experiment.openEnsembleSet());
    expect(list()).toEqual(before);
  });

  it('shows what ERT adds, to watch and to refresh', async () => {
    const { root, prior, posterior } = copy();
    const late = [join(prior, 'realization-0'), posterior];
    late.forEach((path, n) => renameSync(path, join(root, `${n}`)));
    const set = await (await open(root)).experiment().openEnsembleSet();
    expect(set.getDf('OIL_IN_PLACE@0').numRows).toBe(4 * 3);
    const seen = [];
    for await (const { ensemble, realization, type, state } of set.watch({ interval: 1 })) {
      if (!seen.length) late.forEach((path, n) => renameSync(join(root, `${n}`), path));
      if (realization === 0 && type === 'state') seen.push(`${ensemble} ${state}`);
    }
    expect(seen).toEqual(['iter-0 waiting', 'iter-0 success', 'iter-1 success']);
    expect((await set.refresh()).getDf('OIL_IN_PLACE@0').numRows).toBe(10 * 3);
  });

  it('names the files that cannot be read, and reads the rest', async () => {
    const { root, prior, posterior } = copy();
    for (const name of ['realization-0/summary', 'realization-1/gen_data', 'SCALAR'])
      writeFileSync(join(prior, `${name}.parquet`), 'PAR1 cut');
    rmSync(join(posterior, 'index.json'));
    await expect(ErtStorage.open(join(root, 'storage'), { strict: true })).rejects.toThrow(/index\.json/);
    const ensemble = await (await open(root)).experiment().openEnsemble('iter-0');
    const [summary, genData] = [await ensemble.getSmry(), ensemble.getDf('OIL_IN_PLACE@0')];
    expect([...new Set(summary.column('REAL'))]).toEqual([1, 2, 4, 5]);
    expect(summary.diagnostics.map(({ realization }) => realization)).toEqual([0, 3]);
    expect(genData.diagnostics.map(({ realization }) => realization)).toEqual([1, 3]);
    expect(ensemble.parameters.diagnostics[0].message).toContain('SCALAR.parquet');
  });

  it('guesses at no distribution and skips no observation in silence', async () => {
    const { root, experiment: folder, edit } = copy();
    edit(folder, ({ experiment }) => {
      experiment.parameter_configuration[0].distribution.name = 'cauchy';
      experiment.parameter_configuration[1].distribution.shift = 1;
      experiment.observations.push({ type: 'rft_observation' });
    });
    const experiment = (await open(root)).experiment();
    const { parameters } = await experiment.openEnsemble(0);
    expect(parameters.columns.filter((name) => /PORO|PERM/.test(name))).toEqual([]);
    expect(parameters.diagnostics.map(({ message }) => message).join()).toMatch(/ROCK:PORO.*cauchy.*ROCK:PERM.*shift/);
    expect(experiment.observations.diagnostics[0].message).toContain('rft_observation');
  });

  it.each([
    [4, 'older-format', /version is 4.*Migrate it with ERT 14\.6 .*ert gui/],
    [10, 'older-format', /version is 10.*Migrate it with ERT 14\.4 or later.*ert gui/],
    ['40', 'corrupt', /index\.json/],
  ])('refuses version %j', async (version, code, message) => {
    const { root, edit } = copy();
    edit(join(root, 'storage'), (index) => (index.version = version));
    await expect(open(root)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it.each([
    ['prior', 'posterior', ['iter-0_prior', 'iter-1_posterior']],
    ['default', 'default', ['iter-0_default', 'iter-1_default']],
    ['mda_0', 'mda_1', ['mda_0', 'mda_1']],
  ])('keeps %s before %s', async (first, second, names) => {
    const { root, prior, posterior, edit } = copy();
    edit(prior, (index) => (index.name = first));
    edit(posterior, (index) => (index.name = second));
    expect((await (await open(root)).experiment().openEnsembleSet()).ensembleNames).toEqual(names);
  });

  it('reads the version of ERT 27 without doubts', async () => {
    const { root, edit } = copy();
    edit(join(root, 'storage'), (index) => (index.version = 42));
    expect((await ErtStorage.open(join(root, 'storage'), { strict: true })).version).toBe(42);
  });

  it('reaches the prior of a restart, which is in an earlier experiment', async () => {
    const { root, posterior, experiment, edit } = copy();
    const restart = join(experiment, '../restart');
    cpSync(experiment, restart, { recursive: true });
    edit(restart, (index) => Object.assign(index, { id: 'restart', name: 'restart' }));
    edit(posterior, (index) => (index.experiment_id = 'restart'));
    const [restarted, whole] = [(await open(root)).experiment(), (await open()).experiment()];
    expect(restarted.ensembles).toMatchObject([{ iteration: 1 }]);
    expect((await restarted.openEnsemble(0)).name).toBe(skua.ensembles[0].name);
    const { results } = await openSource(join(root, 'storage'), { strict: true });
    expect(results.parameters.toRows()).toEqual((await whole.openEnsembleSet()).parameters.toRows());
  });

  it('says what there is when a name is wrong', async () => {
    const storage = await open(PRIORS);
    expect(() => storage.experiment('desing')).toThrow(/Nearest: design/);
    await expect(storage.experiment('priors').openEnsemble(2)).rejects.toThrow(/It has step_0, step_1/);
    await expect(ErtStorage.open(SKUA)).rejects.toThrow(/ENSPATH/);
  });
});

describe('a storage as SOURCE', { timeout: 30_000 }, () => {
  const BIN = join(DATA, '../../dist/bin/fmu-frames.js');
  const lines = (...args) =>
    execFileSync(process.execPath, [BIN, ...args, '-Q'], { encoding: 'utf8' })
      .trim()
      .split('\n');
  const storage = join(PRIORS, 'storage');

  it('takes the latest experiment, and says so', () => {
    const { stdout, stderr } = spawnSync(process.execPath, [BIN, 'status', storage], { encoding: 'utf8' });
    expect(stdout.match(/^sens,\d/gm)).toEqual(['sens,0', 'sens,1', 'sens,2', 'sens,4']);
    expect(stderr).toMatch(/the latest is design.*--experiment.*priors/);
  });

  it('chooses by experiment, iteration and realization', () => {
    expect(lines('params', storage, '-E', 'priors', '-i', '1', '-r', '2').slice(1)).toEqual([
      expect.stringMatching(/^step_1,2,/),
    ]);
  });
});
