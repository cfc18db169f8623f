import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The built command: `npm test` builds it first. */
export const BIN = fileURLToPath(new URL('../../dist/bin/fmu-frames.js', import.meta.url));

export function fmuFrames(args, options = {}) {
  return spawnSync(process.execPath, [BIN, ...args], { encoding: 'utf8', ...options });
}

/** Runs a line of bash in which `fmu` is the command, and `$1`... are `args`. */
export function inShell(line, ...args) {
  const env = { ...process.env, FMU_NODE: process.execPath, FMU_BIN: BIN };
  return spawnSync('bash', ['-c', `fmu() { "$FMU_NODE" "$FMU_BIN" "$@"; }; ${line}`, 'bash', ...args], {
    encoding: 'utf8',
    env,
  });
}
