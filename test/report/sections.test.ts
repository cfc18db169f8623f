import { describe, expect, it } from 'vitest';
import { EnsembleSet, Observations, ScratchEnsemble } from '../../src/index.js';
import { reportHtml } from '../../src/plot.js';
import { toFan } from '../../src/report/browser/curves.js';
import { contentTable } from '../../src/report/browser/tables.js';
import { toPixel } from '../../src/report/shared/layout.js';
import { readAxis, textsOf } from '../support/figures.js';
import { DATA, tempFolder } from '../support/folders.js';
import { openReport } from '../support/report-data.js';
import { ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

const render = async (source, options) => openReport(await reportHtml(source, options));
const rowsOf = (root, selector) =>
  [...root.querySelector(selector).querySelectorAll('tbody tr')].map((row) => textsOf(row, 'td'));
const run = (times, vectors) => ({ ...summaryFiles({ times, vectors }), OK: '' });

describe("the report's wells", () => {
  it('sets totals against history where it ends, the worst well first, from rates if there are no totals', async () => {
    const wells = (factor) => ({
      'WOPT:A': [100, 220 * factor, 999],
      'WOPTH:A': [100, 200, 200],
      'WOPR:B': [4 * factor, 2 * factor, 99],
      'WOPRH:B': [10, 10, 0],
    });
    const stopped = summaryFiles({ times: [10], vectors: wells(50) });
    const root = tempFolder(
      ensembleFiles({ 0: run([10, 20, 30], wells(1)), 1: run([10, 20, 30], wells(1.5)), 2: stopped }),
    );
    const { page } = await render(await EnsembleSet.open('case', root));
    expect(textsOf(page, '#wells > p')[0]).toContain('on 2020-01-21');
    // B makes 60 and 90 of 200, and A 220 and 330 of 200.
    expect(rowsOf(page, '#wells table')).toEqual([
      ['B', 'WOPT', '200 SM3', '−62.5%'],
      ['A', 'WOPT', '200 SM3', '+37.5%'],
    ]);
  });

  it('has none of the optional sections for a case without their data', async () => {
    const { page } = await render(await openRuns({ 0: run([10], { FPR: [300], FPRH: [305], 'WOPT:A': [1] }) }));
    expect(page.querySelectorAll('#wells, #volumes, #coverage, #rft')).toHaveLength(0);
    expect(textsOf(page, '#vectors .key')).not.toContain('history');
  });
});

describe("the report's volumes", () => {
  const files = (name, sensitivity, upper) => ({
    'parameters.txt': `SENSNAME ${name}\nSENSCASE ${sensitivity}`,
    'share/results/volumes/geogrid--vol.csv': `ZONE,STOIIP_OIL\nUpper,${upper}\nLower,10\nTotals,${upper + 10}`,
    'other.csv': 'FIPNUM,GIIP_TOTAL\n1,5\n2,6',
  });
  const design = () =>
    openRuns([files('rms_seed', 'p10_p90', 100), files('owc', 'deep', 130), files('owc', 'shallow', 40)]);

  it('gives zones and tornadoes for a design without summaries, and marks each run at its value', async () => {
    const { page, data } = await render(await design());
    expect(
      rowsOf(page, '#volumes table')
        .map(([zone, , ...numbers]) => [zone, ...numbers])
        .sort(),
    ).toEqual([
      ['All zones', '3', '62', '100', '134'],
      ['Lower', '3', '10', '10', '10'],
      ['Upper', '3', '52', '90', '124'],
    ]);
    const tornado = page.querySelectorAll('#volumes figure')[1];
    expect(textsOf(tornado, 'text')).toEqual(expect.arrayContaining(['deep: +30', 'shallow: −60']));
    const { layout, content } = data.charts[tornado.dataset.chart];
    const marks = contentTable(data, { ...content, table: undefined }).rows.map(([, real, , value]) => [
      real,
      Math.round(readAxis(tornado, 'x')(toPixel(layout.x, value))) + 0,
    ]);
    expect(marks).toEqual([
      [1, 30],
      [2, -60],
      [0, 0],
    ]);
  });

  it('takes a file that is named, with or without zones', async () => {
    const { page } = await render(await design(), { volumes: 'other.csv' });
    expect(rowsOf(page, '#volumes table')).toEqual([['All zones', 'ens', '3', '11', '11', '11']]);
  });

  it('lists a fault in a file that nobody named, and lets a strict call pass', async () => {
    const runs = [1, 2, 3].map((n) => ({
      ...run([10], { FOPT: [n] }),
      STATUS: 'A : 10:00:00 .... 10:00:01\n',
      'parameters.txt': `A ${n}`,
    }));
    runs[0]['share/results/volumes/geogrid--vol.csv'] = 'ZONE,STOIIP_OIL\nUpper,1';
    const { page } = await render(await openRuns(runs), { strict: true });
    expect(textsOf(page, '#warnings td:first-child')).toEqual(['ens, realization 1', 'ens, realization 2']);
  });
});

describe("the report's observations", () => {
  it('puts the outliers first', async () => {
    const at = (date, value) => ({ date, value, error: 1 });
    const observations = new Observations({
      smry: [{ key: 'FPR', observations: [at('2020-01-11', 101), at('2020-01-21', 220)] }],
    });
    const ensemble = await openRuns([run([10, 20], { FPR: [100, 200] }), run([10, 20], { FPR: [102, 202] })]);
    const { page, data } = await render(ensemble, { observations });
    expect(rowsOf(page, '#coverage table')).toEqual([['ens', '1', '0', '0', '1', '1']]);
    expect(textsOf(page, '#coverage .label')).toEqual(['FPR 2020-01-21', 'FPR 2020-01-11']);
    const { content } = data.charts[page.querySelector('#coverage figure').dataset.chart];
    expect(contentTable(data, content).rows.map((row) => row[3])).toEqual([-20, -18, -1, 1]);
  });

  it("keeps a run that stopped early out of the explorer's fan, and draws its line", async () => {
    const tern = await ScratchEnsemble.open('tern', `${DATA}/tern/realization-*/iter-0`, { realizations: '0,5' });
    const { data, valuesOf } = await render(tern, { columnKeys: 'FPR' });
    const { lines, bands } = toFan(data, valuesOf('FPR'), ['tern']);
    expect(lines).toHaveLength(2);
    expect([...bands[0].mean]).toEqual([...lines[0].values]);
  });

  it('draws RFT pressure against depth, with the numbers of getRft', async () => {
    const auk = await ScratchEnsemble.open('auk', `${DATA}/auk/realization-*/iter-0`, { realizations: '0-1' });
    const { page, data } = await render(auk, { observations: `${DATA}/auk/auk.ert`, columnKeys: 'FPR', budget: 0 });
    const { title, content } = data.charts[page.querySelector('#rft figure').dataset.chart];
    expect(title).toBe('PRESSURE in OP_1 at 2020-07-01');
    const rows = (await auk.getRft({ wells: 'OP_1', dates: '2020-07-01' })).toRows();
    const drawn = contentTable(data, content).rows.filter(([ensemble]) => ensemble === 'auk');
    expect(drawn.map(([, real, ...values]) => [real, ...values.map(Math.fround)])).toEqual(
      rows.map(({ REAL, PRESSURE, DEPTH }) => [REAL, Math.fround(PRESSURE), Math.fround(DEPTH)]),
    );
  });
});
