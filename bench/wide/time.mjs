// Prints the CPU seconds, of all threads, that one entry takes on each of its inputs. Usage: time.mjs call|command|operation NAME
import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setLogger, setNoteLogger } from 'fmu-frames';
import { BIN, measure, WORK } from '../setup.mjs';
import { CALLS } from './calls.mjs';
import { COMMANDS } from './commands.mjs';
import { folderOf, SCALES, SHAPES } from './data.mjs';
import { OPERATIONS } from './operations.mjs';

/** Hands `work` an input, and removes what it has written. */
async function withInput(name, size, work) {
  const [folder, outputs] = [folderOf(name), mkdtempSync(join(WORK, 'out-'))];
  try {
    return await work({ folder, size, at: (file) => join(folder, file), out: (file) => join(outputs, file) });
  } finally {
    rmSync(outputs, { recursive: true });
    for (const run of readdirSync(folder).filter((file) => file.startsWith('realization-'))) {
      rmSync(join(folder, run, 'iter-0/converted'), { recursive: true, force: true });
    }
  }
}

async function timeCall({ before, run, rows }, input) {
  const subject = await before?.(input);
  const start = process.cpuUsage();
  const result = await run(subject, input);
  const { user, system } = process.cpuUsage(start);
  if (rows) assert.equal(result.numRows ?? result.length, rows);
  return (user + system) / 1e6;
}

/** For each shape, the times at the last two of `scales`. */
async function onEachShape(scales, work) {
  const times = {};
  for (const [shape, sizeAt] of Object.entries(SHAPES)) {
    const all = [];
    for (const scale of scales) all.push(await withInput(`${shape}-${scale}`, sizeAt(scale), work));
    times[shape] = all.slice(-2);
  }
  return times;
}

const TIMERS = {
  call: (name) =>
    onEachShape(SCALES, (input) => {
      // The garbage of the run before is not this one's.
      globalThis.gc();
      return timeCall(CALLS[name], input);
    }),
  command: (name) =>
    onEachShape(SCALES.slice(1), (input) => measure([process.execPath, BIN, name, ...COMMANDS[name](input), '-Q']).cpu),
  operation: (name) => withInput(OPERATIONS[name].data, undefined, (input) => timeCall(OPERATIONS[name], input)),
};

setLogger(null);
setNoteLogger(null);
const [kind, name] = process.argv.slice(2);
console.log(JSON.stringify(await TIMERS[kind](name)));
