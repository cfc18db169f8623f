import { describe, expect, it, onTestFinished } from 'vitest';
import { EnsembleSet, Observations, ScratchEnsemble, setLogger } from '../../src/index.js';
import { fanChart } from '../../src/plot.js';
import { cornersOf, isNear, parsePage, readAxis, textsOf } from '../support/figures.js';
import { TERN } from '../support/folders.js';
import { openRuns, summaryFiles } from '../support/summary-cases.js';

const open = (name, folder = name) => ScratchEnsemble.open(name, `${TERN}/realization-*/${folder}`);
const draw = async (...args) => parsePage(await fanChart(...args));
const MEAN = '[aria-label="line"][stroke-width="2"] path';
const HISTORY = '[aria-label="line"][stroke-dasharray="6 3"] path';

/** A path as years and values. */
function curveOf(svg, selector) {
  const [toX, toY] = [readAxis(svg, 'x'), readAxis(svg, 'y')];
  return cornersOf(svg.querySelector(selector)).map(([x, y]) => [toX(x), toY(y)]);
}

describe('fanChart', () => {
  it('draws the mean, the percentiles and the extremes where the axis says', async () => {
    const ensemble = await open('iter-1');
    const last = [...(await ensemble.getSmry({ columnKeys: 'FPR', timeIndex: 'last' })).column('FPR')].sort();
    const svg = await draw(ensemble, 'FPR');
    const atEnd = (selector) => {
      const curve = curveOf(svg, selector);
      return [...new Set(curve.filter(([year]) => year > 2024.49).map(([, value]) => value))].sort();
    };
    expect(atEnd(MEAN)).toSatisfy(isNear([last.reduce((a, b) => a + b) / 8], 0.1));
    const band = [last[0] + 0.7 * (last[1] - last[0]), last[6] + 0.3 * (last[7] - last[6])];
    expect(atEnd('[aria-label="area"] path')).toSatisfy(isNear(band, 0.1));
    expect(atEnd('[aria-label="line"][stroke-dasharray="2 2"] path')).toSatisfy(isNear([last[0]], 0.1));
    expect(textsOf(svg, 'text')).toContain('BARSA');
  });

  it('holds a rate backwards over its step', async () => {
    const realization = (await open('iter-1')).realization(1);
    const [rate] = (await realization.getSmry({ columnKeys: 'FOPR', timeIndex: '2022-01-01' })).column('FOPR');
    const curve = curveOf(await draw(realization, 'FOPR'), MEAN);
    const after = curve.findIndex(([year]) => year > 2021.99);
    expect([curve[after - 1][1], curve[after][1]]).toSatisfy(isNear([rate, rate], 3));
    expect(curve[after - 1][0]).toBeLessThan(2021.95);
  });

  it('draws the first step of a ratio, which has no value at the start', async () => {
    const ensemble = await openRuns([summaryFiles({ times: [366, 1461], vectors: { FWCT: [0.2, 0.6] } })]);
    expect(curveOf(await draw(ensemble, 'FWCT'), MEAN)[0]).toSatisfy(isNear([2020, 0.2], 0.01));
  });

  it.each([
    ['WSTAT:P', [1, 3], true],
    ['WBHP:P', [0, 250], true],
    ['WBHP:P', [200, 250], false],
  ])('draws no slope between codes, or from a shut well: %s %j', async (key, values, isStepped) => {
    const ensemble = await openRuns([summaryFiles({ times: [100, 400], vectors: { [key]: values } })]);
    const corners = cornersOf((await draw(ensemble, key)).querySelector(MEAN));
    expect(corners.slice(1).every(([x, y], n) => x === corners[n][0] || y === corners[n][1])).toBe(isStepped);
  });

  it('puts the power of ten of large values in the unit', async () => {
    const realization = (await open('iter-0')).realization(0);
    const svg = await draw(realization, 'FOPT');
    expect(textsOf(svg, 'text')).toContain('10⁶ SM3');
    const [total] = (await realization.getSmry({ columnKeys: 'FOPT', timeIndex: 'last' })).column('FOPT');
    expect(curveOf(svg, MEAN).at(-1)[1]).toBeCloseTo(total / 1e6, 2);
  });

  it('ends each ensemble at its own last date, and history where it was last measured', async () => {
    const svg = await draw(new EnsembleSet('all', [await open('iter-1'), await open('pred')]), 'FOPR');
    expect(curveOf(svg, '[stroke="#0072b2"][stroke-width="2"][aria-label] path').at(-1)[0]).toBeCloseTo(2024.5, 1);
    expect(curveOf(svg, '[stroke="#d55e00"][stroke-width="2"][aria-label] path').at(-1)[0]).toBeCloseTo(2028, 1);
    expect(curveOf(svg, HISTORY).at(-1)[0]).toBeCloseTo(2024.5, 1);
    expect((await draw(await open('pred'), 'FOPR', { history: false })).querySelector(HISTORY)).toBeNull();
  });

  it('draws the prior and the posterior, and names the others and the convention', async () => {
    const set = new EnsembleSet('set', [
      await open('iter-0'),
      await open('iter-2', 'iter-1'),
      await open('iter-10', 'iter-1'),
    ]);
    const svg = await draw(set, 'FPR', { convention: 'oil' });
    expect(textsOf(svg, '.key')).toEqual([
      'iter-0 (6 realizations)',
      'iter-10 (8 realizations)',
      'mean',
      'P90 (low) to P10 (high)',
      'min, max',
    ]);
    expect(textsOf(svg, 'text')).toContain('Not drawn: iter-2');
    expect((await draw(set, 'FPR', { ensembles: set.ensembleNames })).querySelectorAll(MEAN)).toHaveLength(3);
  });

  it("draws the vector's observations with their errors", async () => {
    const observed = (key, value) => ({ key, observations: [{ date: '2022-01-01', value, error: 30 }] });
    const observations = new Observations({ smry: [observed('FPR', 350), observed('FOPT', 1)] });
    const svg = await draw(await open('iter-1'), 'FPR', { observations });
    const bars = [...svg.querySelectorAll('[aria-label="rule"] line')];
    const ends = bars.flatMap((bar) => ['y1', 'y2'].map((end) => readAxis(svg, 'y')(+bar.getAttribute(end))));
    expect(ends).toSatisfy(isNear([320, 380], 0.2));
  });

  it("warns when a rate's steps are the rows of a resampled table", async () => {
    const ensemble = await open('iter-1');
    await ensemble.loadSmry({ columnKeys: 'FOPR', timeIndex: 'yearly' });
    const codes = [];
    setLogger((_, diagnostics) => codes.push(...diagnostics.map(({ code }) => code)));
    onTestFinished(() => void setLogger(null));
    await fanChart(ensemble.toVirtual(), 'FOPR');
    expect(codes).toContain('stored-summary');
  });

  it('draws single realizations with their numbers, each to its own last step', async () => {
    const ensemble = await open('iter-0');
    const svg = await draw(ensemble, 'FPR', { realizations: '3,5' });
    const [toX, toY] = [readAxis(svg, 'x'), readAxis(svg, 'y')];
    const ends = [...svg.querySelectorAll('[aria-label="line"][stroke-width="0.8"] path')].map((path) =>
      cornersOf(path).at(-1),
    );
    const last = async (n) => (await ensemble.realization(n).getSmry({ columnKeys: 'FPR' })).column('FPR').at(-1);
    expect(ends.map(([x]) => toX(x))).toSatisfy(isNear([2024.5, 2021.5], 0.02));
    expect(ends.map(([, y]) => toY(y))).toSatisfy(isNear([await last(3), await last(5)], 0.1));
    expect(textsOf(svg, '.numbers text').sort()).toEqual(['3', '5']);
    expect(textsOf(await draw(ensemble, 'FPR', { realizations: true }), '.key')).toContain('realizations 0-5, 7');
    await expect(fanChart(await open('iter-1'), 'FPR', { realizations: 9, strict: true })).rejects.toThrow(
      /realization 9/,
    );
  });

  it('draws a dot for a realization that has only one of the dates', async () => {
    const svg = await draw(await open('iter-0'), 'FPR', { realizations: 5, startDate: '2021-07-01' });
    expect(svg.querySelectorAll('[stroke-width="0.8"] path[marker-start]')).toHaveLength(1);
  });

  it('says that a difference is one, and sets nothing measured beside it', async () => {
    const observations = new Observations({
      smry: [{ key: 'FOPR', observations: [{ date: '2022-01-01', value: 2500, error: 1 }] }],
    });
    // Twice the history less the history is not 0, so only the rule can keep it away.
    const difference = (await open('iter-1')).mul(2).sub(await open('iter-0'));
    const svg = await draw(difference, 'FOPR', { observations });
    expect(textsOf(svg, 'title')).toEqual(['Difference in FOPR, oil production rate']);
    expect(textsOf(svg, 'text').join(' ')).toMatch(/2 × iter-1\)? − iter-0, realization by realization/);
    expect(textsOf(svg, '.key').join()).not.toMatch(/history|observed/);
  });

  it.each([[[1, 2, 3]], [[0.01, 0.02]], [[0]], [[40, 50]], [[400]]])(
    'has two ticks on each axis, and the year, for steps at %j',
    async (times) => {
      const ensemble = await openRuns({
        0: summaryFiles({ start: [5, 3, 2021], times, vectors: { FPR: times.map((time) => 301 + time / 9) } }),
      });
      const svg = await draw(ensemble, 'FPR', { width: 240, height: 100 });
      const [across, up] = ['x', 'y'].map((axis) => textsOf(svg, `[aria-label="${axis}-axis tick label"] text`));
      expect(Math.min(across.length, up.length)).toBeGreaterThanOrEqual(2);
      expect(across[0]).toContain('2021');
    },
  );

  it.each([
    ['FOTP', {}, /Nearest: .*FOPT/],
    ['WOPR:*', {}, /draws one vector/],
    ['FPR', { ensembles: 'iter-9' }, /no ensemble "iter-9"/],
    ['FPR', { widht: 500 }, /Nearest: width/],
    ['FPR', { width: 10 }, /width must be/],
    ['FPR', { observations: {} }, /must be an Observations/],
    ['FPR', { startDate: '2050-01-01' }, /between the dates/],
    ['FPR', { strict: true }, /realization 6/],
  ])('refuses %s with %j', async (vector, options, message) => {
    await expect(fanChart(await open('iter-0'), vector, options)).rejects.toThrow(message);
  });
});
