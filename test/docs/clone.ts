// Runs examples as a reader would: in the root of a clone that has been built.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { inShell } from '../support/command.js';
import { tempFolder } from '../support/folders.js';
import { ROOT } from './pages.js';

/** What a clone has before an example runs. */
export const CLONE_NAMES = ['node_modules', 'test', 'examples', 'examples.mjs'];

/**
 * A folder that looks like the root of a clone, for some examples to write files in. If they write in runpaths, it has
 * its own copy of the data.
 */
export function makeClone(examples = []) {
  // An example must not touch what a developer has at a path such as /scratch/case.
  expect(examples.filter((text) => /[\s'"`]\/(?:\w+\/)+\w/.test(text))).toEqual([]);
  const folder = tempFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/fmu-frames'));
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
  if (examples.some((text) => /\bconvert\b/.test(text))) {
    cpSync(join(ROOT, 'test/data'), join(folder, 'test/data'), { recursive: true, preserveTimestamps: true });
  } else {
    symlinkSync(join(ROOT, 'test'), join(folder, 'test'));
  }
  return folder;
}

/** Runs a script that must succeed, and gives what it printed. */
export function runScript(script, folder) {
  writeFileSync(join(folder, 'examples.mjs'), script);
  const { status, stdout, stderr } = spawnSync(process.execPath, ['examples.mjs'], { cwd: folder, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** The start of a line that runs the package's command. */
export const COMMAND = /^(?:npx )?fmu-frames /;

/** Runs a line of shell that starts with the command and must succeed, and gives what it printed. */
export function runCommand(line, folder) {
  const { status, stdout, stderr } = inShell(`set -o pipefail; cd "$1" && ${line.replace(COMMAND, 'fmu ')}`, folder);
  expect(status, `${line}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}
