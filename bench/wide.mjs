// The CPU time of every public call and command, on a long and on a wide input, at a size and at four times that size.
// Usage: npm run bench:wide [-- NAME...]
// A NAME is a group (operations, calls, commands) or an entry, such as getSmry, Frame.read, smry or agg-wide.
// The peers run in the venv of interop/setup.sh. The exit code is 1 if something grows faster than its data.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HERE, INTEROP, printHeader, printRow, run } from './setup.mjs';
import { CALLS, TRIVIAL } from './wide/calls.mjs';
import { COMMANDS } from './wide/commands.mjs';
import { folderOf, SCALES, SHAPES } from './wide/data.mjs';
import { OPERATIONS } from './wide/operations.mjs';

/** Four times the data takes 4 times as long if the work is linear, and 16 times if it is quadratic. */
const MOST_GROWTH = 8;
/** The growth of a shorter time, in seconds, is noise. */
const SHORTEST = 0.15;
const PEER_PYTHON = join(INTEROP, 'venv/bin/python');

const callOf = (entry) => entry.split(',')[0];

/** The calls and commands of test/api.txt that have no entry. What all kinds of results have is named without a class. */
async function findUntimed() {
  const timed = new Set([...Object.keys(CALLS).map(callOf), ...TRIVIAL]);
  const untimed = new Set();
  for (const line of readFileSync(join(HERE, '../test/api.txt'), 'utf8').trim().split('\n')) {
    const [module, name, ...members] = line.split(' ');
    if (module === 'command') {
      if (!COMMANDS[name]) untimed.add(`the command ${name}`);
    } else if ((await import(module))[name] && !name.endsWith('Error')) {
      const owner = members.includes('getSmry') ? '' : `${name}.`;
      const nameOf = (member) =>
        member.startsWith('static:') ? member.replace('static:', `${name}.`) : owner + member;
      for (const call of members.length ? members.map(nameOf) : [name]) if (!timed.has(call)) untimed.add(call);
    }
  }
  return [...untimed];
}

const timeOurs = (kind, name) =>
  JSON.parse(run(process.execPath, ['--expose-gc', join(HERE, 'wide/time.mjs'), kind, name]));

function timePeers(kind, data, names) {
  if (!existsSync(PEER_PYTHON) || kind === 'command') return new Map();
  return new Map(
    Object.entries(JSON.parse(run(PEER_PYTHON, [join(HERE, 'wide/peers.py'), kind, folderOf(data), ...names]))),
  );
}

const milliseconds = (seconds) => Math.round(1000 * seconds).toLocaleString('en');
const besidePeer = (ours, peer) => (peer ? [milliseconds(peer), (ours / peer).toFixed(1)] : ['', '']);

function printOperations(names) {
  printHeader(['operation', 'what', 'ours, ms', 'peer, ms', 'ours / peer']);
  for (const name of names) {
    const { about, data } = OPERATIONS[name];
    const ours = timeOurs('operation', name);
    printRow([name, about, milliseconds(ours), ...besidePeer(ours, timePeers('operation', data, [name]).get(name))]);
  }
}

const growsTooFast = ([small, large]) => large > SHORTEST && large > MOST_GROWTH * small;

function printGrowth(kind, names) {
  const shapes = Object.keys(SHAPES);
  const peers = shapes.map((shape) => timePeers(kind, `${shape}-${SCALES.at(-1)}`, names));
  printHeader([
    kind,
    ...shapes.flatMap((shape) => [`${shape}, ms`, '4 times, ms', 'growth', 'peer, ms', 'ours / peer']),
  ]);
  for (const name of names) {
    let times = timeOurs(kind, name);
    // One collection of garbage can look like growth, so it must show twice.
    if (Object.values(times).some(growsTooFast)) times = timeOurs(kind, name);
    const cells = shapes.flatMap((shape, n) => {
      const [small, large] = times[shape];
      const growth = (large / small).toFixed(1);
      if (growsTooFast(times[shape])) tooFast.push(`${name} (${shape})`);
      const shown = growsTooFast(times[shape]) ? `**${growth}**` : growth;
      return [milliseconds(small), milliseconds(large), shown, ...besidePeer(large, peers[n].get(name))];
    });
    printRow([name, ...cells]);
  }
}

const GROUPS = {
  operations: { entries: OPERATIONS, print: printOperations },
  calls: { entries: CALLS, print: (names) => printGrowth('call', names) },
  commands: { entries: COMMANDS, print: (names) => printGrowth('command', names) },
};

function fail(message) {
  console.error(message);
  process.exit(1);
}

const untimed = await findUntimed();
if (untimed.length) fail(`Add an entry in bench/wide for ${untimed.join(', ')}.`);

const asked = process.argv.slice(2);
const known = Object.entries(GROUPS).flatMap(([group, { entries }]) => [group, ...Object.keys(entries).map(callOf)]);
const unknown = asked.filter((name) => !known.includes(name));
if (unknown.length) fail(`There is no group or entry ${unknown.join(', ')}.`);
if (!existsSync(PEER_PYTHON)) console.error('The peers are left out. interop/setup.sh installs them.');

const tooFast = [];
for (const [group, { entries, print }] of Object.entries(GROUPS)) {
  const isAsked = (name) => !asked.length || asked.includes(group) || asked.includes(callOf(name));
  const names = Object.keys(entries).filter(isAsked);
  if (!names.length) continue;
  print(names);
  console.log();
}
if (tooFast.length) fail(`These grow faster than their data: ${tooFast.join('; ')}.`);
