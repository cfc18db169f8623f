import type { Command } from 'commander';
import { FileError } from '../../base/errors.js';
import { convert, csvExport2, EnsembleSet, exportParquet } from '../../index.js';
import { defineCommand, formatExamples } from '../define.js';
import { withCalculations } from '../derive.js';
import {
  addCalculateFlag,
  addRealizationFlags,
  addRunFlags,
  addSummaryFlags,
  type CommonFlags,
  listed,
  type SummaryFlags,
  toSmryOptions,
} from '../flags.js';
import { applySelection } from '../source.js';
import { runTask, type Task } from '../task.js';
import { PARAMETERS } from './summary.js';

const convertCommand = defineCommand<CommonFlags & { keys?: string[]; folder?: string }>({
  name: 'convert',
  summary: "each summary case to the Arrow file that webviz reads, in its runpath's share/results/unsmry",
  examples: [
    'convert /scratch/case',
    'convert /scratch/case -d share/results/tables/ecl_summary',
    'convert . -e eclipse/model/CASE-0',
    'convert CASE.UNSMRY -o case.arrow',
  ],
  output: 'own',
  isStdoutFree: () => true,
  flags: (command) =>
    addCalculateFlag(command)
      .option('-k, --keys <pattern>', 'only these vectors (repeatable; default: all)', listed)
      .option('-d, --folder <folder>', 'write in this folder of each runpath instead')
      .option('-o, --output <file>', 'for one case: write this .arrow file instead'),
  async run(source, task) {
    const { keys, folder, output } = task.flags;
    const files = await convert(source, { columnKeys: keys, folder, output, ...task.options });
    task.say(files.numRows > 1 ? `Wrote ${files.numRows} Arrow files` : `Wrote ${String(files.column('PATH')[0])}`);
    const failed = files.diagnostics.filter(({ code }) => code === 'not-converted');
    if (failed.length) throw new FileError('not-converted', `${failed.length} of the runs could not be converted.`);
  },
});

const exportCommand = defineCommand<SummaryFlags & { output: string; parameters?: boolean; overwrite?: boolean }>({
  name: 'export',
  summary: 'summary vectors as a Parquet dataset, partitioned by ensemble and realization',
  examples: ['export /scratch/case -t monthly -o smry', 'export /scratch/case -k "F*" -t yearly -p -f -o smry'],
  output: 'own',
  flags: (command) =>
    addSummaryFlags(command, 'raw')
      .option(...PARAMETERS)
      .optionsGroup('Output:')
      .requiredOption('-o, --output <folder>', 'a new or empty folder')
      .option('-f, --overwrite', 'replace an earlier export in it'),
  async run(source, task) {
    const { output, parameters, overwrite } = task.flags;
    const options = { ...toSmryOptions(task.flags), parameters, overwrite, ...task.options };
    const { numRows } = await exportParquet(source, output, options);
    task.say(`Wrote ${numRows} Parquet file${numRows > 1 ? 's' : ''} in ${output}`);
  },
});

function addCsvExport2(program: Command): void {
  const command = program
    .command('csv-export2')
    .description("summary vectors and parameters, with the arguments and columns of ERT's CSV_EXPORT2")
    .argument('<runpath-file>', 'in a workflow, <RUNPATH_FILE>')
    .argument('<output>', 'the CSV file to write')
    .argument('<time-index>', 'raw, daily, weekly, monthly, yearly, or any other that smry takes')
    .argument('<keys...>', 'vectors, such as FOPT or "W*"')
    .addHelpText('after', formatExamples(['csv-export2 runpaths.txt summary.csv monthly "F*" "W*"']));
  addRunFlags(addRealizationFlags(addCalculateFlag(command))).action(
    (file: string, output: string, time: string, keys: string[], flags: CommonFlags) => {
      const work = async (task: Task) => {
        const { strict, eclbase } = flags;
        const realizations = flags.realizations?.join(',');
        const set = await EnsembleSet.fromRunpathFile(file, file, { strict, eclbase, realizations });
        await applySelection(set, task);
        await csvExport2(withCalculations(set, task), output, {
          ...toSmryOptions({ keys, timeIndex: time, restart: true }),
          ...task.options,
        });
        task.say(`Wrote ${output}`);
      };
      return runTask(command, { sources: [file], flags }, work, true);
    },
  );
}

export const exportCommands = [convertCommand, exportCommand, addCsvExport2];
