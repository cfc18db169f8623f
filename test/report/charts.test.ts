import { describe, expect, it } from 'vitest';
import { Frame, ScratchEnsemble } from '../../src/index.js';
import { correlationChart, histogram, layerMap, scatterChart, tornadoChart } from '../../src/plot.js';
import { formatDuration, formatNumber } from '../../src/report/shared/labels.js';
import { chanceLevel } from '../../src/report/charts/sensitivity.js';
import { barsOf, cornersOf, isNear, parsePage, readAxis, textsOf } from '../support/figures.js';
import { tempFolder, TERN } from '../support/folders.js';

/** An ensemble with a realization for each record of parameters, and `NPV` in npv.txt. */
function ensembleOf(records) {
  const files = records.flatMap(({ NPV = 0, ...parameters }, n) => [
    [
      `realization-${n}/parameters.txt`,
      Object.entries(parameters)
        .map((pair) => `${pair.join(' ')}\n`)
        .join(''),
    ],
    [`realization-${n}/npv.txt`, `${NPV}\n`],
  ]);
  return ScratchEnsemble.open('case', `${tempFolder(Object.fromEntries(files))}/realization-*`);
}

describe('histogram', () => {
  /** The middle of each bar of a parameter's histogram, and its height as a share of the tallest. */
  async function barsAt(values) {
    const svg = parsePage(await histogram(await ensembleOf(values.map((A) => ({ A }))), 'A'));
    const corners = cornersOf(svg.querySelector('[aria-label="line"] path'));
    const [base, top] = [Math.max, Math.min].map((end) => end(...corners.map(([, y]) => y)));
    const tops = corners.filter(([, y]) => y < base);
    return tops.flatMap(([x, y], n) =>
      n % 2 ? [readAxis(svg, 'x')((x + tops[n - 1][0]) / 2), (base - y) / (base - top)] : [],
    );
  }

  it('counts into ten equal bins, or one for each whole number', async () => {
    expect(await barsAt([0, 0.5, 4.5, 9.5, 10])).toSatisfy(isNear([0.5, 1, 4.5, 0.5, 9.5, 1], 0.01));
    expect(await barsAt([1, 3, 3])).toSatisfy(isNear([1, 0.5, 3, 1], 0.01));
    expect(await barsAt([0.25, 0.25])).toSatisfy(isNear([0.25, 1], 0.001));
  });

  it('gathers the rarest texts in one bin', async () => {
    const ensemble = await ensembleOf([...'bbbaacd'].map((A) => ({ A })));
    const svg = parsePage(await histogram(ensemble, 'A', { width: 290 }));
    expect(textsOf(svg, '[aria-label="x-axis tick label"] text')).toEqual(['a', 'b', '2 others']);
    expect(textsOf(svg, '[aria-label="text"] text').slice(0, 3)).toEqual(['2', '3', '2']);
  });

  it('has a log axis for what is log-distributed, and not for what only comes near 0', async () => {
    const ensemble = await ensembleOf(
      Array.from({ length: 21 }, (_, n) => ({
        WIDE: 10 ** (n / 5),
        UNIFORM: n / 20 + 0.0001,
        TWIN: n + 1,
        LOG10_TWIN: Math.log10(n + 1),
        SIGNED: n - 3,
      })),
    );
    const isLog = async (name, options) => (await histogram(ensemble, name, options)).includes('log scale');
    expect([
      await isLog('WIDE'),
      await isLog('TWIN'),
      await isLog('UNIFORM'),
      await isLog('WIDE', { log: false }),
    ]).toEqual([true, true, false, false]);
    const svg = parsePage(await histogram(ensemble, 'WIDE'));
    const toLog = readAxis(svg, 'x', (text) => Math.log10(+text.replace(',', '')));
    expect(toLog(+svg.querySelector('[stroke-width="1.3"] line').getAttribute('x1'))).toBeCloseTo(2, 2);
    // An axis of less than a decade has its labels too, where the logarithms put them.
    const narrow = parsePage(
      await histogram(await ensembleOf([{ A: 180 }, { A: 320 }]), 'A', { log: true, width: 284 }),
    );
    const mean = +narrow.querySelector('[stroke-width="1.3"] line').getAttribute('x1');
    expect(10 ** readAxis(narrow, 'x', (text) => Math.log10(+text))(mean)).toBeCloseTo(240, 0);
    await expect(histogram(ensemble, 'SIGNED', { log: true })).rejects.toThrow(/positive/);
    await expect(histogram(ensemble, 'WIED')).rejects.toThrow(/Nearest: WIDE/);
  });
});

describe('bars', () => {
  it('draws a tornado, where two cases on one side both show', async () => {
    const design = [
      ['rms_seed', 'p10_p90', 100],
      ['owc', 'shallow', 60],
      ['owc', 'deep', 120],
      ['<b>&', 'a', 110],
      ['<b>&', 'b', 130],
    ];
    const ensemble = await ensembleOf(design.map(([SENSNAME, SENSCASE, NPV]) => ({ SENSNAME, SENSCASE, NPV })));
    const svg = parsePage(await tornadoChart(ensemble, 'npv.txt', { top: 2 }));
    expect(barsOf(svg, '#0072b2').flat()).toSatisfy(isNear([-40, 0, 0, 10], 0.3));
    expect(barsOf(svg, '#d55e00').flat()).toSatisfy(isNear([0, 20, 10, 30], 0.3));
    expect(textsOf(svg, 'text')).toEqual(
      expect.arrayContaining(['<b>&', 'shallow: −40', 'deep: +20', 'case · reference 100 · the 2 largest of 3']),
    );
  });

  it('draws rank correlations, with no bar for a twin or for text', async () => {
    const ensemble = await ensembleOf(
      [2, 1, 4, 3, 5].map((B, n) => ({ A: 10 ** -n, LOG10_A: -n, B, T: `t${n}`, NPV: n })),
    );
    const svg = parsePage(await correlationChart(ensemble, 'npv.txt', { strict: true }));
    expect(barsOf(svg, '#0072b2').flat()).toSatisfy(isNear([-1, 0, 0, 0.8], 0.01));
  });

  it('widens the band of chance with the number of parameters', () => {
    // The normal quantiles of 0.025 and of 0.025 / 200 are 1.960 and 3.662.
    expect(chanceLevel(109, 1)).toBeCloseTo(Math.tanh(0.196), 3);
    expect(chanceLevel(109, 200)).toBeCloseTo(Math.tanh(0.3662), 3);
    expect(chanceLevel(3, 1)).toBe(1);
  });
});

describe('charts of a response', () => {
  const meanOf = (svg) => readAxis(svg, 'x')(+svg.querySelector('[stroke-width="1.3"] line').getAttribute('x1'));

  it('gives a histogram of a scalar or a vector, and prefers a parameter of that name', async () => {
    const ensemble = await ensembleOf([10, 20, 60].map((NPV) => ({ 'G:A': NPV / 10, NPV })));
    expect(meanOf(parsePage(await histogram(ensemble, 'npv.txt')))).toBeCloseTo(30, 1);
    expect(meanOf(parsePage(await histogram(ensemble, 'A', { strict: true })))).toBeCloseTo(3, 1);
    const tern = await ScratchEnsemble.open('posterior', `${TERN}/realization-*/iter-1`);
    const svg = parsePage(await histogram(tern, { vector: 'FPR', date: '2022-01-01' }));
    const pressures = (await tern.getSmry({ columnKeys: 'FPR', timeIndex: '2022-01-01' })).column('FPR');
    expect(meanOf(svg)).toBeCloseTo(pressures.reduce((a, b) => a + b) / 8, 1);
    expect(textsOf(svg, 'text')).toEqual(expect.arrayContaining(['FPR at 2022-01-01', 'BARSA  ·  line: mean']));
  });

  it('scatters a response against a parameter', async () => {
    const ensemble = await ensembleOf([2, 1, 4, 3, 5].map((B, n) => ({ B, NPV: 10 * n })));
    const svg = parsePage(await scatterChart(ensemble, 'npv.txt', 'B'));
    const [toX, toY] = [readAxis(svg, 'x'), readAxis(svg, 'y')];
    const dots = [...svg.querySelectorAll('.symbols path')].flatMap((dot) => {
      const [x, y] = dot.getAttribute('transform').match(/[\d.]+/g);
      return [toX(+x), toY(+y)];
    });
    expect(dots).toSatisfy(isNear([2, 0, 1, 10, 4, 20, 3, 30, 5, 40], 0.1));
    expect(textsOf(svg, '.key')).toEqual(['case (5 realizations, rank correlation 0.80)']);
  });

  it('names the filter of a tornado, and gives each zone a panel', async () => {
    const ensemble = await ensembleOf([
      { SENSNAME: 'rms_seed', SENSCASE: 'p10_p90' },
      { SENSNAME: 'owc', SENSCASE: 'deep' },
    ]);
    ensemble.addData('vol.csv', { REAL: [0, 0, 1, 1], ZONE: [...'ULUL'], STOIIP_OIL: [10, 20, 13, 27] });
    const where = { ZONE: ['U', 'L'], STOIIP_OIL: { gt: 0 } };
    const filtered = parsePage(await tornadoChart(ensemble, { data: 'vol.csv', column: 'STOIIP_OIL', where }));
    expect(textsOf(filtered, 'text')).toEqual(
      expect.arrayContaining(['Where ZONE = U, L and STOIIP_OIL > 0', 'deep: +10']),
    );
    const zones = parsePage(
      await tornadoChart(ensemble, { volumes: 'vol.csv', column: 'STOIIP', by: 'ZONE' }, { title: 'Oil' }),
    );
    const panels = [...zones.querySelectorAll('svg svg')].map((panel) =>
      textsOf(panel, 'text').filter((text) => /^(Oil|deep)/.test(text)),
    );
    expect(panels.sort()).toEqual([
      ['Oil (L)', 'deep: +7'],
      ['Oil (U)', 'deep: +3'],
    ]);
  });
});

describe('layerMap', () => {
  const cell = (i, k, V) => ({
    k,
    V,
    x1: 100 * i,
    x2: 100 * i + 100,
    x3: 100 * i + 20,
    x4: 100 * i + 120,
    y1: 0,
    y2: 0,
    y3: 50,
    y4: 50,
  });

  it("draws one layer's corners at one scale, with north up", async () => {
    const svg = parsePage(
      await layerMap(Frame.from([cell(0, 0, 9), cell(0, 1, 1), cell(1, 1, 2), cell(2, 1, null)]), 'V', { k: 1 }),
    );
    const paths = [...svg.querySelectorAll('.cells path')];
    // The ends of viridis, and grey.
    expect(paths.map((path) => path.getAttribute('fill'))).toEqual(['#440154', '#fde725', '#c9ced6']);
    const pixels = paths[1]
      .getAttribute('d')
      .match(/[\d.]+/g)
      .map(Number);
    const [toX, toY] = [readAxis(svg, 'x'), readAxis(svg, 'y')];
    expect(pixels.map((pixel, n) => (n % 2 ? toY : toX)(pixel))).toSatisfy(
      isNear([100, 0, 200, 0, 220, 50, 120, 50], 0.2),
    );
    expect((pixels[2] - pixels[0]) / (pixels[1] - pixels[5])).toBeCloseTo(2, 2);
  });

  it('says what it shows, and what there is to choose from', async () => {
    const ensemble = await ScratchEnsemble.open('prior', `${TERN}/realization-*/iter-0`);
    const svg = await layerMap(ensemble, 'PRESSURE', { report: 1, k: 2, agg: 'p10', convention: 'oil' });
    expect(svg).toContain('Layer 3 (k = 2) · prior · 2021-07-01 · p10 (the high end) over the realizations');
    await expect(layerMap(ensemble, 'PORO', { k: 4 })).rejects.toThrow(/0-3/);
    await expect(layerMap(await ensemble.getEclgrid({ props: 'PORO', geometry: 'centre' }), 'PORO')).rejects.toThrow(
      /corners/,
    );
  });

  it('names the date of the last report, and the mode of an integer property', async () => {
    const ensemble = await ScratchEnsemble.open('prior', `${TERN}/realization-*/iter-0`);
    for (const last of [{ date: 'last' }, { report: -1 }])
      expect(await layerMap(ensemble, 'SOIL', last)).toContain('prior · 2024-07-01 · mean over the realizations');
    expect(await layerMap(ensemble, 'FIPNUM')).toMatch(/<title>FIPNUM<.*prior · mode over the realizations/s);
  });

  it.each([100, 180, 260, 400])('keeps the coordinates apart at a height of %i', async (height) => {
    const ensemble = await ScratchEnsemble.open('prior', `${TERN}/realization-0/iter-0`);
    const axis = parsePage(await layerMap(ensemble, 'PORO', { height })).querySelector(
      '[aria-label="x-axis tick label"]',
    );
    const places = [...axis.querySelectorAll('text')].map((text) =>
      parseFloat(text.getAttribute('transform').slice(10)),
    );
    expect(places.length).toBeGreaterThan(0);
    // "456,000" is about 47 pixels wide.
    expect(places.slice(1).filter((place, n) => !(place - places[n] > 50))).toEqual([]);
  });
});

it('writes numbers and durations for the eye', () => {
  const numbers = [0, -1234.56, 0.012345, 999.7, 1.234e-7, 2e12, NaN].map((value) => formatNumber(value));
  expect(numbers).toEqual(['0', '−1235', '0.0123', '1000', '1.23e-7', '2e12', '–']);
  expect([59.6, 96, 3599, 7199, 90_000].map(formatDuration)).toEqual([
    '1 min 00 s',
    '1 min 36 s',
    '59 min 59 s',
    '2 h 00 min',
    '25 h 00 min',
  ]);
});
