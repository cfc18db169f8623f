import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { findCodes } from './find-codes.js';
import { read, ROOT, SOURCES } from './pages.js';

const [, TABLES] = read('docs/codes.md').split('\n## Codes\n');
const ROWS = Array.from(TABLES.matchAll(/^\| `([^`]+)` +\|([^|]*)\|$/gm), (match) =>
  match.slice(1).map((cell) => cell.trim()),
);

test('docs/codes.md has every code of the source, and no other', () => {
  const found = findCodes(SOURCES.map((path) => join(ROOT, path)));
  const computed = found.filter(({ code }) => code === undefined).map(({ node }) => node.parent.getText());
  const used = [...new Set(found.flatMap(({ code }) => code ?? []))];
  const listed = ROWS.map(([code]) => code);
  expect({
    computed,
    unlisted: used.filter((code) => !listed.includes(code)),
    unused: listed.filter((code) => !used.includes(code)),
  }).toEqual({ computed: [], unlisted: [], unused: [] });
});

test('each code stands once, with its meaning', () => {
  expect(new Set(ROWS.map(([code]) => code)).size).toBe(ROWS.length);
  expect(ROWS.filter((cells) => cells.includes(''))).toEqual([]);
});

test('codes are found behind helpers, and other words are not taken for them', () => {
  const source = `
    declare function warn(code: string, message: string): void;
    declare const isCut: boolean, why: 'one-reason' | 'another-reason', name: string;
    const complain = (place: string, code: string, advice = 'no-code') => warn(code, place + advice);
    complain('no-code', isCut ? 'cut' : 'not-cut');
    warn(why, 'no-code');
    warn(\`bad-\${name}\`, 'no-code');
    const doubt = { code: 'in-object', kind: 'no-code' };
    const faults: [code: string, message: string][] = [['in-tuple', 'It is wrong.']];`;
  const found = findCodes([join(tempFolder({ 'source.ts': source }), 'source.ts')]);
  const codes = ['cut', 'not-cut', 'one-reason', 'another-reason', undefined, 'in-object', 'in-tuple'];
  expect(found.map(({ code }) => code)).toEqual(codes);
});
