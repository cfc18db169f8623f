#!/usr/bin/env node
import { main } from './program.js';

// A failed write is reported to its own callback. Without a listener it would also end the process with a stack trace.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
  // After a signal, a write that waits for a full pipe must not keep the process alive.
  if (code > 128) process.exit();
});
