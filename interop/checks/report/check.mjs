// Opens the pages that report.sh has written, and asserts on what Chromium makes of them.
/* global document, DOMParser */
import assert from 'node:assert/strict';
import { statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { launch } from './browser.mjs';

const work = process.env.WORK;
const VOLUMES = 'share/results/volumes/geogrid--oil.csv';
const browser = await launch(join(work, 'survey'));

/** Runs in the page. */
function survey() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map(({ textContent }) => textContent);
  const height = document.documentElement.scrollHeight;
  for (const details of all('details')) details.open = true;
  const isCut = (text) => {
    const [inner, outer] = [text, text.ownerSVGElement].map((element) => element.getBoundingClientRect());
    return (
      inner.width > 0 &&
      (inner.left < outer.left - 2 || inner.right > outer.right + 2 || inner.bottom > outer.bottom + 2)
    );
  };
  return {
    height,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    sections: all('section').map(({ id }) => id),
    verdict: texts('#verdict span'),
    causes: texts('.cause h3'),
    logs: texts('.cause pre'),
    firstLogTop: document.querySelector('.cause pre')?.getBoundingClientRect().top,
    figures: Object.fromEntries(all('section').map(({ id }) => [id, texts(`#${id} figure > svg > title`)])),
    labels: texts('#vectors svg text'),
    cut: all('svg text')
      .filter(isCut)
      .map(({ textContent }) => textContent),
    active: all(
      'main script, img, iframe, object, main form, [src], [onerror], [onload], [href]:not([href^="#"], [href="data:,"])',
    ).length,
  };
}

const ALWAYS = ['failures', 'steps', 'explorer', 'vectors', 'parameters', 'correlations', 'misfit', 'warnings'];
const TERN_SECTIONS = ['wells', 'volumes', 'coverage'];

/** `more` are the sections that only some cases have. */
async function open(name, more, options = {}) {
  const path = join(work, name);
  const tab = await browser.open(path, { policy: false, ...options });
  if (options.scripts !== false) await tab.shows('FOPR');
  const page = await tab.evaluate(survey);
  const { size } = statSync(path);
  await tab.close();
  assert.deepEqual(tab.requests, [], `${name} asks for nothing else`);
  assert.deepEqual(tab.errors, []);
  assert.deepEqual(page.sections.toSorted(), [...ALWAYS, ...more].sort());
  assert.equal(page.active, 0, `${name} has nothing that runs or fetches`);
  assert.equal(page.overflow, 0, `${name} fits the window's width`);
  assert.deepEqual(page.cut, [], `no label in ${name} is cut off`);
  assert.ok(size < 15e6, `${name} has ${size} bytes`);
  console.log(
    `${name}: ${size} bytes, ${page.height} pixels tall, ${Object.values(page.figures).flat().length} figures`,
  );
  return page;
}

try {
  // A request would be noticed.
  writeFileSync(join(work, 'control.html'), '<img src="absent.png">');
  const control = await browser.open(join(work, 'control.html'));
  assert.ok(control.requests.some((url) => url.endsWith('/absent.png')));

  const tern = await open('tern.html', TERN_SECTIONS);
  assert.match(tern.verdict[0], /^18 of 20 runs succeeded\. 2 failed/);
  assert.deepEqual(tern.causes, ['FLOW (step 2 of 3) failed in 1 run', 'MAKE_GRID (step 1 of 3) failed in 1 run']);
  for (const label of ['SM3/DAY', 'BARSA', 'P10 (low) to P90 (high)']) assert.ok(tern.labels.includes(label), label);

  const still = await open('tern.html', TERN_SECTIONS, { scripts: false, width: 400 });
  assert.deepEqual(still.figures, tern.figures, 'every chart is there with scripts off');
  const auk = await open('auk.html', [...TERN_SECTIONS, 'rft'], { width: 400 });
  assert.equal(auk.figures.rft[0], 'PRESSURE in OP_1 at 2020-07-01');

  const large = await open('large.html', ['wells', 'coverage']);
  assert.match(large.verdict[0], /^764 of 800 runs succeeded\. 36 failed/);
  assert.deepEqual(large.causes, ['FLOW (step 2) failed in 32 runs', 'MAKE_GRID (step 1) failed in 4 runs']);
  assert.equal(large.logs[1].trim(), '</pre><script>alert(1)</script> no licence');
  assert.ok(large.firstLogTop < 900, 'the commonest cause is on the first screen');
  assert.ok(large.height < 10_000, 'the detail is folded away');
  assert.equal(large.figures.parameters.length, 220);
  assert.ok(large.figures.parameters.includes('<img/src=absent.png>'));
  assert.ok(large.figures.correlations.includes('FOPT at 2024-07-01'));
  assert.equal(large.figures.misfit.length, 4);

  assert.ok((await open('one.html', ['wells', 'volumes'])).figures.vectors.includes('FOPT, oil production total'));

  // Each build's plots are XML that a browser takes as an image.
  for (const load of [(name) => import(name), createRequire(import.meta.url)]) {
    const [{ EnsembleSet, setLogger }, plot] = [await load('fmu-frames'), await load('fmu-frames/plot')];
    setLogger(null);
    const set = await EnsembleSet.open('Tern', 'test/data/tern');
    const title = '</svg>&nbsp;"\u0000\u00a0';
    const copy = join(work, 'copy.html');
    await plot.writePage(copy, await plot.reportHtml(set.ensemble('iter-1'), { title, columnKeys: 'FPR' }));
    await (await browser.open(copy)).shows('FPR');
    const svgs = [
      await plot.fanChart(set, 'FPR', { title, observations: 'test/data/tern-observations.yml' }),
      await plot.histogram(set, 'DRAINAGE_STRATEGY', { title }),
      await plot.correlationChart(set, 'FOPT', { title }),
      await plot.layerMap(set, 'PORO', { title }),
      await plot.scatterChart(set, { volumes: VOLUMES, column: 'STOIIP', by: 'ZONE' }, 'OWC', { title }),
    ];
    for (const svg of svgs) {
      const parsed = await control.evaluate((text) => {
        const image = new DOMParser().parseFromString(text, 'image/svg+xml');
        return [image.documentElement.namespaceURI, image.querySelector('parsererror')?.textContent ?? null];
      }, svg);
      assert.deepEqual(parsed, ['http://www.w3.org/2000/svg', null]);
    }
  }
} finally {
  await browser.close();
}
