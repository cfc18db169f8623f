import type { Command } from 'commander';
import { type Convention, UsageError } from '../../index.js';
import { defineCommand } from '../define.js';
import { type CommonFlags, listed } from '../flags.js';
import { print } from '../output.js';
import { conventionOption } from './summary.js';

interface ReportFlags extends CommonFlags {
  observations?: string;
  keys?: string[];
  title?: string;
  convention?: Convention;
}

const report = defineCommand<ReportFlags>({
  name: 'report',
  summary: 'one offline HTML page: failures, run times, vectors, parameters and misfit',
  examples: [
    'report /scratch/case -o qc.html',
    'report /scratch/case -O ert/model/case.ert -k FOPT -k "WWCT:*" -o qc.html',
  ],
  output: 'own',
  flags: (command) =>
    command
      .option('-o, --output <file>', 'the .html file to write (default: stdout, in a pipe)')
      .option('-O, --observations <file>', "an ERT config, ERT's observation config, or fmu-ensemble's YAML")
      .option('-k, --keys <pattern>', 'the vectors to draw (repeatable; default: the main field vectors)', listed)
      .option('-T, --title <text>', "the page's heading")
      .addOption(conventionOption()),
  async run(source, task, _, opened) {
    const { output, keys, title, convention } = task.flags;
    if (output === undefined ? process.stdout.isTTY : !/\.html?$/i.test(output)) {
      throw new UsageError('bad-option', 'report writes an HTML page. Name its file, as in -o qc.html.');
    }
    const { reportHtml, writePage } = await import('../../plot.js');
    const observations = task.flags.observations ?? (await opened.loadObservations(task.options));
    const page = await reportHtml(source, { observations, columnKeys: keys, title, convention, ...task.options });
    await (output === undefined ? print(page) : writePage(output, page, task.options));
  },
});

export const reportCommands: ((program: Command) => void)[] = [report];
