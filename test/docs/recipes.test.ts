import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '../support/folders.js';
import { CLONE_NAMES, makeClone, runCommand, runScript } from './clone.js';
import { examplesOf, RECIPES } from './pages.js';

/** Makes `console.log` write a frame whole, as CSV, to the file that `answer` names. */
const RECORDER = `
import { appendFileSync } from 'node:fs';
let answer;
console.log = (frame) => appendFileSync(answer, frame.toCsv());
`;

/** The files that examples have left in a clone, with their text. */
function filesLeftIn(folder) {
  const names = readdirSync(folder).filter((name) => !CLONE_NAMES.includes(name));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8').trimEnd()]));
}

test('each recipe gives the same answer as a command and as a script', { timeout: 120_000 }, () => {
  const [opening, ...scripts] = examplesOf(RECIPES, 'js');
  const commands = examplesOf(RECIPES, 'sh');
  expect([commands.length, scripts.length]).toEqual([10, 10]);

  const steps = scripts.map((script, n) => `answer = 'printed-${n}.csv';\n${script}`);
  const byScript = makeClone();
  runScript([RECORDER, opening, ...steps].join('\n'), byScript);

  const byCommand = makeClone();
  for (const [n, command] of commands.entries()) {
    const printed = runCommand(command, byCommand);
    if (printed) writeFiles(byCommand, { [`printed-${n}.csv`]: printed });
  }
  const answers = filesLeftIn(byCommand);
  expect(Object.keys(answers)).toHaveLength(commands.length);
  expect(filesLeftIn(byScript)).toEqual(answers);
});
