import { extname } from 'node:path';
import { Option } from 'commander';
import { NotFoundError } from '../../base/errors.js';
import type { Results } from '../../ensemble/results.js';
import type { TextOptions } from '../../io/text/options.js';
import { PARAMETERS_KEY, toKey } from '../../model/keys.js';
import { loadFiles, type LoaderName } from '../../query/data/load.js';
import { scopeOf } from '../../model/scope.js';
import { defineCommand } from '../define.js';
import type { CommonFlags } from '../flags.js';
import { emitFrame } from '../output.js';

export const params = defineCommand({
  name: 'params',
  summary: "each realization's parameters",
  examples: ['params /scratch/case', 'params /scratch/case -i iter-0 -o parameters.csv'],
  async run(source, task) {
    const frame = source.getDf(PARAMETERS_KEY, { strict: task.flags.strict });
    if (!frame.numRows) throw new NotFoundError('no-data', 'No realization has a parameters.txt or a parameters.json.');
    await emitFrame(frame, task);
  },
});

const LOADERS = {
  csv: 'loadCsv',
  txt: 'loadTxt',
  scalar: 'loadScalar',
  json: 'loadJson',
  'gen-data': 'loadGenData',
  table: 'loadTable',
} as const satisfies Record<string, LoaderName>;

type FileType = keyof typeof LOADERS;

interface CollectFlags extends CommonFlags, TextOptions {
  type?: FileType;
  parameters?: boolean;
  numeric?: boolean;
}

const BY_EXTENSION = new Map<string, FileType>([
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
  ['.json', 'json'],
  ['.arrow', 'table'],
  ['.feather', 'table'],
  ['.parquet', 'table'],
]);

export const collect = defineCommand<CollectFlags>({
  name: 'collect',
  summary: 'one file from each realization, as one table',
  operand: { name: 'FILE', description: 'the file, relative to each runpath' },
  examples: [
    'collect /scratch/case share/results/volumes/geogrid--oil.csv -o volumes.csv',
    'collect /scratch/case npv.txt -n -p',
  ],
  flags: (command) =>
    command
      .addOption(
        new Option('-T, --type <type>', 'what the file is (default: by its extension, else by its lines)').choices(
          Object.keys(LOADERS),
        ),
      )
      .option('-p, --parameters', "add each realization's parameters to its rows")
      .option('-n, --numeric', 'for one value: leave out the realizations where it is not a number')
      .option('-d, --delimiter <char>', 'the character between fields')
      .addOption(new Option('-D, --decimal <mark>', 'the decimal mark').choices(['.', ',']))
      .addOption(new Option('-O, --date-order <order>', 'how to read 01/02/2020').choices(['dmy', 'mdy']))
      .option('-C, --encoding <name>', 'the text encoding, such as windows-1251'),
  async run(source: Results, task, path) {
    const { numeric, delimiter, decimal, dateOrder, encoding, parameters, strict } = task.flags;
    const scope = scopeOf(source);
    const key = toKey('FILE', path);
    const isKnown = task.flags.type === undefined && !numeric && ['STATUS', 'OK'].includes(key);
    if (!isKnown) {
      const { guessTextType } = await import('../guess-type.js');
      const type =
        task.flags.type ??
        (numeric ? 'scalar' : (BY_EXTENSION.get(extname(key).toLowerCase()) ?? guessTextType(scope, key, encoding)));
      const given = Object.entries({ convertNumeric: numeric, delimiter, decimal, dateOrder, encoding }).filter(
        ([, value]) => value !== undefined,
      );
      const [, call] = await loadFiles(scope, LOADERS[type], key, { ...Object.fromEntries(given), ...task.options });
      call.finish();
    }
    await emitFrame(source.getDf(key, { merge: parameters ? PARAMETERS_KEY : [], strict }), task);
  },
});
