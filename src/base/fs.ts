import type * as NodeFs from 'node:fs';
import { createRequire } from 'node:module';

/** `node:fs`, for code that is loaded at every start. Importing it would load Node's streams too, which takes milliseconds. */
export const fs = createRequire(process.execPath)('node:fs') as typeof NodeFs;
