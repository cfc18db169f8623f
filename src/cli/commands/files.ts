import { posix } from 'node:path';
import { Option } from 'commander';
import {
  type FileType,
  type Frame,
  type LoadOptions,
  NotFoundError,
  type TextOptions,
  UsageError,
} from '../../index.js';
import { defineCommand } from '../define.js';
import { openPrior } from '../derive.js';
import { addMinusFlag, addPriorFlag, choice, type CommonFlags, listed, toPairs } from '../flags.js';
import { emit, emitFrame } from '../output.js';
import { asCollection } from '../source.js';

/** What a narrow terminal shows of the update. */
const UPDATE_COLUMNS = ['PARAMETER', 'SHIFT', 'SPREAD'];

export const params = defineCommand<CommonFlags & { update?: boolean; prior?: string; posterior?: string }>({
  name: 'params',
  summary: "each realization's parameters, or how the update has moved them",
  examples: ['params /scratch/case', 'params /scratch/case -i iter-0 -o parameters.csv', 'params /scratch/case -u'],
  flags: (command) => {
    const update = new Option('-u, --update', "each parameter's shift and spread, from the prior to the posterior");
    addPriorFlag(addMinusFlag(command).addOption(update.conflicts('minus'))).option(
      '-T, --posterior <ensemble>',
      'the posterior (default: the last iteration)',
    );
  },
  async run(source, task) {
    const { update, prior, posterior } = task.flags;
    if (update) {
      const options = { prior: await openPrior(prior, task), posterior, ...task.options };
      return emitFrame(await asCollection(source, '--update').getParameterUpdate(options), task, UPDATE_COLUMNS);
    }
    if ((prior ?? posterior) !== undefined)
      throw new UsageError('bad-option', '--prior and --posterior are for --update.');
    await source.preload({ keys: 'parameters.txt', ...task.options });
    const frame = source.getDf('parameters.txt', { strict: task.flags.strict });
    if (!frame.numRows) throw new NotFoundError('no-data', 'No realization has a parameters.txt or a parameters.json.');
    await emitFrame(frame, task);
  },
});

const FILE_TYPES: FileType[] = ['csv', 'txt', 'scalar', 'json', 'gen-data', 'table'];

interface CollectFlags extends CommonFlags, TextOptions {
  type?: FileType;
  parameters?: boolean;
  numeric?: boolean;
  columns?: string[];
  types?: string[];
}

function sharesColumns(one: Frame, other: Frame): boolean {
  return one.columns.some((name) => name !== 'ENSEMBLE' && name !== 'REAL' && other.columns.includes(name));
}

export const collect = defineCommand<CollectFlags>({
  name: 'collect',
  summary: 'one file from each realization, as one table',
  operand: { name: 'FILE', description: 'the file, relative to each runpath' },
  examples: [
    'collect /scratch/case share/results/volumes/geogrid--oil.csv -o volumes.csv',
    'collect /scratch/case wells.csv -c WELL -c "OIL*" -t WELL=text',
    'collect /scratch/case npv.txt -n -p',
  ],
  flags: (command) =>
    addMinusFlag(command)
      .addOption(
        choice('-T, --type <type>', 'what the file is (default: by its extension, else by its lines)', FILE_TYPES),
      )
      .option('-c, --columns <pattern>', 'for a table: only these columns (repeatable)', listed)
      .option('-t, --types <column=type>', 'text, number or date, such as WELL=text (repeatable)', listed)
      .option('-p, --parameters', "add each realization's parameters to its rows")
      .option('-n, --numeric', 'for one value: leave out the realizations where it is not a number')
      .option('-d, --delimiter <char>', 'the character between fields')
      .addOption(choice('-D, --decimal <mark>', 'the decimal mark', ['.', ',']))
      .addOption(choice('-O, --date-order <order>', 'how to read 01/02/2020', ['dmy', 'mdy']))
      .option('-C, --encoding <name>', 'the text encoding, such as windows-1251'),
  async run(source, task, path) {
    const { numeric, delimiter, decimal, dateOrder, encoding, columns, parameters, strict } = task.flags;
    const types = task.flags.types && (toPairs('--types', task.flags.types) as LoadOptions['types']);
    const key = posix.normalize(path);
    const type = task.flags.type ?? (numeric ? 'scalar' : undefined);
    const standard = type || columns || types ? undefined : (['STATUS', 'OK'] as const).find((name) => name === key);
    if (standard) await source.preload({ keys: standard, ...task.options });
    else {
      const text = { convertNumeric: numeric, delimiter, decimal, dateOrder, encoding, columns, types };
      await source.loadFile(path, { type, ...text, ...task.options });
    }
    const frame = source.getDf(key, { strict });
    if (!parameters) return emitFrame(frame, task);
    await source.preload({ keys: 'parameters.txt', ...task.options });
    // Only `merge` matches on a name that both have, and it holds the whole result.
    if (sharesColumns(frame, source.getDf('parameters.txt', { strict })))
      return emitFrame(source.getDf(key, { merge: 'parameters.txt', strict }), task);
    await emit(source.iterDf(key, { parameters, ...task.options }), task);
  },
});
