// Time and peak memory of the commands at ten times the realizations, and at ten times the vectors.
import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { BIN, makeData, measure, megabytes, once, printHeader, printRow, seconds, WORK } from './setup.mjs';

/** More realizations than a folder has, as links to its own in turn. */
function repeated(source, name, count) {
  return once(`${name}-x${count}`, source, (folder) => {
    const originals = readdirSync(source);
    mkdirSync(folder);
    for (let n = 0; n < count; n++)
      symlinkSync(join(source, originals[n % originals.length]), join(folder, `realization-${n}`));
  });
}

const narrow = makeData('summary');
const summaries = {
  '20 × 5,000': repeated(narrow, 'summary', 20),
  '200 × 5,000': repeated(narrow, 'summary', 200),
  '20 × 50,000': makeData('summary', 20, 50_000),
};
const grids = {
  20: makeData('grid'),
  60: repeated(makeData('grid'), 'grid', 60),
  200: repeated(makeData('grid'), 'grid', 200),
};
const texts = { '1,000': makeData('text'), '10,000': repeated(makeData('text'), 'text', 10_000) };

function table(title, folders, commands) {
  printHeader([title, ...Object.keys(folders)]);
  for (const [command, ...flags] of commands) {
    const output = join(WORK, `scale.${flags.pop()}`);
    const cells = Object.values(folders).map((folder) => {
      const runs = [0, 1].map(
        () => (
          rmSync(output, { force: true }),
          measure([process.execPath, BIN, command, folder, ...flags, '-o', output])
        ),
      );
      return `${seconds(runs[1].seconds)}, ${megabytes(runs[1].bytes)}`;
    });
    rmSync(output);
    printRow([`\`${[command, ...flags].join(' ')}\` to ${output.split('.').pop()}`, ...cells]);
  }
  console.log();
}

table('realizations × vectors', summaries, [
  ['smry', '-k', 'FOPT', '-t', 'monthly', 'csv'],
  ['smry', '-t', 'yearly', 'csv'],
  ['smry', '-t', 'monthly', 'arrow'],
  ['rates', '-t', 'yearly', 'parquet'],
  ['stats', '-k', 'WOP?:*', 'arrow'],
]);
table('realizations', grids, [['grid', '-k', 'PERMX,PRESSURE', '-n', '4', 'arrow']]);
table('realizations', texts, [['collect', 'volumes.csv', 'arrow']]);
