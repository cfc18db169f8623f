// Draws the images of the README and the docs. From the project's root, after a build: node docs/images/make.mjs
// The picture of the report needs what interop/setup.sh installs.
/* global document */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EnsembleSet } from 'fmu-frames';
import { fanChart, layerMap, reportHtml, rftChart } from 'fmu-frames/plot';
import { launch } from '../../interop/checks/report/browser.mjs';

const observations = 'test/data/tern-observations.yml';
const set = await EnsembleSet.open('Tern', 'test/data/tern');
const auk = await EnsembleSet.open('Auk', 'test/data/auk');
const images = {
  'fan-chart.svg': await fanChart(set, 'FPR', {
    title: 'Field pressure in Tern, prior against posterior',
    observations,
    realizations: 3,
  }),
  'layer-map.svg': await layerMap(set.ensemble('iter-0'), 'SOIL', { date: '2023-01-01', width: 480, height: 440 }),
  'rft-chart.svg': await rftChart(auk, 'OP_2', { observations: 'test/data/auk/auk.ert', height: 340 }),
};
for (const [name, svg] of Object.entries(images)) await writeFile(new URL(name, import.meta.url), `${svg}\n`);

const work = await mkdtemp(join(tmpdir(), 'fmu-frames-images-'));
await writeFile(join(work, 'qc.html'), await reportHtml(set, { observations }));
const browser = await launch(work);
try {
  const page = await browser.open(join(work, 'qc.html'), {
    width: 1200,
    height: 830,
    scale: 0.75,
    fragment: '#vector=FPR&selection=3',
  });
  await page.shows('FPR');
  await page.evaluate(() => document.querySelector('#time-plot').focus({ preventScroll: true }));
  await page.evaluate(() => document.querySelector('#time-plot').style.setProperty('outline', 'none'));
  // From the last date back to 2022, and down to the lowest line.
  await page.press(...Array(9).fill('ArrowLeft'), 'PageDown');
  await page.until(() => document.querySelector('#time-plot .tip').textContent.includes('realization 3'));
  await writeFile(new URL('report.png', import.meta.url), await page.tab.screenshot());
} finally {
  await browser.close();
  await rm(work, { recursive: true, force: true, maxRetries: 5 });
}
