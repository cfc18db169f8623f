// Runs the examples in the README, the guide and the recipes against the built package, and follows the docs' links.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { inShell } from './support/command.js';
import { tempFolder, writeFiles } from './support/folders.js';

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

/** Makes `console.log` write a frame whole, as CSV, to the file that `answer` names. */
const RECORDER = `
import { appendFileSync } from 'node:fs';
let answer;
console.log = (frame) => appendFileSync(answer, frame.toCsv());
`;

/** The files that examples have left in a clone, with their text. */
function filesLeftIn(folder) {
  const names = readdirSync(folder).filter((name) => !['node_modules', 'test', 'examples.mjs'].includes(name));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8').trimEnd()]));
}

test('each recipe gives the same answer as a command and as a script', { timeout: 120_000 }, () => {
  const page = 'docs/recipes.md';
  const [opening, ...scripts] = blocks(page, 'js');
  const commands = blocks(page, 'sh');
  expect([commands.length, scripts.length]).toEqual([10, 10]);

  const steps = scripts.map((script, n) => `answer = 'printed-${n}.csv';\n${script}`);
  const byScript = clone({ 'examples.mjs': [RECORDER, opening, ...steps].join('\n') });
  const result = spawnSync(process.execPath, ['examples.mjs'], { cwd: byScript, encoding: 'utf8' });
  expect(result.status, result.stderr).toBe(0);

  const byCommand = clone();
  for (const [n, command] of commands.entries()) {
    const { status, stdout, stderr } = inShell(`cd "$1" && ${command.replace(/^fmu-frames/, 'fmu')}`, byCommand);
    expect(status, stderr).toBe(0);
    if (stdout) writeFiles(byCommand, { [`printed-${n}.csv`]: stdout });
  }
  const answers = filesLeftIn(byCommand);
  expect(Object.keys(answers)).toHaveLength(commands.length);
  expect(filesLeftIn(byScript)).toEqual(answers);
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
