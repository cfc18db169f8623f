// Runs the examples in the README and the guide against the built package, and follows the docs' links.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { inShell } from './support/command.js';
import { tempFolder } from './support/folders.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocks = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm')), (match) => match[1]);

/** A folder that looks like the root of a clone, so that the examples can write files. */
function clone(files) {
  const folder = tempFolder(files);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/fmu-frames'));
  symlinkSync(join(ROOT, 'test'), join(folder, 'test'));
  return folder;
}

test.each(['README.md', 'docs/guide.md'])('the examples in %s run', (page) => {
  const examples = blocks(page, 'js');
  expect(examples.length).toBeGreaterThan(0);
  const result = spawnSync(process.execPath, ['examples.mjs'], {
    cwd: clone({ 'examples.mjs': examples.join('\n') }),
    encoding: 'utf8',
  });
  expect(result.status, result.stderr).toBe(0);
  expect(result.stdout).toContain('FOPT');
});

test("the README's command prints what the README shows", () => {
  const [command, ...shown] = blocks('README.md', 'console')[0].trimEnd().split('\n');
  const result = inShell(`cd "$1" && ${command.replace('$ npx fmu-frames', 'fmu')} -F table 2>&1`, ROOT);
  const printed = result.stdout.replaceAll(ROOT, '…/').split('\n');
  for (const line of shown.filter((one) => one !== '…'))
    expect(printed).toContainEqual(expect.stringContaining(line.replace(/…$/, '')));
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const targets = Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]+)/g), (match) => match[1]);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
