// Runs the examples of the manual and of the API reference against the built package.
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { writeFiles } from '../support/folders.js';
import { COMMAND, makeClone, runCommand, runScript } from './clone.js';
import { blocksOf, examplesOf, PAGES, read, RECIPES, ROOT, SOURCES } from './pages.js';

/** What a block may say that it needs. */
const NEEDS = ['ERT', 'Slurm', 'Python', 'Jupyter', 'DuckDB', 'a running case'];
const RUN_HERE = ['js', 'ts', 'sh', 'console'];
/** Blocks that show a file or an output, and are no programs. */
const SHOWN = ['text', 'yaml', 'json'];

/** The pages that have examples in a language, each with those. The recipes have a test of their own. */
function pagesWith(language) {
  const pages = PAGES.filter((page) => page !== RECIPES).map((page) => [page, examplesOf(page, language)]);
  return pages.filter(([, examples]) => examples.length);
}

test.each(PAGES)('each block in %s is run here, shows a file, or says what it needs', (page) => {
  const isKnown = ({ language, needs }) => (needs ? NEEDS.includes(needs) : [...RUN_HERE, ...SHOWN].includes(language));
  expect(blocksOf(page).filter((block) => !isKnown(block))).toEqual([]);
});

test.each(pagesWith('js'))('the JavaScript in %s runs', (_, examples) => {
  const printed = runScript(examples.join('\n'), makeClone(examples));
  expect(printed).not.toMatch(/\bundefined\b|Promise \{|\[object /);
});

test('the TypeScript passes a strict check against the declarations, and runs', () => {
  const folder = makeClone();
  const scripts = pagesWith('ts').map(([page, examples]) => [`${page}.mts`, examples.join('\n')]);
  expect(scripts).not.toEqual([]);
  writeFiles(folder, Object.fromEntries(scripts));
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2023.d.ts'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
    types: ['node'],
  };
  const paths = scripts.map(([name]) => join(folder, name));
  const faults = ts.getPreEmitDiagnostics(ts.createProgram(paths, options));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
  for (const [, script] of scripts)
    runScript(ts.transpile(script, { ...options, module: ts.ModuleKind.ES2022 }), folder);
});

/** The lines of shell that run fmu-frames. The others, such as `npm ci`, install or build something. */
function commandsIn(examples) {
  const lines = examples.join('').replaceAll('\\\n', '').split('\n');
  return lines.filter((line) => COMMAND.test(line));
}

const commandsByPage = pagesWith('sh').map(([page, examples]) => [page, commandsIn(examples)]);

test.each(commandsByPage.filter(([, commands]) => commands.length))('the commands in %s run', (_, commands) => {
  const folder = makeClone(commands);
  for (const command of commands) runCommand(command, folder);
});

test.each(pagesWith('console'))('the commands in %s print what it shows', (_, examples) => {
  const folder = makeClone(examples);
  for (const example of examples) {
    const [prompt, ...shown] = example.trimEnd().split('\n');
    const printed = runCommand(`${prompt.replace('$ ', '')} -F table 2>&1`, folder).split('\n');
    for (const line of shown) {
      // An ellipsis stands for any text.
      const parts = line.split('…').map((part) => part.replace(/[^\w\s]/g, '\\$&'));
      expect(printed).toContainEqual(expect.stringMatching(`^${parts.join('.*')}$`));
    }
  }
});

test.each(pagesWith('yaml'))('the observations in %s are read without a diagnostic', (_, examples) => {
  const folder = makeClone();
  writeFiles(folder, { 'observations.yml': examples.join('') });
  const script = `import { Observations } from 'fmu-frames';
    console.log((await Observations.load('observations.yml', { strict: true })).size);`;
  expect(Number(runScript(script, folder))).toBe(examples.join('').match(/\berror:/g).length);
});

/** What every `@example` may take for granted: the package's exports, and Tern's ensembles and observations. */
const EXAMPLE_OPENING = `
  Object.assign(globalThis, await import('fmu-frames'), await import('fmu-frames/plot'), await import('fmu-frames/eclipse'));
  setLogger(null);
  async function run(example) {
    const set = await EnsembleSet.open('tern', 'test/data/tern');
    await example(set, set.ensemble('iter-1'), await Observations.load('test/data/tern-observations.yml'));
  }`;

/** The code under each `@example` of a source file, up to the next tag or the comment's end. */
function apiExamplesOf(path) {
  const found = read(path).matchAll(/\* @example\b([^]*?)(?=^ *\*\/|^ *\* @)/gm);
  return Array.from(found, ([, text]) => text.replace(/^ *\* ?(```\w*)?/gm, ''));
}

test('every @example runs', { timeout: 120_000 }, () => {
  const examples = SOURCES.flatMap(apiExamplesOf);
  expect(examples).toHaveLength(
    SOURCES.map(read)
      .join('')
      .match(/@example/g).length,
  );
  // The inner block lets an example open its own `ens`.
  const runs = examples.map((example) => `await run(async (set, ens, obs) => {{${example}}});`);
  runScript([EXAMPLE_OPENING, ...runs].join('\n'), makeClone(examples));
});
