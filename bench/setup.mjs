// What the benchmarks share: the work folder, the data, the peer's venv, and measuring a whole process.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HERE = dirname(fileURLToPath(import.meta.url));
export const WORK = resolve(process.env.FMU_FRAMES_BENCH ?? join(HERE, '.work'));
export const BIN = join(HERE, '../dist/bin/fmu-frames.js');

// With this set, every Node process parses all the certificates before it starts. No job uses the network.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export function run(program, args, options = {}) {
  return execFileSync(program, args, { stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8', ...options });
}

/** Makes a folder in WORK, unless it was already made, whole, from the same recipe. */
export function once(name, recipe, make) {
  const [folder, stamp] = [join(WORK, name), join(WORK, `${name}.done`)];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === recipe) return folder;
  console.error(`Making ${folder}`);
  rmSync(stamp, { force: true });
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(WORK, { recursive: true });
  make(folder);
  writeFileSync(stamp, recipe);
  return folder;
}

export function makeData(kind, ...sizes) {
  const maker = join(HERE, 'make-data.mjs');
  return once([kind, ...sizes].join('-'), readFileSync(maker, 'utf8'), (folder) =>
    run(process.execPath, [maker, kind, folder, ...sizes.map(String)]),
  );
}

export function installPeer() {
  const requirements = join(HERE, 'requirements.txt');
  const venv = once('venv', readFileSync(requirements, 'utf8'), (folder) => {
    run(process.env.PYTHON ?? 'python3', ['-m', 'venv', folder]);
    run(join(folder, 'bin/pip'), ['install', '--quiet', '-r', requirements]);
  });
  return join(venv, 'bin/python');
}

/** The wall time and the peak resident memory of a whole process. */
export function measure(command) {
  return JSON.parse(run(process.env.PYTHON ?? 'python3', [join(HERE, 'measure.py'), ...command], { env }));
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const seconds = (value) => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const megabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;
export const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHeader(names) {
  printRow(names);
  printRow(names.map(() => '---'));
}
