import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const DATA = fileURLToPath(new URL('../data', import.meta.url));
export const TERN = join(DATA, 'tern');

/** Writes `files` (relative path to contents) under `root`. */
export function writeFiles(root, files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
}

/** A folder that holds `files` and is removed when the test ends. */
export function tempFolder(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'fmu-frames-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}
