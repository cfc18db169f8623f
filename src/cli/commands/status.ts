import { defineCommand } from '../define.js';
import type { CommonFlags } from '../flags.js';
import { emitFrame } from '../output.js';

export const status = defineCommand<CommonFlags & { steps?: boolean }>({
  name: 'status',
  summary: 'which realizations wait, run, succeeded or failed, and why',
  examples: ['status /scratch/case', 'status /scratch/case -s -o steps.csv'],
  flags: (command) => command.option('-s, --steps', 'a row for each forward-model step, with its times'),
  async run(source, task) {
    const { steps, strict } = task.flags;
    await emitFrame(steps ? source.getDf('STATUS', { strict }) : source.getStatus({ strict }), task);
  },
});
