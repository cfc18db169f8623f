// Times each job in turn with the peer, as whole processes on a warm cache, and checks that the numbers agree.
import { readFileSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { JOBS } from './jobs.mjs';
import {
  BIN,
  HERE,
  installPeer,
  makeData,
  measure,
  median,
  megabytes,
  printHeader,
  printRow,
  run,
  seconds,
  WORK,
} from './setup.mjs';

const USAGE = `usage: npm run bench -- [${Object.keys(JOBS).join('|')}]... [--runs 3] [--no-peer] [--no-check]`;
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, 'no-peer': { type: 'boolean' }, 'no-check': { type: 'boolean' } },
});
const names = positionals.length ? positionals : Object.keys(JOBS);
if (names.some((name) => !(name in JOBS)) || !(Number(flags.runs) >= 1)) {
  console.error(USAGE);
  process.exit(2);
}

const peerPython = flags['no-peer'] ? undefined : installPeer();
const folders = Object.fromEntries(names.map((name) => [name, makeData(JOBS[name].data)]));
const [csv, result, probed] = ['result.csv', 'result.arrow', 'probe.json'].map((name) => join(WORK, name));
const checks = [];

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}, median of ${flags.runs} paired runs\n`,
);
printHeader([
  'job',
  'ours',
  'peer',
  'ratio',
  'our peak',
  "peer's peak",
  'bytes read',
  'reading alone',
  'longest stall',
]);
for (const name of names) {
  const { command, alone } = JOBS[name];
  const python = alone ? undefined : peerPython;
  const glob = join(folders[name], 'realization-*/iter-0');
  const ours = command ? [BIN, ...command(glob, csv)] : [join(HERE, 'ours.mjs'), name, glob];
  const peer = [join(HERE, 'peer.py'), name, glob, ...(command ? [csv] : [])];

  // The first run warms the cache. The probe's has the cost of its own bookkeeping, so it is not timed either.
  run(process.execPath, ours);
  run(process.execPath, ['--import', join(HERE, 'probe.mjs'), ...ours], {
    env: { ...process.env, BENCH_PROBE: probed, BENCH_DATA: folders[name] },
  });
  const probe = JSON.parse(readFileSync(probed, 'utf8'));
  if (python && !flags['no-check'] && !command && name !== 'esmry') {
    run(process.execPath, [...ours, result]);
    checks.push(run(python, [...peer, result]).trim());
  }
  const pairs = Array.from({ length: Number(flags.runs) }, () => {
    const timed = (line) => (rmSync(csv, { force: true }), measure(line));
    return [timed([process.execPath, ...ours]), python && timed([python, ...peer])];
  });
  const middle = (pick) => median(pairs.map(pick));
  const ofPeer = (format, pick) => (python ? format(middle(pick)) : '');
  printRow([
    name,
    seconds(middle(([own]) => own.seconds)),
    ofPeer(seconds, ([, other]) => other.seconds),
    ofPeer(
      (ratio) => `${ratio.toFixed(1)}×`,
      ([own, other]) => other.seconds / own.seconds,
    ),
    megabytes(middle(([own]) => own.bytes)),
    ofPeer(megabytes, ([, other]) => other.bytes),
    megabytes(probe.bytes),
    seconds(probe.readSeconds),
    `${Math.round(probe.stall)} ms`,
  ]);
}
for (const path of [csv, result, probed]) rmSync(path, { force: true });
console.log(['', ...checks].join('\n'));
