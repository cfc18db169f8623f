// A newcomer who searches for a name must find one thing.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));
const DECLARATION = /^(?:(?:export )?(?:abstract )?(?:interface|type|class)|export (?:async )?function\*?) (\w+)/gm;

test('no two files declare a type, or export a function, of the same name', () => {
  const files = new Map();
  for (const file of readdirSync(SOURCE, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    for (const [, name] of readFileSync(join(SOURCE, file), 'utf8').matchAll(DECLARATION)) {
      files.set(name, new Set(files.get(name)).add(file));
    }
  }
  expect(files.size).toBeGreaterThan(100);
  expect([...files].filter(([, places]) => places.size > 1)).toEqual([]);
});
