import { Option } from 'commander';
import { defineCommand } from '../define.js';
import { addCalculateFlag, type CommonFlags, listed } from '../flags.js';
import { emitFrame } from '../output.js';

const LISTS = ['wells', 'groups', 'parameters'] as const;

type KeysFlags = CommonFlags & { keys?: string[] } & Partial<Record<(typeof LISTS)[number], boolean>>;

export const keys = defineCommand<KeysFlags>({
  name: 'keys',
  summary: 'which vectors, wells, groups or parameters there are, and in how many realizations',
  examples: ['keys /scratch/case -i iter-0', 'keys /scratch/case -k "W*:OP_1"', 'keys /scratch/case -w'],
  flags(command) {
    command.option('-k, --keys <pattern>', 'only the names that match (repeatable; default: all)', listed);
    for (const list of LISTS) {
      const option = new Option(`-${list[0]}, --${list}`, `the ${list}, in place of the vectors`);
      command.addOption(option.conflicts(LISTS.filter((other) => other !== list)));
    }
    addCalculateFlag(command);
  },
  async run(source, task) {
    const of = LISTS.find((list) => task.flags[list]);
    await emitFrame(await source.describeKeys({ of, names: task.flags.keys, ...task.options }), task);
  },
});
