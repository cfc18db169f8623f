// One tab of Chromium, with a mouse and a keyboard.
/* global document, scrollX, scrollY */
import { pathToFileURL } from 'node:url';

const KEY_CODES = { Tab: 9, Enter: 13, Escape: 27, ' ': 32, PageUp: 33, PageDown: 34, End: 35, Home: 36 };
Object.assign(KEY_CODES, { ArrowLeft: 37, ArrowUp: 38, ArrowRight: 39, ArrowDown: 40 });
const SHIFT = 8;
const PATIENCE = 30_000;

/** Waits until `find` gives something, and gives that. */
export async function waitFor(what, find) {
  const start = Date.now();
  while (Date.now() - start < PATIENCE) {
    const found = await find();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** With `policy: false` the page's content security policy is off, so that what the page itself asks for is seen. */
export async function openPage({ ask, on, close }, path, options = {}) {
  const { width = 1280, height = 900, scale = 1, fragment = '', scripts = true, policy = true, prelude } = options;
  const url = pathToFileURL(path).href;
  const requests = [];
  const errors = [];
  on('Network.requestWillBeSent', ({ request }) => {
    if (request.url !== url && !request.url.startsWith('data:')) requests.push(request.url);
  });
  on('Runtime.exceptionThrown', ({ exceptionDetails }) => errors.push(exceptionDetails.exception?.description));
  on('Log.entryAdded', ({ entry }) => entry.level === 'error' && errors.push(entry.text));
  for (const domain of ['Network', 'Page', 'Runtime', 'Log']) await ask(`${domain}.enable`);
  await ask('Page.setBypassCSP', { enabled: !policy });
  await ask('Emulation.setScriptExecutionDisabled', { value: !scripts });
  await ask('Emulation.setFocusEmulationEnabled', { enabled: true });
  await ask('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: scale, mobile: false });
  if (prelude) await ask('Page.addScriptToEvaluateOnNewDocument', { source: `(${prelude})()` });

  /** Runs a function in the page. */
  async function evaluate(work, ...values) {
    const expression = `(${work})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await ask('Runtime.evaluate', {
      expression,
      returnByValue: true,
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  }
  const until = (work, ...values) => waitFor(`${work} of ${values}`, () => evaluate(work, ...values));
  const mouse = (type, [x, y], more) => ask('Input.dispatchMouseEvent', { type, x, y, ...more });
  const left = { button: 'left', clickCount: 1 };

  /** Scrolls to an element, and gives the place in the window that is at some shares of its width and height. */
  const placeIn = (selector, across = 0.5, down = 0.5) =>
    evaluate(
      (selector, across, down) => {
        const element = document.querySelector(selector);
        element.scrollIntoView({ block: 'nearest' });
        const { x, y, width, height } = element.getBoundingClientRect();
        return [x + across * width, y + down * height];
      },
      selector,
      across,
      down,
    );

  async function drag(from, to) {
    await mouse('mouseMoved', from);
    await mouse('mousePressed', from, left);
    if (to !== from) await mouse('mouseMoved', to, { button: 'left', buttons: 1 });
    await mouse('mouseReleased', to, left);
  }

  /** Presses keys, such as `a`, `Enter` or `Shift+Tab`. */
  async function press(...keys) {
    for (const name of keys) {
      const key = name.replace(/^Shift\+/, '');
      const text = { Enter: '\r' }[key] ?? (key.length === 1 ? key : undefined);
      const event = { key, windowsVirtualKeyCode: KEY_CODES[key], modifiers: key === name ? 0 : SHIFT };
      await ask('Input.dispatchKeyEvent', { type: 'keyDown', text, ...event });
      await ask('Input.dispatchKeyEvent', { type: 'keyUp', ...event });
    }
  }

  /** A PNG of the window, or of an element. */
  async function screenshot(selector) {
    const boxOf = (own) => {
      const { x, y, width, height } = document.querySelector(own).getBoundingClientRect();
      return { x: x + scrollX, y: y + scrollY, width, height, scale: 1 };
    };
    const part = selector && { clip: await evaluate(boxOf, selector), captureBeyondViewport: true };
    return Buffer.from((await ask('Page.captureScreenshot', { ...part })).data, 'base64');
  }

  await ask('Page.navigate', { url: url + fragment });
  await until(() => document.URL !== 'about:blank' && document.readyState === 'complete');
  return {
    requests,
    errors,
    ask,
    close,
    evaluate,
    until,
    placeIn,
    drag,
    press,
    screenshot,
    hover: (place) => mouse('mouseMoved', place),
    async click(target) {
      const place = typeof target === 'string' ? await placeIn(target) : target;
      await drag(place, place);
    },
    /** Waits until the explorer has drawn a vector. */
    shows: (key) => until((own) => document.querySelector('#time-plot')?.dataset.vector === own, key),
  };
}
