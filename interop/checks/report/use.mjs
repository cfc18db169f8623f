// Usage: node use.mjs BROWSER [CHECK...]
// Uses the pages that report.sh has written as a reader would, with real mouse and key events.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as behaviour from './behaviour.mjs';
import { launch } from './browser.mjs';
import * as numbers from './explore.mjs';

const work = process.env.WORK;
const [program, ...named] = process.argv.slice(2);
const checks = { ...numbers, ...behaviour };
if (program !== 'chromium') delete checks.printsEveryParameter;

const browser = await launch(join(work, program), program);
try {
  for (const name of named.length ? named : Object.keys(checks)) {
    const pages = [];
    /** Opens a page, and waits until its script has drawn `vector`, or with `null` until it has started. */
    async function open(report, { vector = 'FOPR', ...options } = {}) {
      const page = await browser.open(join(work, `${report}.html`), options);
      pages.push(page);
      await (vector ? page.shows(vector) : page.selects(''));
      return page;
    }
    try {
      await checks[name](open, work);
      assert.deepEqual(
        pages.flatMap(({ errors, requests }) => [...errors, ...requests]),
        [],
      );
      console.log(`${program}: ${name}`);
    } catch (error) {
      console.error(`${program}: ${name} FAILED`, error);
      await pages.at(-1)?.tab.screenshot({ path: join(work, `${program}-${name}.png`) });
      process.exitCode = 1;
    }
    for (const page of pages) await page.close();
  }
} finally {
  await browser.close();
}
