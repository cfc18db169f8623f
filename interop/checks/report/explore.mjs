// Uses Tern's report as a reader would, and holds what it shows against the library's own answers.
/* global document, location */
import assert from 'node:assert/strict';
import { EnsembleSet, Observations, setLogger } from 'fmu-frames';

setLogger(null);
const set = await EnsembleSet.open('Tern', 'test/data/tern');
const [prior, posterior] = set;
const observations = await Observations.load('test/data/tern-observations.yml');

async function valuesAt(ensemble, key, date) {
  const frame = await ensemble.getSmry({ columnKeys: key, timeIndex: [date] });
  return new Map(frame.toRows().map((row) => [row.REAL, Math.fround(row[key])]));
}
const pressures = await valuesAt(prior, 'FPR', '2022-07-01');
const [[LOWEST]] = [...pressures].sort((a, b) => a[1] - b[1]);

const hasFragment = (page, part) => page.until((own) => location.hash.includes(own), part);

/** What the explorer's tip says, after it has been held against `getSmry`. */
async function readTip(page, ensemble, key) {
  const tip = await page.says('#time-plot .tip');
  const [, name, real, value, date] = /^(.+), realization (\d+)\n(\S+) \S+ on (.+)$/.exec(tip);
  assert.equal(name, ensemble.name);
  assert.equal(Math.fround(value.replaceAll(',', '')), (await valuesAt(ensemble, key, date)).get(Number(real)), tip);
  return { date };
}

/** The place in the window of a value on a figure's axis, judged from its first and last labels as a reader does. */
function placeOnAxis(figure, axis, value) {
  const labels = [...document.querySelectorAll(`${figure} [aria-label="${axis}-axis tick label"] text`)];
  const [[p0, v0], [p1, v1]] = [labels[0], labels.at(-1)].map((label) => {
    const { x, y, width, height } = label.getBoundingClientRect();
    return [axis === 'x' ? x + width / 2 : y + height / 2, Number(label.textContent.replaceAll(',', ''))];
  });
  return p0 + ((p1 - p0) * (value - v0)) / (v1 - v0);
}

async function checkSelectedRun(page) {
  const misfit = (await observations.misfit(prior)).toRows().find(({ REAL }) => REAL === LOWEST).MISFIT;
  const parameters = prior.parameters.toRows().find(({ REAL }) => REAL === LOWEST);
  const [head, row] = (await page.says('#selected')).split('\n').map((line) => line.split('\t'));
  const cell = (name) => row[head.indexOf(name)];
  assert.deepEqual([cell('Ensemble'), cell('Realization'), cell('State')], ['iter-0', String(LOWEST), 'succeeded']);
  assert.equal(Number(cell('Misfit')), Number(misfit.toPrecision(5)));
  assert.equal(Number(cell('FAULTS:F1')), Number(parameters['FAULTS:F1'].toPrecision(5)));
  // Only the bars of correlations hold no realizations.
  await page.until(() =>
    [...document.querySelectorAll('section > div figure, #time-plot')].every(
      (chart) => chart.querySelector('.marked path') || chart.textContent.includes('Spearman'),
    ),
  );
}

export async function exploresByMouse(open) {
  const page = await open('tern');

  // The outlier of the pressure chart gets a name, there and in the explorer.
  const pressure = await page.figure('FPR, pressure');
  await page.placeIn(pressure);
  const [x, y] = [
    await page.evaluate(placeOnAxis, pressure, 'x', 2022.5),
    await page.evaluate(placeOnAxis, pressure, 'y', pressures.get(LOWEST)),
  ];
  await page.hover([x, y]);
  await page.says(`${pressure} .tip`, new RegExp(`^iter-0, realization ${LOWEST}\n.* on 2022-07-01$`));
  await page.click(`${pressure} button`);
  await page.shows('FPR');
  await page.click('[name=ensemble][value=pred]');
  await page.until(
    () =>
      !document.querySelector('.legend').innerText.includes('pred') && document.querySelectorAll('.uplot').length === 1,
  );
  const low = await page.placeIn('.u-over', 0.55, 0.96);
  await page.hover(low);
  await page.says('#time-plot .tip', new RegExp(`realization ${LOWEST}\n`));
  await readTip(page, prior, 'FPR');
  await page.click(low);
  await page.selects(String(LOWEST));
  await checkSelectedRun(page);

  // The CSV of a zoomed chart has only the dates that its lines join, with the library's numbers.
  await page.drag(await page.placeIn('.u-over', 0.5, 0.5), await page.placeIn('.u-over', 0.7, 0.5));
  await hasFragment(page, 'from=2022-0');
  await page.until(() => !document.querySelector('#unzoom').hidden);
  const rows = await page.download('FPR.csv', () => page.click('#save'));
  assert.ok(rows.every(({ DATE }) => DATE >= '2022-01-01' && DATE <= '2023-04-01'));
  const inJuly = rows.filter(({ ENSEMBLE, DATE }) => ENSEMBLE === 'iter-0' && DATE === '2022-07-01');
  const lines = inJuly.filter(({ SERIES }) => SERIES === 'realization');
  assert.deepEqual(new Map(lines.map(({ REAL, FPR }) => [Number(REAL), Math.fround(FPR)])), pressures);
  const stats = await prior.getSmryStats({
    columnKeys: 'FPR',
    timeIndex: ['2022-07-01'],
    statistics: ['mean', 'p10', 'p90'],
  });
  for (const { STATISTIC, FPR } of stats.toRows()) {
    assert.ok(Math.abs(inJuly.find(({ SERIES }) => SERIES === STATISTIC).FPR - FPR) < 1e-4, STATISTIC);
  }

  // A drag over the prior's row of a histogram selects by that parameter.
  const histogram = await page.figure('ROCK:PERM_MEAN');
  const [, top] = await page.placeIn(histogram, 0, 0.3);
  const limits = [
    await page.evaluate(placeOnAxis, histogram, 'x', 220),
    await page.evaluate(placeOnAxis, histogram, 'x', 480),
  ];
  await page.drag([limits[0], top], [limits[1], top]);
  const inside = prior.parameters.filter({ 'ROCK:PERM_MEAN': { gt: 220, lt: 480 } }).unique('REAL');
  assert.ok(inside.length > 1 && inside.length < prior.size);
  await page.until((own) => document.querySelector('#selection').value !== own, String(LOWEST));
  await page.click('#copy');
  await page.until(() => document.querySelector('#selected-count').innerText.startsWith('Copied'));
  const realizations = await page.tab.$eval('#selection', ({ value }) => value);
  assert.match(realizations, /^[\d,-]+$/);
  const reopened = await EnsembleSet.open('Tern', 'test/data/tern', { realizations });
  assert.deepEqual(reopened.ensemble('iter-0').parameters.unique('REAL'), inside);

  // A link to a section keeps the view, and the URL brings it back.
  await page.click('nav a[href="#misfit"]');
  await hasFragment(page, `selection=${realizations}`);
  const again = await open('tern', { vector: 'FPR', fragment: await page.evaluate(() => location.hash) });
  await again.selects(realizations);
  assert.deepEqual(
    await again.evaluate(() => [...document.querySelectorAll('[name=ensemble]')].map((box) => box.checked)),
    [true, true, false],
  );
}

export async function exploresByKeyboard(open) {
  const page = await open('tern');
  async function tabTo(selector, key = 'Tab') {
    for (let presses = 0; presses < 300; presses++) {
      if (await page.evaluate((own) => document.activeElement.matches(own), selector)) return;
      await page.press(key);
    }
    assert.fail(`${key} never reaches ${selector}`);
  }

  await tabTo('#search');
  await page.press(...'fpr', 'Enter');
  await page.shows('FPR');
  await tabTo('#time-plot');
  await page.press('ArrowLeft', 'ArrowLeft', 'PageDown');
  await page.until((own) => document.querySelector('#time-plot .tip').innerText.includes(own), `realization ${LOWEST}`);
  assert.ok((await readTip(page, prior, 'FPR')).date < '2024-07-01');
  await page.press('Enter');
  await page.selects(String(LOWEST));
  await checkSelectedRun(page);
  await page.press('+');
  await hasFragment(page, 'from=2021-12-31&to=2026-01-01');
  await page.press('0', 'Escape');
  await page.until(() => location.hash === '#vector=FPR');

  // Lines coloured by the misfit, and the posterior less the prior.
  await tabTo('#colour', 'Shift+Tab');
  await page.press('ArrowDown');
  await page.says('.colours', /^Misfit/);
  await tabTo('#minus', 'Shift+Tab');
  await page.press('ArrowDown');
  await page.until(
    () =>
      document.querySelector('.legend').innerText.includes('iter-1 − iter-0') &&
      document.querySelectorAll('.uplot').length === 1,
  );
  await tabTo('#save');
  const rows = await page.download('Difference_in_FPR.csv', () => page.press('Enter'));
  const changes = rows.filter(({ ENSEMBLE, DATE }) => ENSEMBLE === 'iter-1 − iter-0' && DATE === '2022-07-01');
  const expected = await valuesAt(posterior.sub(prior), 'FPR', '2022-07-01');
  assert.deepEqual(
    changes.map(({ REAL }) => Number(REAL)),
    [...expected.keys()],
  );
  for (const { REAL, FPR } of changes) assert.ok(Math.abs(FPR - expected.get(Number(REAL))) < 1e-4);
  assert.ok(rows.every(({ SERIES, DIFFERENCE_FROM }) => SERIES !== 'observed' && DIFFERENCE_FROM === 'iter-0'));

  // The range of the misfit, which the mouse would drag over.
  await tabTo('#by-range');
  await page.press('Enter');
  await tabTo('#range-from');
  await page.press(...'100', 'Enter');
  await page.selects(String(LOWEST));
}
