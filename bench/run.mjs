// Times each job as a whole process on each disk, beside the peer, a script and plain reading.
// It checks that the numbers agree.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { DISKS } from './disks.mjs';
import { JOBS } from './jobs.mjs';
import { rivalOf } from './rivals.mjs';
import {
  BIN,
  globIn,
  HERE,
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

const USAGE = `usage: npm run bench -- [${Object.keys(JOBS).join('|')}]... [options]
  --disks local,network  of ${Object.keys(DISKS).join(', ')}
  --runs 5               of ours and of the script
  --peer-runs 1          of the peer and of each rival; 0, or --no-peer, leaves them out
  --wide                 summaries of 10 realizations x 50,000 vectors, not 100 x 5,000
  --rivals               also the further rivals
  --no-script            leaves out the expert's script
  --no-floor             leaves out plain reading
  --no-check             does not compare our numbers with the peer's`;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    disks: { type: 'string', default: 'local,network' },
    runs: { type: 'string', default: '5' },
    'peer-runs': { type: 'string', default: '1' },
    ...Object.fromEntries(
      ['wide', 'rivals', 'no-peer', 'no-script', 'no-floor', 'no-check', 'help'].map((name) => [
        name,
        { type: 'boolean' },
      ]),
    ),
  },
});
const names = positionals.length ? positionals : Object.keys(JOBS).filter((name) => !JOBS[name].extra);
const disks = flags.disks.split(',');
const runs = Number(flags.runs);
const peerRuns = flags['no-peer'] ? 0 : Number(flags['peer-runs']);
const isKnown = names.every((name) => name in JOBS) && disks.every((disk) => disk in DISKS);
if (flags.help || !isKnown || !(runs >= 1 && peerRuns >= 0)) {
  console.error(USAGE);
  process.exit(2);
}

const sizesOf = ({ data }) => (flags.wide && ['summary', 'restart', 'converted'].includes(data) ? [10, 50_000] : []);
const folders = Object.fromEntries(names.map((name) => [name, makeData(JOBS[name].data, ...sizesOf(JOBS[name]))]));
const scratch = mkdtempSync(join(WORK, 'run-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const outputOf = (job) => join(scratch, `output.${job.output ?? 'csv'}`);
const peerOf = ({ peer = 'fmu-ensemble' }) => (peerRuns ? peer : null);
const rival = (who, name) => rivalOf(who, name, JOBS[name], sizesOf(JOBS[name]));

function ours(name) {
  const { command } = JOBS[name];
  const line = (folder, output) => [
    process.execPath,
    ...(command ? [BIN, ...command(globIn(folder), output)] : [join(HERE, 'ours.mjs'), name, globIn(folder)]),
  ];
  return { line };
}

function timeOnce(name, disk, { line, env, data = folders[name] }) {
  const output = outputOf(JOBS[name]);
  rmSync(output, { force: true });
  return DISKS[disk](data, (folder) => measure(line(folder, output), env));
}

const middle = (results, field = 'seconds') => median(results.map((result) => result[field]));
const ratio = (theirs, own) => `${(middle(theirs) / middle(own)).toFixed(1)}×`;

/** Times our job and the others in turn, so that a change in the machine's load falls on all. */
function timeInTurn(name, disk, others) {
  const times = new Map(['ours', ...others].map((who) => [who, []]));
  for (let round = 0; round < Math.max(runs, peerRuns); round++) {
    if (round < runs) times.get('ours').push(timeOnce(name, disk, ours(name)));
    for (const who of others) {
      const count = { script: runs, 'whole files': Math.min(runs, 3) }[who] ?? Math.max(1, peerRuns);
      if (round < count) times.get(who).push(timeOnce(name, disk, rival(who, name)));
    }
  }
  return times;
}

/** Prints a job's row, and returns the rows of its further rivals. */
function benchmark(name, disk) {
  const job = JOBS[name];
  const peer = peerOf(job);
  const floor = job.files && !flags['no-floor'] ? 'whole files' : null;
  const further = flags.rivals ? (job.rivals ?? []) : [];
  const script = job.script && !flags['no-script'] ? 'script' : null;
  if (disk === 'local') timeOnce(name, disk, ours(name)); // warms the cache
  const times = timeInTurn(name, disk, [peer, script, floor, ...further].filter(Boolean));
  const [own, theirs] = [times.get('ours'), times.get(peer)];
  const { served } = own[0];
  printRow([
    name,
    disk,
    seconds(middle(own)),
    theirs ? seconds(middle(theirs)) : '',
    theirs ? ratio(theirs, own) : '',
    script ? seconds(middle(times.get(script))) : '',
    script ? ratio(times.get(script), own) : '',
    floor ? seconds(middle(times.get(floor))) : '',
    seconds(middle(own, 'cpu')),
    megabytes(middle(own, 'bytes')),
    theirs ? megabytes(middle(theirs, 'bytes')) : '',
    served ? `${served.requests.toLocaleString('en')}, ${megabytes(served.bytes)}` : '',
  ]);
  return further.map((who) => [name, disk, who, seconds(middle(times.get(who))), ratio(times.get(who), own)]);
}

function check(name) {
  const result = join(scratch, 'result.arrow');
  const [node, ...own] = ours(name).line(folders[name]);
  run(node, [...own, result]);
  const [python, ...theirs] = rival(peerOf(JOBS[name]), name).line(folders[name]);
  return run(python, [...theirs, '--check', result]).trim();
}

const machine = `${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`;
console.log(`${machine}; medians of ${runs} runs of ours and ${peerRuns} of the peer\n`);
printHeader([
  'job',
  'disk',
  'ours',
  'peer',
  'ratio',
  'script',
  'ratio',
  'plain read',
  'our CPU',
  'our peak',
  "peer's peak",
  'requests',
]);
const furtherRows = disks.flatMap((disk) => names.flatMap((name) => benchmark(name, disk)));
if (furtherRows.length) {
  console.log();
  printHeader(['job', 'disk', 'rival', 'its time', 'ratio']);
  furtherRows.forEach(printRow);
}
console.log();
for (const name of flags['no-check'] ? [] : names) {
  if (peerOf(JOBS[name]) && JOBS[name].check !== false && JOBS[name].run) console.log(check(name));
}
