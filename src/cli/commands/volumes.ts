import { defineCommand } from '../define.js';
import { addMinusFlag, conventionOption, listed, repeated, type StatisticsFlags, toWhere } from '../flags.js';
import { emitFrame } from '../output.js';

interface VolumesFlags extends StatisticsFlags {
  by?: string[];
  where?: string[];
  keys?: string[];
}

export const volumes = defineCommand<VolumesFlags>({
  name: 'volumes',
  summary: 'in-place volumes and their ratios, summed by zone or region',
  operand: { name: 'FILE', description: 'the file of volumes, relative to each runpath' },
  examples: [
    'volumes /scratch/case share/results/volumes/geogrid--vol.csv -b ZONE -w FLUID=oil',
    'volumes /scratch/case share/results/volumes/geogrid--vol.csv -k STOIIP -s mean,p10,p90 -c oil',
  ],
  flags: (command) =>
    addMinusFlag(command)
      .option('-b, --by <columns>', 'the groups, such as ZONE,REGION or FLUID (default: the whole field)', listed)
      .option('-w, --where <column=values>', 'sum only these rows, such as ZONE=Upper,Lower (repeatable)', repeated)
      .option('-k, --keys <names>', 'only these results, such as STOIIP,PORO (default: all)', listed)
      .option('-s, --statistics <names>', 'statistics over the realizations: mean, median, min, max, std, pNN', listed)
      .addOption(conventionOption()),
  async run(source, task, path) {
    const { by, where, keys, statistics, convention } = task.flags;
    const options = { by, where: toWhere(where), ...task.options };
    const frame = statistics
      ? await source.getVolumeStats(path, { ...options, statistics, convention })
      : await source.getVolumes(path, options);
    // The labels come first, and end with the groups.
    const fixed = frame.columns.filter((name) => ['ENSEMBLE', 'REAL', 'STATISTIC'].includes(name));
    const labels = frame.columns.slice(0, fixed.length + new Set(by).size);
    await emitFrame(keys ? frame.select(labels, keys) : frame, task);
  },
});
