import { stat } from 'node:fs';
import { expect, test } from 'vitest';
import { Call } from '../../src/base/call.js';

test.each([
  ['a timer', (then) => setTimeout(then)],
  ['a reply from the disk', (then) => stat('.', then)],
  ['an immediate', (then) => setImmediate(then)],
])('a pause in work that began with %s lets a timer fire that is due', async (_, begin) => {
  await new Promise((resolve) => begin(resolve));
  let hasFired = false;
  setTimeout(() => (hasFired = true));
  const due = performance.now() + 30;
  while (performance.now() < due);
  await new Call('test').pace();
  expect(hasFired).toBe(true);
});
