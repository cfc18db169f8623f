// The commands on cell properties and maps.
import { EnsembleSet, type Surface, UsageError, writeGrdecl } from '../../index.js';
import { CONVENTION, MINUS, statisticsFlag } from '../common-flags.js';
import { defineCommand, type SourceTask } from '../define.js';
import { Flag, toDefinitions, toPairs, type ValuesOf } from '../flag.js';
import { emit } from '../output.js';

const GRDECL = /\.(grdecl|inc)$/i;
const IRAP = { extensions: /\.(gri|irap|fgr)$/i, examples: ['.gri', '.irap'] };
const MAP_STATISTICS = statisticsFlag('mean, median, min, max, std, var, count, pNN (default: mean)');

const CELL_FLAGS = {
  minus: MINUS,
  since: Flag.text('-a, --since <date>', 'give the change since the report of this date, or since the first'),
  properties: Flag.repeated(
    '-D, --calculate <name=expression>',
    'one more property, such as "HC=DZ*PORO*SOIL" (repeatable)',
  ),
  convention: CONVENTION,
};

const ONE_REPORT_FLAGS = {
  report: Flag.number('-n, --report <index>', 'the report for dynamic properties, from 0; -1 is the last'),
  date: Flag.text('-d, --date <date>', 'the report, by its date, or first or last'),
};

const SUM_FLAGS = {
  weight: Flag.text('-g, --weight <expression>', 'what a mean is weighted by (default: PORV)'),
  where: Flag.repeated('-w, --where <expression>', 'only the cells that meet a condition, such as "k<10" (repeatable)'),
};

function toCellOptions({ flags, options }: SourceTask<typeof CELL_FLAGS>) {
  return { since: flags.since, calculate: toDefinitions('--calculate', flags.properties), ...options };
}

function toSumOptions({ weight, where }: ValuesOf<typeof SUM_FLAGS>) {
  return { weight, where: where?.length === 1 ? where[0] : where?.map((condition) => `(${condition})`).join(' && ') };
}

/** One statistic gives plain names, and several give a name with each. */
function toAggOptions({ agg, convention }: ValuesOf<{ agg: typeof MAP_STATISTICS; convention: typeof CONVENTION }>) {
  return { agg: agg?.length === 1 ? agg[0] : agg, convention };
}

async function emitSurface(maps: Surface, task: SourceTask): Promise<void> {
  const { output = '' } = task.flags;
  if (!IRAP.extensions.test(output)) return emit(maps.toFrame(), task);
  task.say(`Wrote ${(await maps.write(output, { signal: task.options.signal })).join(', ')}`);
}

export const grid = defineCommand({
  name: 'grid',
  summary: 'cell properties aggregated over each ensemble, as a table or GRDECL',
  examples: [
    'grid /scratch/case -l properties',
    'grid /scratch/case -i iter-0 -k PORO,PRESSURE -d 2025-01-01 -s mean,std -A -o cells.parquet',
    'grid /scratch/case -i iter-3 -D "HC=DZ*PORO*SOIL" -d last -a first -s p10 -o change.parquet',
    'grid /scratch/case -i iter-3 -k PERMX -s p10 -o permx.grdecl',
  ],
  alsoWrites: { extensions: GRDECL, examples: ['.grdecl'] },
  flags: {
    props: Flag.list('-k, --keys <names>', 'properties, such as PERMX or PRESSURE (repeatable)'),
    ...ONE_REPORT_FLAGS,
    ...CELL_FLAGS,
    agg: statisticsFlag('mean, median, mode, min, max, std, pNN (default: mean; mode of integers)'),
    activeOnly: Flag.toggle('-A, --active-only', 'only the cells that are active in some realization'),
    geometry: Flag.choice('-g, --geometry <kind>', 'the coordinates to give (default: corners)', [
      'corners',
      'centre',
      'none',
    ]),
    list: Flag.choice('-l, --list <what>', 'list what there is', ['properties', 'reports']),
    fill: Flag.number('-f, --fill <number>', 'in GRDECL, the value of cells that have none; needed if any is active'),
    keywords: Flag.repeated('-K, --keyword <column=keyword>', "in GRDECL, a column's keyword (repeatable)"),
  },
  async run(source, task) {
    const { props, report, date, activeOnly, list, output = '', fill } = task.flags;
    if (list === 'reports') return emit(await source.getUnrstReportDates(task.options), task);
    if (list === 'properties') return emit(await source.getGridProperties(task.options), task);
    const isGrdecl = GRDECL.test(output);
    const names = source instanceof EnsembleSet ? source.ensembleNames : [];
    if (isGrdecl && names.length > 1)
      throw new UsageError('bad-option', `A GRDECL file holds one ensemble. Choose it with -i: ${names.join(', ')}.`);
    const geometry = isGrdecl ? 'none' : task.flags.geometry;
    const options = { ...toCellOptions(task), ...toAggOptions(task.flags) };
    const frame = await source.getEclgrid({ props, report, date, activeOnly, geometry, ...options });
    // On a narrow terminal the corners give way to the properties.
    const keep = frame.columns.filter((name) => !/^([xyz][1-8]|cell_[xyz])$/.test(name));
    if (!isGrdecl) return emit(frame, task, keep);
    const keywords = toPairs('--keyword', task.flags.keywords);
    const written = await writeGrdecl(output, frame, { fill, keywords, ...task.options });
    task.say(`Wrote ${written.join(', ')} to ${output}`);
  },
});

export const regions = defineCommand({
  name: 'regions',
  summary: 'sums and weighted means of cell properties, by region, in each realization',
  examples: [
    'regions /scratch/case -b FIPNUM -u "OIL=PORV*SOIL" -m PRESSURE -n all',
    'regions /scratch/case -b FIPNUM -u "OIL=PORV*SOIL" -d last -a first -s mean,p10,p90',
  ],
  flags: {
    by: Flag.list('-b, --by <names>', 'what numbers the regions, such as FIPNUM or k (default: the whole field)'),
    sum: Flag.repeated('-u, --sum <name=expression>', 'a sum, such as "OIL=PORV*SOIL" or PORV (repeatable)'),
    mean: Flag.repeated('-m, --mean <name=expression>', 'a weighted mean, such as P=PRESSURE or SWAT (repeatable)'),
    ...SUM_FLAGS,
    report: Flag.list('-n, --report <indices>', 'the reports, from 0, or all; -1 is the last'),
    date: Flag.list('-d, --date <dates>', 'the reports, by their dates, or first, last or all', (dates) =>
      dates.split(','),
    ),
    ...CELL_FLAGS,
    statistics: statisticsFlag('statistics over the realizations: mean, median, min, max, std, pNN'),
  },
  async run(source, task) {
    const { by, sum, mean, report, date, statistics, convention } = task.flags;
    const options = {
      ...toCellOptions(task),
      ...toSumOptions(task.flags),
      by,
      sum: toDefinitions('--sum', sum, true),
      mean: toDefinitions('--mean', mean, true),
      // The call names a word that is no number.
      report: report?.includes('all')
        ? ('all' as const)
        : report?.map((word) => (/^-?\d+$/.test(word) ? Number(word) : word) as number),
      date: date?.includes('all') ? 'all' : date,
    };
    const frame = statistics
      ? source.getRegionStats({ ...options, statistics, convention })
      : source.getRegions(options);
    await emit(await frame, task);
  },
});

export const gridMap = defineCommand({
  name: 'grid-map',
  summary: "statistics of a map of the layers' sum or mean, as Irap files or a table",
  examples: [
    'grid-map /scratch/case -i iter-3 -u "DZ*PORO*SOIL" -d last -o oil.gri',
    'grid-map /scratch/case -m PRESSURE -d last -a first -l top.gri -s mean,std -o "<ENSEMBLE>/<STATISTIC>.gri"',
  ],
  alsoWrites: IRAP,
  flags: {
    sum: Flag.text('-u, --sum <expression>', 'what to sum over the layers, such as "DZ*PORO*SOIL"'),
    mean: Flag.text('-m, --mean <expression>', 'what to take the weighted mean of, such as PRESSURE'),
    cellSize: Flag.number('-z, --cell-size <length>', 'the distance between nodes (default: half a cell)'),
    like: Flag.text('-l, --like <file>', 'an Irap file whose nodes the map takes'),
    ...SUM_FLAGS,
    ...ONE_REPORT_FLAGS,
    ...CELL_FLAGS,
    agg: MAP_STATISTICS,
  },
  async run(source, task) {
    const { sum, mean, cellSize, like, report, date } = task.flags;
    const options = { ...toCellOptions(task), ...toSumOptions(task.flags), ...toAggOptions(task.flags) };
    await emitSurface(await source.getGridMap({ sum, mean, cellSize, like, report, date, ...options }), task);
  },
});

export const surface = defineCommand({
  name: 'surface',
  summary: 'statistics of an Irap map over each ensemble, as Irap files or a table',
  operand: { name: 'FILE', description: 'the surface, relative to each runpath' },
  examples: [
    'surface /scratch/case share/results/maps/top--depth.gri -i iter-0 -o mean.gri',
    'surface /scratch/case share/results/maps/top--depth.gri -s mean,p10,p90 -o "<ENSEMBLE>/<STATISTIC>/top--depth.gri"',
  ],
  alsoWrites: IRAP,
  flags: {
    minus: MINUS,
    agg: MAP_STATISTICS,
    convention: CONVENTION,
    gaps: Flag.choice('-g, --gaps <rule>', 'what an undefined node in one realization does (default: skip)', [
      'skip',
      'spread',
      'zero',
    ]),
  },
  async run(source, task, path) {
    const options = { ...toAggOptions(task.flags), gaps: task.flags.gaps, ...task.options };
    await emitSurface(await source.getSurface(path, options), task);
  },
});
