// The report of two ensembles of 200 realizations: its size, and in Chromium how soon it is usable and changes vector.
// The values are noise, which is the worst case both to compress and to draw. It needs what interop/setup.sh installs.
/* global document, MutationObserver, requestAnimationFrame, window */
import { mkdirSync, mkdtempSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launch } from '../interop/checks/report/browser.mjs';
import { BIN, makeData, measure, median, megabytes, once, printHeader, printRow, seconds, WORK } from './setup.mjs';

const REALIZATIONS = 200;
/** With TIME and the history vectors, this gives the explorer 100. */
const VECTORS = 125;
const LOADS = 3;
const CHANGES = 12;

/** Two iterations of links to summaries, each run with 200 parameters. */
function makeCase() {
  const summaries = makeData('summary', 2 * REALIZATIONS, VECTORS);
  return once('report-case', summaries, (folder) => {
    for (let run = 0; run < 2 * REALIZATIONS; run++) {
      const runpath = join(folder, `realization-${run % REALIZATIONS}`, `iter-${Math.floor(run / REALIZATIONS)}`);
      mkdirSync(runpath, { recursive: true });
      symlinkSync(join(summaries, `realization-${run}/iter-0/eclipse`), join(runpath, 'eclipse'));
      const lines = Array.from(
        { length: 200 },
        (_, n) => `GROUP${n % 10}:P${n} ${Math.sin((run + 1) * (n + 1) ** 1.5).toFixed(6)}\n`,
      );
      writeFileSync(join(runpath, 'parameters.txt'), lines.join(''));
      writeFileSync(join(runpath, 'STATUS'), `FLOW : 10:00:00 .... 10:${10 + (run % 50)}:00\n`);
      writeFileSync(join(runpath, 'OK'), 'All jobs complete\n');
    }
  });
}

/** Runs in the page, before its own script. `drawn()` gives the time at which the explorer's next chart is painted. */
function prelude() {
  window.drawn = () =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        // Reading a pixel makes the browser paint the canvas, which it would otherwise do later.
        document.querySelector('#time-plot canvas').getContext('2d').getImageData(0, 0, 1, 1);
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
      });
      observer.observe(document, { subtree: true, attributeFilter: ['data-vector'] });
    });
  window.usable = window.drawn();
}

/** Runs in the page. */
async function timeChange(place) {
  const list = document.querySelector('#vector');
  const [start, drawn] = [performance.now(), window.drawn()];
  list.selectedIndex = place;
  list.dispatchEvent(new Event('change'));
  return (await drawn) - start;
}

const output = join(WORK, 'report.html');
const written = measure([process.execPath, BIN, 'report', makeCase(), '-Q', '-o', output]);
const profile = mkdtempSync(join(tmpdir(), 'fmu-frames-chromium-'));
const browser = await launch(profile);
try {
  printHeader(['the explorer shows', 'vectors', 'usable after', 'changes vector in', 'at worst']);
  for (const mode of ['fan', 'both']) {
    const loads = [];
    const changes = [];
    let vectors;
    for (let load = 0; load < LOADS; load++) {
      const page = await browser.open(output, { prelude, fragment: `#mode=${mode}` });
      loads.push(await page.evaluate(() => window.usable));
      vectors = await page.evaluate(() => document.querySelector('#vector').length);
      for (let n = 1; n <= CHANGES; n++) changes.push(await page.evaluate(timeChange, (7 * n) % vectors));
      await page.close();
    }
    const milliseconds = [median(changes), Math.max(...changes)].map((time) => `${Math.round(time)} ms`);
    printRow([
      mode === 'fan' ? 'two fans' : 'fans and 400 lines',
      vectors,
      seconds(median(loads) / 1000),
      ...milliseconds,
    ]);
  }
  const size = (statSync(output).size / 1e6).toFixed(1);
  console.log(
    `\nThe page has ${size} MB. Writing it took ${seconds(written.seconds)} and ${megabytes(written.bytes)}.`,
  );
} finally {
  await browser.close();
  rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
}
