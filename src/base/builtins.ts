import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';

/** One of Node's own modules, at once. An `import()` would wait for the event loop to turn. */
export const loadBuiltin: (name: `node:${string}`) => unknown = createRequire(process.execPath);

/** `node:fs`, for code that is loaded at every start. Importing it would load Node's streams too, which takes milliseconds. */
export const fs = loadBuiltin('node:fs') as typeof NodeFs;
