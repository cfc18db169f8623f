import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EnsembleSet, Observations } from '../../src/index.js';
import { DATA, tempFolder } from '../support/folders.js';
import { cells, ensembleFiles, summaryFiles } from '../support/summary-cases.js';
import { caseFiles, CRASHED, day, openRuns, valuesOf } from './cases.js';

const run = (vectors) => ({ ...caseFiles(vectors), OK: '' });
const crashed = (vectors) => ({ ...caseFiles(vectors), ...CRASHED });
const outcomes = (frame) => cells(frame.select(['VALUE', 'RESULT', 'DETAIL']));
const observe = (key, value, error = 1, days = 10) => ({ key, observations: [{ date: day(days), value, error }] });

/** A set from each ensemble's list of parameter files. */
function openParameters(ensembles) {
  const files = Object.entries(ensembles).map(([name, texts]) =>
    ensembleFiles(
      texts.map((text) => ({ 'parameters.txt': `${text}\n`, OK: '' })),
      name,
    ),
  );
  return EnsembleSet.open('case', tempFolder(Object.assign({}, ...files)), { ensembles: '*' });
}
const of = (...values) => values.map((value) => `A ${value}`);

describe('getWellMatch', () => {
  const wells = (factor) => ({
    TIME: [10, 20, 30],
    'WOPT:A': [100, 220 * factor, 999],
    'WOPTH:A': [100, 200, 200],
    'WWPR:B': [4 * factor, 2 * factor, 99],
    'WWPRH:B': [10, 10, 0],
  });

  it('stops where the history does, sums rates, and has no value for a run that stops earlier', async () => {
    const ensemble = await openRuns([run(wells(1)), crashed({ TIME: [10], 'WOPT:A': [1], 'WOPTH:A': [100] })]);
    expect(cells((await ensemble.getWellMatch()).drop('UNIT'))).toEqual([
      [0, 'A', 'WOPT', '2020-01-21', 220, 200, 20],
      [0, 'B', 'WWPT', '2020-01-21', 60, 200, -140],
      [1, 'A', 'WOPT', '2020-01-21', null, 200, null],
      [1, 'B', 'WWPT', '2020-01-21', null, 200, null],
    ]);
    await expect(ensemble.getWellMatch({ strict: true })).rejects.toThrow(/unfinished|lacks/);
    expect((await ensemble.realization(0).getWellMatch()).columns[0]).toBe('WELL');
  });

  it('ends with the observed production, though an injector goes on at its observed rate', async () => {
    const injector = { 'WWIT:I': [10, 20, 30], 'WWITH:I': [10, 20, 30] };
    expect(cells((await (await openRuns([run({ ...wells(1), ...injector })])).getWellMatch()).drop('UNIT'))).toEqual([
      [0, 'A', 'WOPT', '2020-01-21', 220, 200, 20],
      [0, 'B', 'WWPT', '2020-01-21', 60, 200, -140],
      [0, 'I', 'WWIT', '2020-01-21', 20, 20, 0],
    ]);
    const alone = await openRuns([run({ TIME: [10, 20, 30], ...injector })]);
    expect(valuesOf(await alone.getWellMatch(), 'DATE')).toEqual([day(30)]);
  });

  it('sums no rate across the gap between a parent and its restart', async () => {
    const vectors = { 'WOPR:A': [2, 2], 'WOPRH:A': [1, 1] };
    const restart = (restartStep) => ({
      ...summaryFiles({ base: 'old/HIST', times: [10, 20], vectors }),
      ...summaryFiles({ times: [50, 60], vectors, restart: 'old/HIST', restartStep }),
    });
    expect(valuesOf(await (await openRuns([restart(2), restart(4)])).getWellMatch(), 'SIMVALUE')).toEqual([120, null]);
  });

  it('has a well that the first realization lacks', async () => {
    const first = { TIME: [10], 'WOPT:A': [1], 'WOPTH:A': [2] };
    const ensemble = await openRuns([run(first), run({ ...first, 'WOPT:B': [7], 'WOPTH:B': [4] })]);
    expect(valuesOf(await ensemble.getWellMatch(), 'MISMATCH')).toEqual([-1, null, -1, 3]);
  });

  it('is refused without a history, which a difference has not', async () => {
    await expect((await openRuns([run({ TIME: [1], 'WOPT:A': [1] })])).getWellMatch()).rejects.toThrow('no well has');
    const ensemble = await openRuns([run(wells(1))]);
    await expect(ensemble.sub(ensemble).getWellMatch()).rejects.toThrow('no well has');
  });
});

describe('getParameterUpdate', () => {
  it('goes from the first iteration to the last, or between those that are named', async () => {
    const set = await openParameters({
      'iter-0': of(0, 2, 4),
      'iter-2': of(2, 3, 4),
      'iter-10': of(2.5, 3, 3.5),
      pred: of(1, 9),
    });
    expect(cells(await set.getParameterUpdate())).toEqual([['A', 2, 2, 3, 0.5, 0.5, 0.25, 'linear']]);
    expect(valuesOf(await set.getParameterUpdate({ prior: '2' }), 'SPREAD')).toEqual([0.5]);
    expect(valuesOf(await set.getParameterUpdate({ posterior: 'iter-2' }), 'SHIFT')).toEqual([0.5]);
    const last = set.ensemble('iter-10');
    expect(valuesOf(await last.getParameterUpdate({ prior: set }), 'SPREAD')).toEqual([0.25]);
    await expect(last.getParameterUpdate()).rejects.toThrow('needs two iterations');
    await expect(set.getParameterUpdate({ prior: 'iter-7' })).rejects.toThrow('no ensemble "iter-7"');
  });

  it('does not take the alphabet for the order of the iterations', async () => {
    const set = await openParameters({ before: of(0, 2, 4), after: of(2.5, 3, 3.5) });
    await expect(set.getParameterUpdate()).rejects.toThrow('which is the prior: after, before');
    await expect(set.check({ minSpread: 0.5 })).rejects.toThrow('which is the prior');
    expect(valuesOf(await set.getParameterUpdate({ prior: 'before' }), 'SPREAD')).toEqual([0.25]);
    expect(valuesOf(await set.check({ minSpread: 0.5, prior: 'before' }), 'RESULT')).toEqual(['fail']);
  });

  it('goes to the last iteration of a restarted experiment', async () => {
    const set = await openParameters({
      'iter-0_mda': of(0, 2, 4),
      'iter-1_mda': of(1, 2, 3),
      'iter-2_again': of(2.5, 3, 3.5),
    });
    expect(valuesOf(await set.getParameterUpdate(), 'SPREAD')).toEqual([0.25]);
  });

  it('compares logarithms on a log scale, and leaves out text and constants', async () => {
    const draw = (power) => `G:K ${10 ** power}\nLOG10_G:K ${power}\nC 0.1\nT case${power}`;
    const set = await openParameters({ prior: [0, 2, 4].map(draw), posterior: [2, 3, 4].map(draw) });
    expect((await set.getParameterUpdate()).toRows()).toMatchObject([
      { PARAMETER: 'G:K', SHIFT: 0.5, SPREAD: 0.5, SCALE: 'log' },
    ]);
  });
});

it('misfit by well takes vectors and breakthroughs, and notes what is at no well', async () => {
  const ensemble = await openRuns([
    run({ TIME: [10, 20], 'WOPR:P': [12, 0], 'WWCT:P': [0, 1], 'GOPR:P': [1, 1], FPR: [1, 1] }),
  ]);
  const observations = new Observations({
    smry: [observe('WOPR:P', 10), observe('GOPR:P', 50), observe('FPR', 50)],
    breakthrough: [{ key: 'WWCT:P', threshold: 0.5, date: day(12), error: 2 }],
  });
  const frame = await observations.misfit(ensemble, { by: 'well' });
  expect(frame.toRows()).toMatchObject([{ WELL: 'P', MISFIT: 4 + 16, COUNT: 2, MEAN_MISFIT: 10 }]);
  expect(frame.notes.map(({ code }) => code)).toEqual(['no-well']);
});

it("a well's misfit sums its RFT points", async () => {
  const config = join(DATA, 'auk/auk.ert');
  const realization = (await EnsembleSet.open('auk', config)).ensemble('iter-0').realization(0);
  const observations = await Observations.load(config);
  const points = (await observations.mismatch(realization)).filter({ WELL: 'OP_2' }).toRows();
  const [well] = (await observations.misfit(realization, { by: 'well' })).filter({ WELL: 'OP_2' }).toRows();
  const squares = points.map((point) => (Number(point.MISMATCH) / Number(point.MEASERROR)) ** 2);
  expect(well.COUNT).toBe(6);
  expect(well.MISFIT).toBeCloseTo(
    squares.reduce((a, b) => a + b),
    9,
  );
});

describe('check', () => {
  it('counts only the runs that succeeded', async () => {
    const ensemble = await openRuns([{ OK: '' }, CRASHED, { 'parameters.txt': 'A 1\n' }, { OK: '' }]);
    const detail = '2 of 4 succeeded; failed in FLOW: realization 1; not started: realization 2';
    expect(outcomes(await ensemble.check({ minSuccess: 0.5 }))).toEqual([[0.5, 'pass', detail]]);
    expect(valuesOf(await ensemble.check({ minSuccess: 0.51 }), 'RESULT')).toEqual(['fail']);
  });

  it('measures the spread in each later iteration, and passes a lone prior only if it is named', async () => {
    const set = await openParameters({
      'iter-0': of(0, 2, 4),
      'iter-1': of(1, 2, 3),
      'iter-2': of(2, 2, 2),
      'iter-3': of(2),
    });
    expect(outcomes(await set.check({ minSpread: 0.1 }))).toEqual([
      [0.5, 'pass', 'narrowest: A (0.5)'],
      [0, 'fail', '1 of 1 parameters collapsed: A (0)'],
      [null, 'fail', 'too few values to check: A'],
    ]);
    const prior = set.ensemble('iter-0');
    expect(valuesOf(await prior.check({ minSpread: 0.1 }), 'RESULT')).toEqual(['fail']);
    expect(valuesOf(await prior.check({ minSpread: 0.1, prior: set }), 'RESULT')).toEqual(['pass']);
  });

  it('holds finished runs to an expression at every step, and names the wells', async () => {
    const pressures = (low) => ({ TIME: [10, 15, 31], 'WBHP:A': [200, 200, 200], 'WBHP:B': [200, low, 200] });
    const ensemble = await openRuns([run(pressures(160)), run(pressures(140)), crashed(pressures(0))]);
    expect(outcomes(await ensemble.check({ always: ['`WBHP:*` > 150', 'WBHP:B > 100'] }))).toEqual([
      [0.5, 'fail', '`WBHP:*` > 150 holds in 1 of 2 finished runs; not in realization 1 (B), first on 2020-01-16'],
      [1, 'pass', 'WBHP:B > 100 holds in 2 of 2 finished runs'],
    ]);
  });

  it.each([
    ['no run is finished', [crashed({ TIME: [1], FPR: [2] })]],
    ['a finished run has no summary', [run({ TIME: [1], FPR: [2] }), { OK: '' }]],
    ['a run lacks the vector', [run({ TIME: [1], FPR: [2] }), run({ TIME: [1], FOPT: [2] })]],
    ['a step has no value', [run({ TIME: [1, 2], FPR: [2, NaN] })]],
  ])('fails an expression if %s', async (_, runs) => {
    expect(valuesOf(await (await openRuns(runs)).check({ always: 'FPR > 1' }), 'RESULT')).toEqual(['fail']);
  });

  // The runs' mean misfits are (0 + 0) / 2, (4 + 0) / 2 and (16 + 0) / 2.
  const rates = () => openRuns([10, 12, 14].map((rate) => run({ TIME: [10], FOPR: [rate], FPR: [200] })));
  const judge = async (limits, ...smry) =>
    outcomes(await (await rates()).check({ ...limits, observations: new Observations({ smry }) }))[0];

  it('limits the median misfit, unless an observation has no simulated value', async () => {
    const both = [observe('FOPR', 10), observe('FPR', 200)];
    expect(await judge({ maxMisfit: 2 }, ...both)).toEqual([2, 'pass', 'worst: FOPR (4), FPR (0)']);
    expect((await judge({ maxMisfit: 1.9 }, ...both))[1]).toBe('fail');
    expect(await judge({ maxMisfit: 9 }, ...both, observe('FGPR', 1))).toEqual([
      2,
      'fail',
      expect.stringContaining('FGPR'),
    ]);
  });

  it('limits the outliers, and gives no benefit of doubt', async () => {
    const limit = { maxOutliers: 0.4 };
    expect((await judge(limit, observe('FOPR', 12), observe('FPR', 201))).slice(0, 2)).toEqual([0, 'pass']);
    expect(await judge(limit, observe('FOPR', 30), observe('FPR', 201))).toEqual([
      0.5,
      'fail',
      '1 of 2 observations: FOPR at 2020-01-11',
    ]);
    expect(await judge(limit, observe('FOPR', 12), observe('FPR', 300))).toEqual([
      0,
      'fail',
      expect.stringContaining('miss alike'),
    ]);
    expect(await judge(limit, observe('FOPR', 12), observe('FPR', 200, 1, 99))).toEqual([
      0,
      'fail',
      expect.stringContaining('cannot be'),
    ]);
  });

  it.each([
    [{}, 'at least one'],
    [{ always: [] }, 'at least one'],
    [{ minSuccess: 90 }, 'a share from 0 to 1'],
    [{ maxMisfit: 3 }, 'needs observations'],
    [{ always: 'FPR >' }, 'always'],
  ])('refuses %j', async (options, message) => {
    await expect((await rates()).check(options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(message),
    });
  });
});
