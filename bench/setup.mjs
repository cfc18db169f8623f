// What the benchmarks share: the work folder, the data, the peer's venv, and measuring a whole process.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HERE = dirname(fileURLToPath(import.meta.url));
export const WORK = resolve(process.env.FMU_FRAMES_BENCH ?? join(HERE, '.work'));
export const BIN = join(HERE, '../dist/bin/fmu-frames.js');
export const PYTHON = process.env.PYTHON ?? 'python3';
/** Where interop/setup.sh puts its venvs. */
export const INTEROP = process.env.FMU_FRAMES_INTEROP ?? join(homedir(), '.cache/fmu-frames/interop');

export const globIn = (folder) => join(folder, 'realization-*/iter-0');

// With this set, a peer whose venv has no bytecode would compile its libraries at every start.
delete process.env.PYTHONDONTWRITEBYTECODE;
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

/** An ensemble, written by `make-KIND.mjs KIND FOLDER` if there is such a script, and else by make-data.mjs. */
export function makeData(kind, ...sizes) {
  if (kind === 'converted') return makeConverted(...sizes);
  const own = join(HERE, `make-${kind}.mjs`);
  const maker = existsSync(own) ? own : join(HERE, 'make-data.mjs');
  return once([kind, ...sizes].join('-'), readFileSync(maker, 'utf8'), (folder) =>
    run(process.execPath, [maker, kind, folder, ...sizes.map(String)]),
  );
}

/** The summary ensemble with converted Arrow files in place of the simulator's. Delete it when the converter changes. */
export function makeConverted(...sizes) {
  const source = makeData('summary', ...sizes);
  return once(['converted', ...sizes].join('-'), source, (folder) => {
    run(process.execPath, [BIN, 'convert', globIn(source)]);
    for (const realization of readdirSync(source)) {
      const [from, to] = [source, folder].map((root) => join(root, realization, 'iter-0'));
      mkdirSync(to, { recursive: true });
      renameSync(join(from, 'share'), join(to, 'share'));
      writeFileSync(join(to, 'OK'), readFileSync(join(from, 'OK')));
    }
  });
}

export function installPeer() {
  const requirements = join(HERE, 'requirements.txt');
  const venv = once('venv', readFileSync(requirements, 'utf8'), (folder) => {
    run(PYTHON, ['-m', 'venv', folder]);
    run(join(folder, 'bin/pip'), ['install', '--quiet', '-r', requirements]);
  });
  return join(venv, 'bin/python');
}

/** The wall time, the processor time and the peak resident memory of a whole process. */
export function measure(command, variables) {
  return JSON.parse(run(PYTHON, [join(HERE, 'measure.py'), ...command], { env: { ...env, ...variables } }));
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
