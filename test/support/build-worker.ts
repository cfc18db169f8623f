// Bundles the script of the worker threads from src, once for all the tests.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'tsdown';
import type { TestProject } from 'vitest/node';
import configs from '../../tsdown.config.js';

declare module 'vitest' {
  interface ProvidedContext {
    workerScript: string;
  }
}

export default async function setup(project: TestProject): Promise<() => void> {
  // From there the script finds the packages that it imports.
  const cache = fileURLToPath(new URL('../../node_modules/.cache', import.meta.url));
  mkdirSync(cache, { recursive: true });
  const outDir = mkdtempSync(join(cache, 'worker-'));
  await build({ ...configs.find(({ name }) => name === 'worker'), config: false, outDir, logLevel: 'error' });
  project.provide('workerScript', pathToFileURL(join(outDir, 'main.cjs')).href);
  return () => rmSync(outDir, { recursive: true, force: true });
}
