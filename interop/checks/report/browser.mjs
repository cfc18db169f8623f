// Headless Chromium or Firefox with a mouse and a keyboard, driven by the Puppeteer that interop/setup.sh installs.
/* global document, requestAnimationFrame, scrollY */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';

const TOOLS = process.env.FMU_FRAMES_INTEROP ?? join(homedir(), '.cache/fmu-frames/interop');
const puppeteer = createRequire(join(TOOLS, 'puppeteer/package.json'))('puppeteer-core');
const PATIENCE = 90_000;

/** Waits until `find` gives something, and gives that. */
async function waitFor(what, find) {
  const start = Date.now();
  while (Date.now() - start < PATIENCE) {
    const found = await find();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** What a reader does in a tab, and what can be seen there. */
function toReader(tab, downloads) {
  const evaluate = (work, ...values) => tab.evaluate(work, ...values);
  const until = (work, ...values) => waitFor(`${work} of ${values}`, () => evaluate(work, ...values));

  /** Scrolls to an element, and gives the place in the window that is at some shares of its width and height. */
  const placeIn = (selector, across = 0.5, down = 0.5) =>
    tab.$eval(
      selector,
      (element, across, down) => {
        if (!element.closest('nav, .dock')) element.scrollIntoView({ block: 'center', inline: 'nearest' });
        const { x, y, width, height } = element.getBoundingClientRect();
        return [x + across * width, y + down * height];
      },
      across,
      down,
    );

  /** Presses keys, such as `a`, `Enter` or `Shift+Tab`. */
  async function press(...keys) {
    for (const name of keys) {
      const [, held, key] = /^(?:(Shift|Control)\+)?(.+)$/.exec(name);
      if (held) await tab.keyboard.down(held);
      await tab.keyboard.press(key);
      if (held) await tab.keyboard.up(held);
    }
  }

  const click = async (target) => tab.mouse.click(...(typeof target === 'string' ? await placeIn(target) : target));

  return {
    tab,
    evaluate,
    until,
    placeIn,
    press,
    click,
    close: () => tab.close(),
    hover: (place) => tab.mouse.move(...place),
    async drag(from, to) {
      await tab.mouse.move(...from);
      await tab.mouse.down();
      await tab.mouse.move(...to, { steps: 3 });
      await tab.mouse.up();
    },
    /** Replaces the text of a field. */
    async fill(selector, text) {
      await click(selector);
      await press('Control+a', 'Backspace', ...text);
    },
    /** Waits until an element's text matches, and gives it. */
    says: (selector, pattern = /./) =>
      waitFor(`${pattern} in ${selector}`, async () => {
        const text = await evaluate((own) => document.querySelector(own)?.innerText ?? '', selector);
        return pattern.test(text) && text;
      }),
    /** Waits until the explorer has drawn a vector. */
    shows: (key) => until((own) => document.querySelector('#time-plot')?.dataset.vector === own, key),
    /** Waits until the selection bar holds some text. */
    selects: (text) => until((own) => document.querySelector('#selection')?.value === own, text),
    /** How far the page is scrolled, once what has happened so far is painted. */
    scrolled: () =>
      evaluate(async () => {
        for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
        return scrollY;
      }),
    /** The figure whose title starts with some text, as a selector. */
    async figure(title) {
      const find = (own) =>
        [...document.querySelectorAll('figure')].find((one) => one.querySelector('title').textContent.startsWith(own))
          .dataset.chart;
      return `[data-chart="${await evaluate(find, title)}"]`;
    },
    /** Does something that saves a CSV file, and gives its rows. */
    async download(name, save) {
      const path = join(downloads, name);
      rmSync(path, { force: true });
      await save();
      // Firefox first makes an empty file of that name.
      const text = await waitFor(name, () => existsSync(path) && readFileSync(path, 'utf8'));
      return parse(text, { columns: true, bom: true });
    },
  };
}

/** `program` is `chromium` or `firefox-esr`. Its profile and its downloads go in `folder`. */
export async function launch(folder, program = 'chromium') {
  const [userDataDir, downloads] = ['profile', 'downloads'].map((name) => join(folder, name));
  for (const path of [userDataDir, downloads]) mkdirSync(path, { recursive: true });
  // Without a screen a browser finds no mouse, so each is told that it has one which can hover.
  const settings = {
    chromium: {
      args: ['--no-sandbox', '--disable-gpu', '--blink-settings=primaryHoverType=2'],
      downloadBehavior: { policy: 'allow', downloadPath: downloads },
    },
    'firefox-esr': {
      browser: 'firefox',
      extraPrefsFirefox: {
        'browser.download.folderList': 2,
        'browser.download.dir': downloads,
        'browser.download.alwaysOpenPanel': false,
        'ui.primaryPointerCapabilities': 6,
      },
    },
  };
  const executablePath = execFileSync('which', [program], { encoding: 'utf8' }).trim();
  const browser = await puppeteer.launch({ executablePath, userDataDir, timeout: PATIENCE, ...settings[program] });

  /** With `policy: false` the page's content security policy is off, so that what the page itself asks for is seen. */
  async function open(path, options = {}) {
    const { width = 1280, height = 900, scale = 1, fragment = '', scripts = true, policy = true, prelude } = options;
    const url = pathToFileURL(path).href;
    const tab = await browser.newPage();
    const [requests, errors] = [[], []];
    tab.on('request', (request) => {
      if (![url, 'data:', 'blob:'].some((own) => request.url().startsWith(own))) requests.push(request.url());
    });
    tab.on('pageerror', (error) => errors.push(String(error)));
    tab.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    tab.setDefaultTimeout(PATIENCE);
    if (!policy) await tab.setBypassCSP(true);
    if (!scripts) await tab.setJavaScriptEnabled(false);
    if (prelude) await tab.evaluateOnNewDocument(prelude);
    await tab.setViewport({ width, height, deviceScaleFactor: scale });
    await tab.goto(url + fragment);
    return { ...toReader(tab, downloads), requests, errors };
  }
  return { program, open, close: () => browser.close() };
}
