// Headless Chromium, driven through the DevTools protocol over a pipe.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { pathToFileURL } from 'node:url';

export function launch(profile) {
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--disable-dev-shm-usage',
    '--disable-background-networking',
  ];
  const child = spawn('chromium', [...flags, '--remote-debugging-pipe', `--user-data-dir=${profile}`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const messages = new EventEmitter();
  const died = (code) => {
    throw new Error(`Chromium ended early, with ${code}`);
  };
  child.on('exit', died);
  let [pending, sent] = ['', 0];
  child.stdio[4].setEncoding('utf8').on('data', (chunk) => {
    const texts = (pending + chunk).split('\0');
    pending = texts.pop();
    for (const message of texts.map((text) => JSON.parse(text))) {
      messages.emit(message.id ?? `${message.sessionId} ${message.method}`, message);
    }
  });
  async function send(method, params, sessionId) {
    child.stdio[3].write(`${JSON.stringify({ id: ++sent, method, params, sessionId })}\0`);
    const [{ result, error }] = await once(messages, sent);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  return {
    /** Opens a file with its content security policy off, so that what the page itself asks for is seen. */
    async open(path) {
      const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
      const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
      const ask = (method, params) => send(method, params, sessionId);
      const url = pathToFileURL(path).href;
      const requests = [];
      messages.on(`${sessionId} Network.requestWillBeSent`, ({ params: { request } }) => {
        if (request.url !== url && !request.url.startsWith('data:')) requests.push(request.url);
      });
      await ask('Network.enable');
      await ask('Page.enable');
      await ask('Page.setBypassCSP', { enabled: true });
      await ask('Emulation.setDeviceMetricsOverride', {
        width: 1280,
        height: 900,
        deviceScaleFactor: 1,
        mobile: false,
      });
      async function evaluate(work, ...values) {
        const expression = `(${work})(...${JSON.stringify(values)})`;
        const { result, exceptionDetails } = await ask('Runtime.evaluate', { expression, returnByValue: true });
        if (exceptionDetails) throw new Error(result.description);
        return result.value;
      }
      await ask('Page.navigate', { url });
      while (
        !(await evaluate(
          () => globalThis.document.URL !== 'about:blank' && globalThis.document.readyState === 'complete',
        ))
      ) {
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
      return { requests, evaluate };
    },
    async close() {
      child.off('exit', died).kill();
      await once(child, 'exit');
    },
  };
}
