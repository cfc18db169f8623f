import { expect, test } from 'vitest';
import * as eclipse from '../../src/eclipse.js';
import * as main from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { prepare, TARGETS } from './targets.mjs';

test.each(Object.keys(TARGETS))('damaged %s files give a result or a typed error', async (name) => {
  const attempt = prepare(name, { ...main, ...eclipse }, tempFolder());
  const outcomes = [];
  for (let seed = 0; seed < 150; seed++) outcomes.push(await attempt(seed));
  // Each kind of file is still read after some of the damage, so the calls do reach the parser.
  expect(outcomes).toContain(true);
});
