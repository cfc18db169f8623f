import type { Command } from 'commander';
import { UsageError } from '../../base/errors.js';
import { writeAtomically } from '../../io/atomic.js';
import type { Convention } from '../../series/statistics.js';
import { defineCommand } from '../define.js';
import { type CommonFlags, listed } from '../flags.js';
import { print } from '../output.js';
import { conventionOption } from './summary.js';

const report = defineCommand<CommonFlags & { keys?: string[]; title?: string; convention?: Convention }>({
  name: 'report',
  summary: 'one offline HTML page: failures, run times, vectors, parameters and misfit',
  examples: ['report /scratch/case -o qc.html'],
  output: 'own',
  flags: (command) =>
    command
      .option('-o, --output <file>', 'the .html file to write (default: stdout, in a pipe)')
      .option('-k, --keys <pattern>', 'the vectors to draw (repeatable; default: the main field vectors)', listed)
      .option('-T, --title <text>', "the page's heading")
      .addOption(conventionOption()),
  async run(source, task) {
    const { output, keys, title, convention } = task.flags;
    if (output === undefined ? process.stdout.isTTY : !/\.html?$/i.test(output)) {
      throw new UsageError('bad-option', 'report writes an HTML page. Name its file, as in -o qc.html.');
    }
    const { reportHtml } = await import('../../report/report.js');
    const page = await reportHtml(source, { columnKeys: keys, title, convention, ...task.options });
    await (output === undefined ? print(page) : writeAtomically(output, (write) => write(page), task.options.signal));
  },
});

export const reportCommands: ((program: Command) => void)[] = [report];
