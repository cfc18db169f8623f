// The commands on a response: one number for each realization.
import { Frame, type ResponseSource, UsageError } from '../../index.js';
import { CALCULATE, CONVENTION, MINUS, statisticsFlag, WHERE } from '../common-flags.js';
import { defineCommand, type SourceTask } from '../define.js';
import { Flag, splitList, toWhere } from '../flag.js';
import { emit } from '../output.js';
import { asCollection } from '../source.js';

const KEY = 'the response: a summary vector, or with --data, --volumes or --frame an entry or a column';

export const RESPONSE_FLAGS = {
  key: Flag.text('-k, --key <name>', KEY),
  date: Flag.text('-t, --date <date>', 'the date of the vector (default: the last)').conflicts([
    'data',
    'volumes',
    'frame',
  ]),
  data: Flag.text('-d, --data <file>', 'a scalar, a key-value file or a table in each runpath').conflicts([
    'volumes',
    'frame',
  ]),
  volumes: Flag.text('-v, --volumes <file>', 'a file of in-place volumes in each runpath').conflicts('frame'),
  frame: Flag.text('-q, --frame <file>', 'one table with REAL, such as npv and events write'),
  by: Flag.list('-B, --by <columns>', 'with --volumes: a response for each group, such as ZONE'),
  where: WHERE,
  calculate: CALCULATE,
  minus: MINUS,
};

export async function toResponse({ flags, options }: SourceTask<typeof RESPONSE_FLAGS>): Promise<ResponseSource> {
  const { key, date, data, volumes, frame, by, where } = flags;
  if (by && volumes === undefined) throw new UsageError('bad-option', '--by is for --volumes.');
  if (frame !== undefined) return { frame: await Frame.read(frame, options), column: key, where: toWhere(where, true) };
  if (data !== undefined) return { data, ...(where ? { column: key } : { key }), where: toWhere(where, true) };
  if (key !== undefined && volumes !== undefined) return { volumes, column: key, by, where: toWhere(where) };
  if (key !== undefined && !where) return { vector: key, date };
  throw new UsageError(
    'bad-option',
    'Name the response: -k FOPT, -d npv.txt, -q npv.csv, or -v volumes.csv -k STOIIP -w ZONE=Upper.',
  );
}

export const correlate = defineCommand({
  name: 'correlate',
  needsParameters: true,
  summary: 'which parameters drive a response',
  examples: [
    'correlate /scratch/case -k FOPT -t 2030-01-01',
    'correlate /scratch/case -d npv.txt -p "ROCK:*" -s spearman',
  ],
  flags: {
    ...RESPONSE_FLAGS,
    parameters: Flag.list('-p, --parameters <pattern>', 'only these parameters (repeatable)'),
    sortBy: Flag.choice('-s, --sort-by <name>', 'the order of the rows (default: pearson)', ['pearson', 'spearman']),
  },
  async run(source, task) {
    const { parameters, sortBy } = task.flags;
    const options = { parameters, sortBy, ...task.options };
    await emit(await asCollection(source, 'correlate').correlate(await toResponse(task), options), task);
  },
});

export const tornado = defineCommand({
  name: 'tornado',
  needsParameters: true,
  summary: 'low and high effects of each sensitivity in a one-by-one design',
  examples: [
    'tornado /scratch/case -k FOPT',
    'tornado /scratch/case -q npv.csv',
    'tornado /scratch/case -v share/results/volumes.csv -k STOIIP -w ZONE=Upper,Lower -s percentage',
  ],
  flags: {
    ...RESPONSE_FLAGS,
    reference: Flag.text('-b, --reference <name>', "a SENSNAME or a realization's index (default: rms_seed)"),
    scale: Flag.choice('-s, --scale <name>', 'the unit of LOW and HIGH (default: absolute)', [
      'absolute',
      'percentage',
    ]),
    convention: CONVENTION,
  },
  async run(source, task) {
    const { reference, scale, convention } = task.flags;
    const options = { reference, scale, convention, ...task.options };
    await emit(await asCollection(source, 'tornado').tornado(await toResponse(task), options), task);
  },
});

export const representative = defineCommand({
  name: 'representative',
  summary: 'the realizations closest to the mean and to percentiles of a response',
  examples: [
    'representative /scratch/case -k FOPT -k FWPT',
    'representative /scratch/case -d npv.txt -s p10,p90 -c oil',
  ],
  flags: {
    ...RESPONSE_FLAGS,
    key: Flag.repeated('-k, --key <name>', `${KEY} (repeatable)`),
    statistics: statisticsFlag('mean, median, min, max, pNN (default: mean,p10,p50,p90)'),
    convention: CONVENTION,
  },
  async run(source, task) {
    const { key: given, data, volumes, frame, statistics, convention } = task.flags;
    const ensembles = asCollection(source, 'representative');
    // Commas list vectors, but may be part of a name in a file.
    const keys = (data ?? volumes ?? frame) === undefined ? given?.flatMap(splitList) : given;
    const responses = await Promise.all(
      [...new Set(keys ?? [undefined])].map((key) => toResponse({ ...task, flags: { ...task.flags, key } })),
    );
    await emit(await ensembles.representative(responses, { statistics, convention, ...task.options }), task);
  },
});
