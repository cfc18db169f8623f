// Headless Chromium, driven through the DevTools protocol over a pipe.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { openPage } from './page.mjs';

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
    /** Opens a file in a new tab. See `openPage` for the options. */
    async open(path, options) {
      const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
      const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
      const tab = {
        ask: (method, params) => send(method, params, sessionId),
        on: (method, listener) => messages.on(`${sessionId} ${method}`, ({ params }) => listener(params)),
        close: () => send('Target.closeTarget', { targetId }),
      };
      return openPage(tab, path, options);
    },
    saveDownloadsIn: (downloadPath) => send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath }),
    allowClipboard: () =>
      send('Browser.grantPermissions', { permissions: ['clipboardReadWrite', 'clipboardSanitizedWrite'] }),
    async close() {
      child.off('exit', died).kill();
      await once(child, 'exit');
    },
  };
}
