// Preloaded with --import, in a run that is not timed. At exit it writes the longest stall of the event loop, in
// milliseconds, to the file that BENCH_PROBE names.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

let last;
let stall = 0;

function tick() {
  if (last === undefined) return;
  const now = performance.now();
  stall = Math.max(stall, now - last);
  last = now;
}

// Loading the modules is not a call, so the clock starts at the first look at the data.
const { readdirSync } = fs;
fs.readdirSync = (...args) => {
  last ??= performance.now();
  return readdirSync(...args);
};
syncBuiltinESMExports();
setInterval(tick, 1).unref();

process.on('exit', () => {
  tick();
  fs.writeFileSync(process.env.BENCH_PROBE, String(stall));
});
