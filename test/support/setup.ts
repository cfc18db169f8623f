import fc from 'fast-check';
import { inject } from 'vitest';
import { setLogger } from '../../src/base/diagnostics.js';

// The builds define this name. Threads cannot run TypeScript, so here it is the script that build-worker.ts has made.
Object.assign(globalThis, { WORKER_SCRIPT: inject('workerScript') });

fc.configureGlobal({ seed: 20200101 });
setLogger(null);
