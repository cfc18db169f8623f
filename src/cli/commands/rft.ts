import { defineCommand } from '../define.js';
import { type CommonFlags, listed } from '../flags.js';
import { emitFrame } from '../output.js';

interface RftFlags extends CommonFlags {
  wells?: string[];
  dates?: string[];
  segments?: boolean;
}

export const rft = defineCommand<RftFlags>({
  name: 'rft',
  summary: 'pressures, saturations and flow along the wells, from the RFT files',
  examples: ['rft /scratch/case -k "OP_*" -d 2020-07-01'],
  flags: (command) =>
    command
      .option('-k, --wells <pattern>', 'only these wells, such as "OP_*" (repeatable)', listed)
      .option('-d, --dates <date>', 'only these days (repeatable)', listed)
      .option('-s, --segments', 'a row for each segment of the multisegment wells'),
  async run(source, task) {
    const { wells, dates, segments } = task.flags;
    await emitFrame(await source.getRft({ wells, dates, segments, ...task.options }), task);
  },
});
