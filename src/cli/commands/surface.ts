import type { Surface, SurfaceOptions } from '../../index.js';
import { defineCommand } from '../define.js';
import { addMinusFlag, choice, conventionOption, listed, type StatisticsFlags, toAggOptions } from '../flags.js';
import { emitFrame } from '../output.js';
import type { Task } from '../task.js';

type SurfaceFlags = StatisticsFlags & Pick<SurfaceOptions, 'gaps'>;

const IRAP = /\.(gri|irap|fgr)$/i;
export const SURFACE_OUTPUT = { extensions: IRAP, examples: ['.gri', '.irap'] };

export async function emitSurface(maps: Surface, task: Task): Promise<void> {
  const { output = '' } = task.flags;
  if (!IRAP.test(output)) return emitFrame(maps.toFrame(), task);
  task.say(`Wrote ${(await maps.write(output, { signal: task.options.signal })).join(', ')}`);
}

export const surface = defineCommand<SurfaceFlags>({
  name: 'surface',
  summary: 'statistics of an Irap map over each ensemble, as Irap files or a table',
  operand: { name: 'FILE', description: 'the surface, relative to each runpath' },
  examples: [
    'surface /scratch/case share/results/maps/top--depth.gri -i iter-0 -o mean.gri',
    'surface /scratch/case share/results/maps/top--depth.gri -s mean,p10,p90 -o "<ENSEMBLE>/<STATISTIC>/top--depth.gri"',
  ],
  output: SURFACE_OUTPUT,
  flags: (command) =>
    addMinusFlag(command)
      .option('-s, --statistics <names>', 'mean, median, min, max, std, var, count, pNN (default: mean)', listed)
      .addOption(conventionOption())
      .addOption(
        choice('-g, --gaps <rule>', 'what an undefined node in one realization does (default: skip)', [
          'skip',
          'spread',
          'zero',
        ]),
      ),
  async run(source, task, path) {
    const options = { ...toAggOptions(task.flags), gaps: task.flags.gaps, ...task.options };
    await emitSurface(await source.getSurface(path, options), task);
  },
});
