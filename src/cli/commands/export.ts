// The commands that write summaries for other programs.
import { FileError } from '../../base/errors.js';
import { convert, csvExport2, EnsembleSet, exportParquet } from '../../index.js';
import { CALCULATE, type CommonValues, REALIZATION_FLAGS } from '../common-flags.js';
import { defineCommand, newCommand } from '../define.js';
import { Flag } from '../flag.js';
import { applySelection, withCalculations } from '../source.js';
import { runTask, type Task } from '../task.js';
import { parametersFlag, summaryFlags, toSmryOptions } from './summary.js';

export const convertCommand = defineCommand({
  name: 'convert',
  summary: "each summary case to the Arrow file that webviz reads, in its runpath's share/results/unsmry",
  examples: [
    'convert /scratch/case',
    'convert /scratch/case -d share/results/tables/ecl_summary',
    'convert . -e eclipse/model/CASE-0',
    'convert CASE.UNSMRY -o case.arrow',
  ],
  isStdoutFree: () => true,
  flags: {
    calculate: CALCULATE,
    columnKeys: Flag.list('-k, --keys <pattern>', 'only these vectors (repeatable; default: all)'),
    folder: Flag.text('-d, --folder <folder>', 'write in this folder of each runpath instead'),
    output: Flag.text('-o, --output <file>', 'for one case: write this .arrow file instead'),
  },
  async run(source, task) {
    const { columnKeys, folder, output } = task.flags;
    const files = await convert(source, { columnKeys, folder, output, ...task.options });
    task.say(files.numRows > 1 ? `Wrote ${files.numRows} Arrow files` : `Wrote ${String(files.column('PATH')[0])}`);
    const failed = files.diagnostics.filter(({ code }) => code === 'not-converted');
    if (failed.length) throw new FileError('not-converted', `${failed.length} of the runs could not be converted.`);
  },
});

export const exportCommand = defineCommand({
  name: 'export',
  summary: 'summary vectors as a Parquet dataset, partitioned by ensemble and realization',
  examples: ['export /scratch/case -t monthly -o smry', 'export /scratch/case -k "F*" -t yearly -p -f -o smry'],
  flags: {
    ...summaryFlags('raw'),
    parameters: parametersFlag(),
    output: Flag.text('-o, --output <folder>', 'a new or empty folder').needed().helpGroup('Output:'),
    overwrite: Flag.toggle('-f, --overwrite', 'replace an earlier export in it').helpGroup('Output:'),
  },
  async run(source, task) {
    const { output, parameters, overwrite } = task.flags;
    const options = { ...toSmryOptions(task.flags), parameters, overwrite, ...task.options };
    const { numRows } = await exportParquet(source, output, options);
    task.say(`Wrote ${numRows} Parquet file${numRows > 1 ? 's' : ''} in ${output}`);
  },
});

const CSV_EXPORT2 = {
  name: 'csv-export2',
  summary: "summary vectors and parameters, with the arguments and columns of ERT's CSV_EXPORT2",
  examples: ['csv-export2 runpaths.txt summary.csv monthly "F*" "W*"'],
};

function runCsvExport2(flags: CommonValues, [file, output, timeIndex, ...columnKeys]: string[]): Promise<void> {
  const work = async (task: Task) => {
    const { strict, eclbase } = flags;
    const realizations = flags.realizations?.join(',');
    const set = await EnsembleSet.fromRunpathFile(file, file, { strict, eclbase, realizations });
    await applySelection(set, task);
    const options = { ...toSmryOptions({ columnKeys, timeIndex }), ...task.options };
    await csvExport2(withCalculations(set, task), output, options);
    task.say(`Wrote ${output}`);
  };
  return runTask(CSV_EXPORT2.name, [file], flags, work, true);
}

/** Its arguments are those of ERT's job, so it has no SOURCE. */
export const csvExport2Command = () =>
  newCommand(CSV_EXPORT2, { 'Options:': { calculate: CALCULATE }, 'Source:': REALIZATION_FLAGS }, runCsvExport2)
    .argument('<runpath-file>', 'in a workflow, <RUNPATH_FILE>')
    .argument('<output>', 'the CSV file to write')
    .argument('<time-index>', 'raw, daily, weekly, monthly, yearly, or any other that smry takes')
    .argument('<keys...>', 'vectors, such as FOPT or "W*"');
