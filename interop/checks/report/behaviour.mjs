// How the page behaves around its numbers: the history and the scroll position, the selection bar, the search, small
// windows and paper. Each check takes a function that opens a page by its name.
/* global document, dispatchEvent, getComputedStyle, history, innerWidth, location, scrollY */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { EnsembleSet, Observations } from 'fmu-frames';

const back = (page) => page.evaluate(() => history.back());
const isScrolledTo = (page, top) => page.until((own) => Math.abs(scrollY - own) < 2, top);
const boxOf = (page, selector) => page.tab.$eval(selector, (element) => element.getBoundingClientRect().toJSON());

/** Presses one of the buttons of a chart. */
async function pressTool(page, figure, place) {
  await page.hover(await page.placeIn(figure));
  await page.click(`${figure} .tools button:${place}-child`);
}

/** Drags a few pixels from just inside the first bar of a histogram's first row. */
async function dragInFirstBar(page, figure) {
  await page.placeIn(figure);
  const { left, bottom } = await boxOf(page, `${figure} [aria-label=line] path`);
  await page.drag([left + 2, bottom - 3], [left + 8, bottom - 3]);
}

/** Runs in the page. The selection's cells that paper shows whole, by the names that it prints beside them. */
function listPrinted() {
  dispatchEvent(new Event('beforeprint'));
  return [...document.querySelectorAll('#selected tbody tr:first-child td')]
    .filter((cell) => cell.offsetWidth && cell.getBoundingClientRect().right <= innerWidth)
    .map((cell) => JSON.parse(getComputedStyle(cell, '::before').content));
}

export async function selectsWholeBars(open) {
  const page = await open('tern');
  await dragInFirstBar(page, await page.figure('FAULTS:F1'));
  await page.selects('3');
}

export async function findsTheLowestByKey(open) {
  const page = await open('tern');
  for (const title of ['FPR', 'FAULTS:F1']) {
    const figure = await page.figure(title);
    await page.tab.focus(`${figure} button`);
    await page.press('Shift+Tab', 'PageDown');
    await page.says(`${figure} .tip`, /^iter-0, realization 3\n/);
  }
  await page.says('.help', /Page Down/);
}

export async function takesTextInTheBar(open) {
  const page = await open('tern');
  await page.placeIn('#parameters');
  const top = await page.scrolled();
  await page.fill('#selection', '0 1 2');
  await page.click('#copy');
  await page.says('#selected-count', /^Copied/);
  await page.selects('0-2');
  await page.press('Tab', 'Tab', 'Tab');
  assert.equal(await page.scrolled(), top);

  await page.fill('#selection', '3,99');
  await page.press('Enter');
  await page.says('#selected-count', /no realization 99\. 1 realization/);
  await page.selects('3');
  await page.fill('#selection', 'three');
  await page.click('#copy');
  await page.says('#selected-count', /no selection/);
  await page.fill('#search', '');
  await page.press('Control+v');
  await page.until(() => document.querySelector('#search').value === '0-2');
}

export async function goesBack(open) {
  const page = await open('tern', { fragment: '#minus=iter-0&from=2022-01-01&to=2023-01-01&selection=3' });
  const figure = await page.figure('FPR');
  const place = await page.placeIn(`${figure} button`);
  const top = await page.scrolled();
  await page.click(place);
  await page.shows('FPR');
  await page.says('.legend', /observed/);
  assert.equal(await page.evaluate(() => location.hash), '#vector=FPR&selection=3');
  assert.ok((await page.scrolled()) < top - 500);

  await page.click('#vector option[value=FOPT]');
  await page.shows('FOPT');
  await page.click('nav a[href="#misfit"]');
  await page.until(() => location.hash === '#vector=FOPT&selection=3');
  const atMisfit = await page.scrolled();
  await back(page);
  await page.until((own) => scrollY < own - 500, atMisfit);
  await back(page);
  await page.shows('FPR');
  await back(page);
  await page.says('.heading h3', /^Difference in FOPR/);
  await page.selects('3');
  await isScrolledTo(page, top);
}

export async function reloadsInPlace(open) {
  const page = await open('tern');
  await page.click('nav a[href="#parameters"]');
  await dragInFirstBar(page, await page.figure('FAULTS:F1'));
  await page.selects('3');
  const top = await page.scrolled();
  await page.tab.reload();
  await page.shows('FOPR');
  await page.selects('3');
  await isScrolledTo(page, top);
  // The step before has a section in its URL, and no selection.
  await back(page);
  await page.selects('');
}

export async function savesWhatIsDrawn(open) {
  const [prior] = await EnsembleSet.open('Tern', 'test/data/tern');
  const steps = (await prior.getSmry({ columnKeys: 'FOPR', timeIndex: ['2023-03-20'] })).toRows();
  const page = await open('tern', { fragment: '#from=2023-01-10&to=2023-03-20' });
  const rows = await page.download('FOPR.csv', () => page.click('#save'));
  const { FOPR } = rows.findLast(({ ENSEMBLE, REAL }) => ENSEMBLE === 'iter-0' && REAL === '0');
  assert.equal(Math.fround(FOPR), Math.fround(steps[0].FOPR));

  const bare = await open('bare', { vector: null });
  const figure = await bare.figure('FOPR');
  const fan = await bare.download('FOPR_oil_production_rate.csv', () => pressTool(bare, figure, 'last'));
  const means = (table) => table.filter(({ SERIES, DATE }) => SERIES === 'mean' && DATE === rows[0].DATE);
  assert.ok(means(rows).length > 1);
  for (const { ENSEMBLE, FOPR } of means(rows))
    assert.ok(Math.abs(means(fan).find((row) => row.ENSEMBLE === ENSEMBLE).FOPR / FOPR - 1) < 1e-6);
}

export async function saysWhyItIsEmpty(open) {
  const page = await open('tern', { fragment: '#from=2026-01-01&to=2026-06-01' });
  assert.equal(await page.tab.$eval('.empty', ({ textContent }) => textContent), '');
  await page.click('[name=ensemble][value=pred]');
  await page.says('.empty', /reaches these dates/);
  for (const name of ['iter-0', 'iter-1']) await page.click(`[name=ensemble][value=${name}]`);
  await page.says('.empty', /Switch on an ensemble/);
}

export async function coloursTextByItself(open) {
  const page = await open('tern', { fragment: '#colour=DRAINAGE_STRATEGY&mode=lines' });
  const [own, ensembles] = await Promise.all(
    ['.colours .chip i', '#failures .chip i'].map((selector) =>
      page.tab.$$eval(selector, (marks) => marks.map((mark) => getComputedStyle(mark).backgroundColor)),
    ),
  );
  assert.ok(own.length > 1 && ensembles.length > 1);
  assert.ok(!own.some((colour) => ensembles.includes(colour)));
}

export async function searches(open) {
  const page = await open('tern');
  const wanted = { 'field pressure': 'FPR', watercut: 'FWCT', 'gas-oil': 'FGOR', 'WWCTH op_2': 'WWCT:OP_2' };
  for (const [text, key] of Object.entries(wanted)) {
    await page.fill('#search', text);
    await page.press('Enter');
    await page.shows(key);
  }
  await page.tab.select('#owner', 'W:OP_2');
  await page.fill('#search', 'FPR');
  await page.says('#found', /^0 of \d+\. The choice of OP_2 hides 1 other/);
}

export async function fitsSmallWindows(open) {
  const laptop = await open('tern', { width: 1366, height: 640, fragment: '#selection=0-4' });
  await laptop.until(() => scrollY > 0);
  assert.ok((await boxOf(laptop, '#time-plot')).bottom <= (await boxOf(laptop, '.dock')).top);

  const phone = await open('tern', { width: 390, height: 800 });
  const { scale, opacity, overflow } = await phone.evaluate(() => {
    const least = (selector, measure) => Math.min(...[...document.querySelectorAll(selector)].map(measure));
    return {
      scale: least('section > div figure > svg', (svg) => svg.getScreenCTM().a),
      opacity: least('.tools', (tools) => Number(getComputedStyle(tools).opacity)),
      overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    };
  });
  assert.ok(11 * scale >= 10, `labels have ${11 * scale} pixels`);
  assert.deepEqual([opacity, overflow], [1, 0]);
}

export async function linksWells(open) {
  for (const name of ['tern', 'one']) {
    const page = await open(name);
    const link = '#wells figure a';
    const key = await page.tab.$eval(link, ({ dataset }) => dataset.vector);
    // With one run, the far end of the row leads there too.
    const place = await page.placeIn(link, 0.8);
    const top = await page.scrolled();
    await page.click(place);
    await page.shows(key);
    await page.says('.legend', /history/);
    assert.equal(await page.tab.$eval('#owner', ({ value }) => value), key.replace(/^\w+/, 'W'));
    await page.click('.u-over');
    await back(page);
    if (name === 'tern') continue;
    await isScrolledTo(page, top);
    assert.equal(await page.tab.$('.marked path'), null);
  }
}

export async function comparesRft(open) {
  const page = await open('auk');
  const figure = await page.figure('PRESSURE in OP_1 at 2020-07-01');
  const labels = await page.tab.$$eval(`${figure} .observed text`, (all) => all.map(({ textContent }) => textContent));
  assert.deepEqual(labels.sort(), ['244.4 ± 3', '247 ± 3', '642.3 ± 3']);
  const rows = await page.download('PRESSURE_in_OP_1_at_2020-07-01.csv', () => pressTool(page, figure, 'last'));
  assert.equal(rows.find(({ PRESSURE }) => PRESSURE === '642.3').ERROR, '3');
  const [auk] = await EnsembleSet.open('auk', 'test/data/auk');
  const terms = (await (await Observations.load('test/data/auk/auk.ert')).mismatch(auk)).toRows();
  assert.deepEqual(
    rows.filter(({ COMPARED_WITH }) => COMPARED_WITH === '642.3').map(({ PRESSURE }) => Math.fround(PRESSURE)),
    terms.filter(({ OBSVALUE }) => OBSVALUE === 642.3).map(({ SIMVALUE }) => Math.fround(SIMVALUE)),
  );
}

export async function selectsInADesign(open) {
  const page = await open('design');
  await page.says('#correlations', /one-by-one design/);
  // The bars are in the order of the names, and that of `faults` is first.
  await dragInFirstBar(page, await page.figure('SENSNAME'));
  await page.selects('2-3');
  await page.says('#selected', /faults\tlow/);
  const tornado = '#correlations figure';
  await page.until((own) => document.querySelector(`${own} .marked path`) !== null, tornado);
  await page.click('#clear');
  await page.selects('');
  await page.tab.focus(tornado);
  await page.press('PageDown');
  const [, real] = /realization (\d+)/.exec(await page.says(`${tornado} .tip`));
  await page.press('Enter');
  await page.selects(real);
}

export async function selectsAmongManyParameters(open, work) {
  const page = await open('large');
  await page.click('#parameters summary');
  const last = '#parameters details figure:last-child';
  const name = await page.tab.$eval(`${last} title`, ({ textContent }) => textContent);
  await dragInFirstBar(page, last);
  const selection = await page.until(() => document.querySelector('#selection').value);
  const rows = await page.download('selection.csv', () => page.click('#save-selection'));
  const valuesIn = (real) => {
    const lines = readFileSync(`${work}/large/realization-${real}/iter-0/parameters.txt`, 'utf8').trim().split('\n');
    return Object.fromEntries(lines.map((line) => line.split(' ')));
  };
  const all = Array.from({ length: 200 }, (_, real) => Number(valuesIn(real)[name])).sort((a, b) => a - b);
  const chosen = rows.filter(({ ENSEMBLE }) => ENSEMBLE === 'iter-0').map((row) => Number(row[name]));
  assert.deepEqual(
    chosen.toSorted((a, b) => a - b),
    all.slice(0, chosen.length),
  );

  // The histogram is among those that are folded away at first.
  const top = await page.scrolled();
  await page.tab.reload();
  await page.selects(selection);
  await isScrolledTo(page, top);
  await page.until((own) => document.querySelector(`${own} .marked path`) !== null, last);
}

/** Only Chromium can be told to lay a page out for paper. */
export async function printsEveryParameter(open) {
  for (const [name, parameters] of [
    ['tern', 7],
    ['large', 220],
  ]) {
    const page = await open(name, { width: 720, fragment: '#selection=3' });
    await page.tab.emulateMediaType('print');
    const [ensemble, real, state, misfit, ...printed] = await page.evaluate(listPrinted);
    assert.deepEqual([ensemble, real, state, misfit], ['Ensemble', 'Realization', 'State', 'Misfit']);
    assert.equal(new Set(printed).size, parameters);
  }
}
