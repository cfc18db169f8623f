import { type Convention, FmuError, type Observations, type OpenedSource, UsageError } from '../../index.js';
import { defineCommand } from '../define.js';
import { addCalculateFlag, conventionOption, listed, parseNumberFlag, repeated } from '../flags.js';
import { addObservationFlags, loadChosenObservations, type ObservationFlags } from '../observations.js';
import { print } from '../output.js';
import type { Task } from '../task.js';

interface ReportFlags extends ObservationFlags {
  observations?: string;
  keys?: string[];
  volumes?: string[];
  budget?: number;
  title?: string;
  convention?: Convention;
}

/** Observations that only came along with SOURCE must not cost the whole report if they cannot be read. */
async function loadReportObservations(
  opened: OpenedSource,
  task: Task<ReportFlags>,
): Promise<Observations | undefined> {
  const { observations: file, includeObs, excludeObs, strict } = task.flags;
  try {
    return await loadChosenObservations(file, opened, task);
  } catch (error) {
    const areAsked = (file ?? includeObs ?? excludeObs) !== undefined;
    if (areAsked || strict || !(error instanceof FmuError)) throw error;
    task.say(`fmu-frames: warning: the report has no misfit, as the observations cannot be read: ${error.message}`);
    return undefined;
  }
}

export const report = defineCommand<ReportFlags>({
  name: 'report',
  summary: 'one offline HTML page to explore: failures, vectors, wells, volumes, parameters and misfit',
  examples: [
    'report /scratch/case -o qc.html',
    'report /scratch/case -O ert/model/case.ert -k FOPT -k "WWCT:*" -o qc.html',
  ],
  output: 'own',
  flags: (command) =>
    addCalculateFlag(addObservationFlags(command))
      .option('-o, --output <file>', 'the .html file to write (default: stdout, in a pipe)')
      .option('-O, --observations <file>', "an ERT config, ERT's observation config, or fmu-ensemble's YAML")
      .option('-k, --keys <pattern>', 'the vectors to draw, and to put first in the explorer (repeatable)', listed)
      .option('-v, --volumes <file>', 'a file of in-place volumes in each runpath (default: the usual ones)', repeated)
      .option('-b, --budget <megabytes>', "the room for the explorer's vectors (default: 10)", parseNumberFlag)
      .option('-T, --title <text>', "the page's heading")
      .addOption(conventionOption()),
  opensWith: ({ flags }) => ({ ensembles: flags.ensemble ?? '*', runpathsOnly: true }),
  async run(source, task, _, opened) {
    const { output, keys, title, convention, volumes, budget } = task.flags;
    if (output === undefined ? process.stdout.isTTY : !/\.html?$/i.test(output)) {
      throw new UsageError('bad-option', 'report writes an HTML page. Name its file, as in -o qc.html.');
    }
    const { reportHtml, writePage } = await import('../../plot.js');
    const observations = await loadReportObservations(opened, task);
    const options = { observations, columnKeys: keys, title, convention, volumes, budget, ...task.options };
    const page = await reportHtml(source, options);
    await (output === undefined ? print(page, task) : writePage(output, page, task.options));
  },
});
