// Usage: watch.mjs COMMAND...
// Watches ./runs through the library and through `status -w`, while the command runs ERT.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ErtStorage, ScratchEnsemble, setLogger } from '../../../dist/index.js';

const BIN = fileURLToPath(new URL('../../../dist/bin/fmu-frames.js', import.meta.url));
const GATED = 'runs/realization-0/iter-0';
const signal = AbortSignal.timeout(400_000);
const pause = () => setTimeout(50, undefined, { signal });
setLogger(null);

const cli = spawn(process.execPath, [BIN, 'status', 'runs', '-w', '-n', '0.1']);
const cliEnd = once(cli, 'close');
let printed = '';
cli.stdout.on('data', (data) => (printed += data));
await once(cli.stderr, 'data');
const summaryLine = text(cli.stderr);
const opening = ScratchEnsemble.open('run', 'runs/realization-*/iter-0', { wait: true, signal });

const [command, ...args] = process.argv.slice(2);
const ert = spawn(command, args, { stdio: 'inherit' });
process.on('exit', () => [cli, ert].forEach((child) => child.kill()));
const ertEnd = once(ert, 'close').then(([code]) => assert.equal(code, 0, "ERT's exit code"));
const ensemble = await opening;

const events = [];
const whenReady = new Map();
async function watch() {
  for await (const event of ensemble.watch({ interval: 100, signal })) {
    events.push(event);
    if (event.type !== 'ready') continue;
    whenReady.set(
      event.realization,
      (await ensemble.realization(event.realization).getSmry({ strict: true })).toRows(),
    );
  }
}

/** Reads the summary all the while, and opens each gate only when the file has grown and the step has been seen. */
const glimpses = [];
async function passGates() {
  let least = 0;
  for (const gate of [1, 2]) {
    while (!existsSync(`${GATED}/at-gate-${gate}`)) await pause();
    for (let isDone = false; !isDone; await pause()) {
      const frame = await ensemble
        .realization(0)
        .getSmry()
        .catch((error) => assert(!glimpses.length && error.code, error));
      if (frame) glimpses.push(frame);
      const isSeen = events.some(({ realization, step }) => realization === 0 && step === 'GATED_FLOW');
      isDone = frame?.numRows > least && isSeen && printed.includes('realization-0 running GATED_FLOW (3/4)');
    }
    least = glimpses.at(-1).numRows;
    writeFileSync(`${GATED}/open-gate-${gate}`, '');
  }
}

await Promise.all([watch(), passGates(), ertEnd]);

const stored = await (await ErtStorage.open('storage')).experiment().openEnsemble(0);
const outcome = [...stored.getStatus().column('STATE')];
assert.deepEqual(outcome, ['success', 'failure', 'success'], "ERT's own verdict");
outcome.forEach((state, realization) => {
  const own = events.filter((event) => event.realization === realization);
  const ends = own.filter((event) => event.state !== 'waiting' && event.state !== 'running');
  const expected = state === 'success' ? ['state success', 'ready success'] : ['state failure'];
  assert.deepEqual(
    ends.map((event) => `${event.type} ${event.state}`),
    expected,
  );
  assert.equal(own.at(-1), ends.at(-1));
  const progress = own.map((event) => event.progress ?? 0);
  assert.deepEqual(progress, progress.toSorted(), 'progress never goes back');
  assert(printed.includes(`iter-0 realization-${realization} ${state}`), printed);
});
const failure = events.find(({ state }) => state === 'failure');
assert.equal(failure.step, 'FAIL_ON_PURPOSE');
assert.match(failure.reason, /status code 1/);
assert.match(failure.stderr, /fails on purpose/);
assert.deepEqual(await cliEnd, [0, null]);
assert.match(await summaryLine, /3 realizations: 1 failed, 2 succeeded/);

for (const [index, rows] of whenReady) assert.deepEqual(rows, (await ensemble.realization(index).getSmry()).toRows());
const whole = whenReady.get(0);
for (const frame of glimpses) {
  assert(frame.numRows < whole.length, 'the run was caught in its middle');
  assert.deepEqual(frame.toRows(), whole.slice(0, frame.numRows));
  assert(frame.diagnostics.some(({ code }) => code === 'unfinished'));
}
const lengths = [...new Set(glimpses.map(({ numRows }) => numRows))];
assert(lengths.length >= 2);
console.log(`${events.length} events agree with ERT; getSmry gave ${lengths.join(', ')} of ${whole.length} steps`);
