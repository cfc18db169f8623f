// Feeds damaged files to the built package. The only outcomes allowed are a result or a typed error, within the caps.
// Usage: npm run fuzz -- [TARGET...] [--minutes 10] [--seed 0]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { TARGETS } from './targets.mjs';

const CAPS = { heapMegabytes: 512, peakBytes: 1e9, cpuSeconds: 5, waitSeconds: 120 };
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { minutes: { type: 'string', default: '10' }, seed: { type: 'string', default: '0' } },
});

/** Runs a target until it has used its minutes of CPU time. A worker that breaks a cap is replaced. */
async function fuzz(name) {
  const work = mkdtempSync(join(tmpdir(), 'fmu-frames-fuzz-'));
  const tally = { inputs: 0, read: 0, seconds: 0, findings: 0 };
  const kinds = new Set();
  let seed = Number(flags.seed) - 1;
  const report = (fault) => {
    tally.findings++;
    const kind = fault.split('\n').slice(0, 2).join().replace(/\d+/g, '').slice(-200);
    if (!kinds.has(kind)) console.log(`${name}, seed ${seed}: ${fault.slice(0, 1500)}`);
    kinds.add(kind);
  };
  const isDone = () => tally.seconds >= 60 * Number(flags.minutes) || tally.findings >= 200;
  while (!isDone()) {
    const worker = fork(new URL('worker.mjs', import.meta.url), [name, work, seed + 1], {
      execArgv: [`--max-old-space-size=${CAPS.heapMegabytes}`],
    });
    const watchdog = setTimeout(() => (report('it hangs'), worker.kill('SIGKILL')), 1000 * CAPS.waitSeconds);
    worker.on('message', (message) => {
      if (worker.killed) return;
      watchdog.refresh();
      if ('seed' in message) return void (seed = message.seed);
      tally.inputs++;
      tally.read += Number(message.read === true);
      tally.seconds += message.seconds;
      if (message.fault) report(message.fault);
      if (message.seconds > CAPS.cpuSeconds) report(`it took ${message.seconds.toFixed(0)} s`);
      if (message.peak > CAPS.peakBytes) report(`it took ${message.peak} bytes`);
      if (isDone() || message.peak > CAPS.peakBytes) worker.kill('SIGKILL');
    });
    await once(worker, 'exit');
    clearTimeout(watchdog);
    if (!worker.killed) report('the process died');
  }
  rmSync(work, { recursive: true });
  console.log(
    `${name}: ${tally.inputs} inputs in ${(tally.seconds / 60).toFixed(1)} CPU minutes, ${tally.read} still readable, ${tally.findings} findings`,
  );
  if (tally.findings) process.exitCode = 1;
}

for (const name of positionals.length ? positionals : Object.keys(TARGETS)) await fuzz(name);
