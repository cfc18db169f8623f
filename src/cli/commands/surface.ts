import { Option } from 'commander';
import type { Convention, Statistic, SurfaceOptions } from '../../index.js';
import { defineCommand } from '../define.js';
import { addMinusFlag, type CommonFlags, listed } from '../flags.js';
import { emitFrame } from '../output.js';
import { conventionOption } from './summary.js';

interface SurfaceFlags extends CommonFlags, Pick<SurfaceOptions, 'gaps'> {
  statistics?: Statistic[];
  convention?: Convention;
}

const IRAP = /\.(gri|irap|fgr)$/i;

export const surface = defineCommand<SurfaceFlags>({
  name: 'surface',
  summary: 'statistics of an Irap map over each ensemble, as Irap files or a table',
  operand: { name: 'FILE', description: 'the surface, relative to each runpath' },
  examples: [
    'surface /scratch/case share/results/maps/top--depth.gri -i iter-0 -o mean.gri',
    'surface /scratch/case share/results/maps/top--depth.gri -s mean,p10,p90 -o "<ENSEMBLE>/<STATISTIC>/top--depth.gri"',
  ],
  output: { extensions: IRAP, description: '.gri, .irap, .csv, .arrow, .parquet or .json' },
  flags: (command) =>
    addMinusFlag(command)
      .option('-s, --statistics <names>', 'mean, median, min, max, std, var, count, pNN (default: mean)', listed)
      .addOption(conventionOption())
      .addOption(
        new Option('-g, --gaps <rule>', 'what an undefined node in one realization does (default: skip)').choices([
          'skip',
          'spread',
          'zero',
        ]),
      ),
  async run(source, task, path) {
    const { statistics, convention, gaps, output = '' } = task.flags;
    const agg = statistics?.length === 1 ? statistics[0] : statistics;
    const result = await source.getSurface(path, { agg, convention, gaps, ...task.options });
    if (!IRAP.test(output)) return emitFrame(result.toFrame(), task);
    task.say(`Wrote ${(await result.write(output, { signal: task.options.signal })).join(', ')}`);
  },
});
