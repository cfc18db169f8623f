import { createHash } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { EnsembleSet } from '../../src/index.js';
import { reportHtml } from '../../src/plot.js';
import { inMode, toFan } from '../../src/report/browser/curves.js';
import { findNearest, moveByKey } from '../../src/report/browser/shapes.js';
import { fanTable, formatCellTable, selectionTable } from '../../src/report/browser/tables.js';
import { defaultView, formatFragment, parseFragment, parseSelection } from '../../src/report/browser/view.js';
import { packFloats, unpackFloats } from '../../src/report/shared/page-data.js';
import { textsOf } from '../support/figures.js';
import { tempFolder } from '../support/folders.js';
import { openReport } from '../support/report-data.js';
import { ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

const DAY = 86_400_000;
const START = Date.UTC(2020, 0, 1);
const NAME = '=A</script>';
const run = (times, vectors, parameters = 'A 1') => ({
  ...summaryFiles({ times, vectors }),
  OK: '',
  'parameters.txt': parameters,
});
const csvOf = (table) => parse(formatCellTable(table), { columns: true });
const BOTH = ['iter-0', 'iter-1'];
const linesCsv = (data, values, ensembles, view = {}) =>
  csvOf(fanTable(data, inMode(toFan(data, values, ensembles, view.minus), 'lines'), view));

/** The second realization of the prior ends a step early. The posterior has one realization, and goes on longer. */
async function smallReport(options) {
  const vectors = (FOPT) => ({
    FOPT,
    FOPTH: [1, 2, 3],
    [`WOPR:${NAME}`]: [5, 6, 7],
    'WWIR:P': [0, 0, 0],
    RPR: [9, 9, 9],
  });
  const root = tempFolder({
    ...ensembleFiles({
      0: run([10, 20], vectors([100, 200]), '@X 1\nT =1+1'),
      1: run([10], vectors([300]), '@X 2\nT b'),
    }),
    ...ensembleFiles({ 0: run([10, 20, 30], vectors([110, 230, 350])) }, 'iter-1'),
  });
  return openReport(await reportHtml(await EnsembleSet.open('case', root), options));
}

describe('what the report embeds', () => {
  it('packs floats without loss, or within the stated rounding', () => {
    const property = fc.property(fc.float32Array({ min: Math.fround(-1e38), max: Math.fround(1e38) }), (values) => {
      expect(unpackFloats(packFloats(values, false), false)).toEqual(values);
      unpackFloats(packFloats(values, true), true).forEach((rounded, n) => {
        if (Number.isNaN(values[n])) expect(rounded).toBeNaN();
        else expect(Math.abs(rounded - values[n])).toBeLessThanOrEqual(Math.abs(values[n]) * 2 ** -13 + 1e-41);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('holds each ensemble over its own span, with the history beside its vector', async () => {
    const { data, keys, valuesOf } = await smallReport();
    expect(keys).toEqual(['FOPT', `WOPR:${NAME}`]);
    expect(data.explorer.leftOut['as zero throughout']).toEqual(['WWIR:P']);
    expect(data.explorer.times.map((time) => (time - START) / DAY)).toEqual([0, 10, 20, 30]);
    const { lines, bands, history } = toFan(data, valuesOf('FOPT'), BOTH);
    expect(lines.map(({ values }) => [...values])).toEqual([
      [0, 100, 200, NaN],
      [0, 300, NaN, NaN],
      [0, 110, 230, 350],
    ]);
    // The finished run keeps its total in the statistics, as in getSmryStats.
    expect([...bands[0].mean]).toEqual([0, 200, 250, NaN]);
    expect([...history.values]).toEqual([0, 1, 2, 3]);
    const [difference, ...others] = toFan(data, valuesOf('FOPT'), BOTH, 'iter-0').lines;
    expect([difference.ensemble, [...difference.values], others]).toEqual(['iter-1 − iter-0', [0, 10, 30, NaN], []]);
  });

  it('has no padded row of a resampled table, in the explorer or in the charts', async () => {
    const ensemble = await openRuns([run([31, 60, 70], { FOPR: [5, 6, 7] })]);
    await ensemble.loadSmry({ timeIndex: 'monthly', periods: 'padded' });
    const { data, valuesOf } = openReport(await reportHtml(ensemble.toVirtual()));
    // The row of 1 April stands for the last step, on day 70, whose rate the table lacks.
    expect([...valuesOf('FOPR').rows[0]].slice(1)).toEqual([5, 6, NaN]);
    expect(data.charts[0].layout.x.domain).toEqual([START, START + 70 * DAY]);
  });

  it('puts the named vectors first, whatever their kind', async () => {
    expect((await smallReport({ columnKeys: ['RPR*', 'WWIR:P'] })).keys.slice(0, 3)).toEqual([
      'RPR:0',
      'WWIR:P',
      'FOPT',
    ]);
  });

  it('allows its one script by its hash, and keeps names as text in the page and in CSV', async () => {
    const { page, data, valuesOf } = await smallReport();
    const [script, ...others] = textsOf(page, 'script:not([type])');
    const policy = page.querySelector('[http-equiv]').getAttribute('content');
    expect(others).toEqual([]);
    expect(policy).toContain(
      `default-src 'none'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    );
    expect(script).toContain('Leon Sorokin');
    expect(csvOf(selectionTable(data, [0]))[0]).toEqual({
      ENSEMBLE: 'iter-0',
      REAL: '0',
      STATE: 'succeeded',
      "'@X": '1',
      T: "'=1+1",
    });
    const values = valuesOf(`WOPR:${NAME}`);
    const view = { ...defaultView(data), mode: 'lines', zoom: [START + 25 * DAY, START + 35 * DAY] };
    expect(linesCsv(data, values, BOTH, view)).toEqual([
      {
        ENSEMBLE: 'iter-1',
        SERIES: 'realization',
        REAL: '0',
        DATE: '2020-01-31',
        [`WOPR:${NAME}`]: '7',
        ERROR: '',
        UNIT: 'SM3',
      },
    ]);
  });

  it('gives the values that a zoom between two dates draws, and says what a difference is from', async () => {
    const { data, valuesOf } = await smallReport();
    const view = { ...defaultView(data), mode: 'lines', zoom: [START + 12 * DAY, START + 15 * DAY] };
    const rowsOf = (key, minus) => {
      const rows = linesCsv(data, valuesOf(key), ['iter-1'], { ...view, minus });
      return rows.filter(({ REAL }) => REAL).map((row) => [row.DATE, row[key], row.DIFFERENCE_FROM]);
    };
    expect(rowsOf(`WOPR:${NAME}`, '')).toEqual([['2020-01-21', '6', undefined]]);
    expect(rowsOf('FOPT', 'iter-0')).toEqual([
      ['2020-01-11', '10', 'iter-0'],
      ['2020-01-21', '30', 'iter-0'],
    ]);
  });

  it('keeps the CSV of a fan chart where there is no explorer', async () => {
    const { data } = await smallReport({ budget: 0, convention: 'oil' });
    const rows = csvOf(fanTable(data, data.charts[0].content.fan)).filter(
      ({ DATE, ENSEMBLE }) => DATE === '2020-01-11' && ENSEMBLE !== 'iter-1',
    );
    expect(Object.fromEntries(rows.map(({ SERIES, FOPT }) => [SERIES, Number(FOPT)]))).toEqual({
      mean: 200,
      p90: 120,
      p10: 280,
      min: 100,
      max: 300,
      count: 2,
      history: 1,
    });
  });

  it('keeps to its budget, and says what it has thinned, rounded and left out', async () => {
    const times = Array.from({ length: 400 }, (_, n) => 2 * (n + 1));
    const noise = (seed) => times.map((time) => 200 + 100 * Math.sin(seed * time * time));
    const wells = (real) => Array.from({ length: 40 }, (_, n) => [`WBHP:W${n}`, noise(n + 1 + real / 7)]);
    const ensemble = await openRuns([0, 1, 2].map((real) => run(times, Object.fromEntries(wells(real)))));
    const { page, data, keys, valuesOf } = openReport(
      await reportHtml(ensemble, { budget: 0.006, columnKeys: 'WBHP:W39' }),
    );
    expect(textsOf(page, '[id^=vector-]').join('').length).toBeLessThan(6000);
    expect(keys.slice(0, 2)).toEqual(['WBHP:W39', 'WBHP:W0']);
    const leftOut = data.explorer.leftOut['for lack of room'];
    expect([leftOut.at(-1), keys.length + leftOut.length]).toEqual(['WBHP:W38', 40]);
    expect(page.querySelector('#explorer').textContent).toMatch(
      /every month.*0\.006 MB.*rounded.*left out for lack of room/s,
    );

    const rows = linesCsv(data, valuesOf('WBHP:W39'), ['ens']);
    // 1 March 2020 is day 60, which is the 30th step.
    const row = rows.find(({ REAL, DATE }) => REAL === '0' && DATE === '2020-03-01');
    expect(Math.abs(row['WBHP:W39'] / noise(40)[29] - 1)).toBeLessThan(0.0002);
    expect(row.PRECISION).toContain('within 0.02%');

    expect(
      openReport(await reportHtml(ensemble, { budget: 0, columnKeys: 'WBHP:W0' })).page.querySelector('#explorer'),
    ).toBeNull();
    await expect(reportHtml(ensemble, { budget: -1 })).rejects.toThrow(/from 0 to 400/);
  });
});

describe("the page's script", () => {
  const data = {
    ensembles: [
      { name: 'a&b=c', isShown: true },
      { name: 'pred', isShown: true },
    ],
    runs: [0, 1, 2, 3, 7].map((realization) => ({ ensemble: 0, realization })),
    quantities: [{ name: 'G:50%' }],
    explorer: { vectors: [{ key: 'FOPT' }, { key: 'WOPR:A+1' }] },
  };

  it('keeps the view in the fragment, and passes over what the page does not have', () => {
    const view = {
      vector: 'WOPR:A+1',
      ensembles: ['a&b=c'],
      mode: 'lines',
      minus: 'pred',
      colour: 'G:50%',
      zoom: [START, START + 1000],
      selection: [0, 1, 2, 3, 7],
    };
    expect(formatFragment(view, data)).toContain('selection=0-3,7');
    expect(parseFragment(formatFragment(view, data), data)).toEqual(view);
    expect(parseFragment(formatFragment({ ...view, ensembles: [] }, data), data).ensembles).toEqual([]);
    expect(parseFragment('vector=X&mode=%&minus=no&from=2021-01-01&to=2020-01-01&selection=x', data)).toEqual(
      defaultView(data),
    );
  });

  it('reads a selection with commas or spaces, and names what the page lacks', () => {
    const texts = ['2 - 99999999999, 0', '0 1\n2', '3,99', '', '3-1', '1-2-3', '1.5'];
    expect(texts.map((text) => parseSelection(text, data))).toEqual([
      { found: [0, 2, 3, 7], absent: ['4-6', '8-99999999999'] },
      { found: [0, 1, 2], absent: [] },
      { found: [3], absent: ['99'] },
      { found: [], absent: [] },
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('finds the line at the pointer, where a rate holds backwards, and moves between lines by key', () => {
    const shapes = [
      { run: 0, x: [0, 100, 200], y: [50, 50, 10], isStepped: true },
      { run: 1, x: [0, 100, 200], y: [30, 30, NaN], isStepped: true },
    ];
    const name = (at) => at && [at.shape.run, at.point];
    expect(
      [
        [110, 12],
        [60, 33],
        [190, 90],
      ].map(([x, y]) => name(findNearest(shapes, x, y, 24))),
    ).toEqual([[0, 2], [1, 1], undefined]);
    const isKnown = ({ shape, point }) => !Number.isNaN(shape.y[point]);
    const after = (keys) => name(keys.reduce((at, key) => moveByKey(shapes, at, key, isKnown), undefined));
    expect(after(['End', 'ArrowDown'])).toEqual([0, 2]);
    expect(after(['End', 'ArrowLeft', 'ArrowUp', 'ArrowRight'])).toEqual([1, 1]);
    const lines = [40, 90, 20].map((y, run) => ({ run, x: [0, 100], y: [y, y] }));
    const dots = [40, 90, 20].map((x, run) => ({ run, x: [x], y: [5] }));
    const first = (some, key) => moveByKey(some, undefined, key, isKnown).shape.run;
    expect([lines, dots].map((some) => [first(some, 'PageUp'), first(some, 'PageDown')])).toEqual([
      [2, 1],
      [1, 2],
    ]);
  });
});
