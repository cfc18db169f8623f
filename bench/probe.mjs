// Preloaded with --import, in a run that is not timed. At exit it reports, to the file that BENCH_PROBE names, the
// longest stall of the event loop, the bytes read below BENCH_DATA, and the time it takes just to repeat those reads.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { openSync, readSync, read } = fs;
const visits = [];
const open = new Map();

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  const reads = [];
  open.set(descriptor, reads);
  if (String(path).startsWith(process.env.BENCH_DATA)) visits.push({ path, reads });
  return descriptor;
};
for (const [name, original] of Object.entries({ readSync, read })) {
  fs[name] = (...args) => {
    open.get(args[0])?.push(args[3], args[4]);
    return original(...args);
  };
}
syncBuiltinESMExports();

// Loading the modules is not a call, so the clock starts at the first look at the data.
let last;
let stall = 0;
function tick() {
  const now = performance.now();
  if (last !== undefined) stall = Math.max(stall, now - last);
  if (last !== undefined) last = now;
}
const { readdirSync } = fs;
fs.readdirSync = (...args) => {
  last ??= performance.now();
  return readdirSync(...args);
};
syncBuiltinESMExports();
setInterval(tick, 1).unref();

process.on('exit', () => {
  tick();
  const lengths = visits.flatMap(({ reads }) => reads.filter((_, n) => n % 2 === 0));
  const buffer = Buffer.alloc(
    lengths.reduce((a, b) => Math.max(a, b), 0),
    1,
  );
  const began = performance.now();
  for (const { path, reads } of visits) {
    const descriptor = openSync(path, 'r');
    for (let n = 0; n < reads.length; n += 2) readSync(descriptor, buffer, 0, reads[n], reads[n + 1]);
    fs.closeSync(descriptor);
  }
  const readSeconds = (performance.now() - began) / 1000;
  fs.writeFileSync(
    process.env.BENCH_PROBE,
    JSON.stringify({ stall, bytes: lengths.reduce((a, b) => a + b, 0), readSeconds }),
  );
});
