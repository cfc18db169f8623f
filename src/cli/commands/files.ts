// The commands that gather a text file or a table from each runpath.
import { posix } from 'node:path';
import { type Frame, type LoadOptions, NotFoundError, UsageError } from '../../index.js';
import { CONVENTION, MINUS, PRIOR, statisticsFlag, WHERE } from '../common-flags.js';
import { defineCommand } from '../define.js';
import { Flag, toPairs, toWhere } from '../flag.js';
import { emit } from '../output.js';
import { asCollection, openPrior } from '../source.js';
import { parametersFlag } from './summary.js';

/** What a narrow terminal shows of the update. */
const UPDATE_COLUMNS = ['PARAMETER', 'SHIFT', 'SPREAD'];

export const params = defineCommand({
  name: 'params',
  summary: "each realization's parameters, or how the update has moved them",
  examples: ['params /scratch/case', 'params /scratch/case -i iter-0 -o parameters.csv', 'params /scratch/case -u'],
  flags: {
    minus: MINUS,
    update: Flag.toggle('-u, --update', "each parameter's shift and spread, from the prior to the posterior").conflicts(
      'minus',
    ),
    prior: PRIOR,
    posterior: Flag.text('-T, --posterior <ensemble>', 'the posterior (default: the last iteration)'),
  },
  async run(source, task) {
    const { update, prior, posterior } = task.flags;
    if (update) {
      const options = { prior: await openPrior(prior, task), posterior, ...task.options };
      return emit(await asCollection(source, '--update').getParameterUpdate(options), task, UPDATE_COLUMNS);
    }
    if ((prior ?? posterior) !== undefined)
      throw new UsageError('bad-option', '--prior and --posterior are for --update.');
    await source.preload({ keys: 'parameters.txt', ...task.options });
    const frame = source.getDf('parameters.txt', { strict: task.flags.strict });
    if (!frame.numRows) throw new NotFoundError('no-data', 'No realization has a parameters.txt or a parameters.json.');
    await emit(frame, task);
  },
});

const FILE_TYPES = ['csv', 'txt', 'scalar', 'json', 'gen-data', 'table'] as const;

function sharesColumns(one: Frame, other: Frame): boolean {
  return one.columns.some((name) => name !== 'ENSEMBLE' && name !== 'REAL' && other.columns.includes(name));
}

export const collect = defineCommand({
  name: 'collect',
  summary: 'one file from each realization, as one table',
  operand: { name: 'FILE', description: 'the file, relative to each runpath' },
  examples: [
    'collect /scratch/case share/results/volumes/geogrid--oil.csv -o volumes.csv',
    'collect /scratch/case wells.csv -c WELL -c "OIL*" -t WELL=text',
    'collect /scratch/case npv.txt -n -p',
  ],
  flags: {
    minus: MINUS,
    type: Flag.choice(
      '-T, --type <type>',
      'what the file is (default: by its extension, else by its lines)',
      FILE_TYPES,
    ),
    columns: Flag.list('-c, --columns <pattern>', 'for a table: only these columns (repeatable)'),
    types: Flag.list('-t, --types <column=type>', 'text, number or date, such as WELL=text (repeatable)'),
    parameters: parametersFlag(),
    convertNumeric: Flag.toggle('-n, --numeric', 'for one value: leave out the realizations where it is not a number'),
    delimiter: Flag.text('-d, --delimiter <char>', 'the character between fields'),
    decimal: Flag.choice('-D, --decimal <mark>', 'the decimal mark', ['.', ',']),
    dateOrder: Flag.choice('-O, --date-order <order>', 'how to read 01/02/2020', ['dmy', 'mdy']),
    encoding: Flag.text('-C, --encoding <name>', 'the text encoding, such as windows-1251'),
  },
  async run(source, task, path) {
    const { convertNumeric, delimiter, decimal, dateOrder, encoding, columns, parameters, strict } = task.flags;
    const types = task.flags.types && (toPairs('--types', task.flags.types) as LoadOptions['types']);
    const key = posix.normalize(path);
    const type = task.flags.type ?? (convertNumeric ? 'scalar' : undefined);
    const standard = type || columns || types ? undefined : (['STATUS', 'OK'] as const).find((name) => name === key);
    if (standard) await source.preload({ keys: standard, ...task.options });
    else {
      const text = { convertNumeric, delimiter, decimal, dateOrder, encoding, columns, types };
      await source.loadFile(path, { type, ...text, ...task.options });
    }
    const frame = source.getDf(key, { strict });
    if (!parameters) return emit(frame, task);
    await source.preload({ keys: 'parameters.txt', ...task.options });
    // Only `merge` matches on a name that both have, and it holds the whole result.
    if (sharesColumns(frame, source.getDf('parameters.txt', { strict })))
      return emit(source.getDf(key, { merge: 'parameters.txt', strict }), task);
    await emit(source.iterDf(key, { parameters, ...task.options }), task);
  },
});

export const volumes = defineCommand({
  name: 'volumes',
  summary: 'in-place volumes and their ratios, summed by zone or region',
  operand: { name: 'FILE', description: 'the file of volumes, relative to each runpath' },
  examples: [
    'volumes /scratch/case share/results/volumes/geogrid--vol.csv -b ZONE -w FLUID=oil',
    'volumes /scratch/case share/results/volumes/geogrid--vol.csv -k STOIIP -s mean,p10,p90 -c oil',
  ],
  flags: {
    minus: MINUS,
    by: Flag.list('-b, --by <columns>', 'the groups, such as ZONE,REGION or FLUID (default: the whole field)'),
    where: WHERE,
    keys: Flag.list('-k, --keys <names>', 'only these results, such as STOIIP,PORO (default: all)'),
    statistics: statisticsFlag('statistics over the realizations: mean, median, min, max, std, pNN'),
    convention: CONVENTION,
  },
  async run(source, task, path) {
    const { by, where, keys, statistics, convention } = task.flags;
    const options = { by, where: toWhere(where), ...task.options };
    const frame = statistics
      ? await source.getVolumeStats(path, { ...options, statistics, convention })
      : await source.getVolumes(path, options);
    // The labels come first, and end with the groups.
    const fixed = frame.columns.filter((name) => ['ENSEMBLE', 'REAL', 'STATISTIC'].includes(name));
    const labels = frame.columns.slice(0, fixed.length + new Set(by).size);
    await emit(keys ? frame.select(labels, keys) : frame, task);
  },
});
