import { Option } from 'commander';
import { UsageError } from '../../index.js';
import { defineCommand } from '../define.js';
import { listed } from '../flags.js';
import { addObservationFlags, loadChosenObservations, type ObservationFlags } from '../observations.js';
import { emitFrame } from '../output.js';

interface RftFlags extends ObservationFlags {
  wells?: string[];
  dates?: string[];
  segments?: boolean;
  observations?: string | true;
  ertConfig?: string;
}

// What a narrow terminal shows of each table.
const RFT_COLUMNS = ['REAL', 'WELL', 'DATE', 'PRESSURE', 'ENSEMBLE', 'DEPTH', 'SWAT', 'SGAS'];
const OBSERVED_COLUMNS = ['REAL', 'well', 'pressure', 'observed', 'ENSEMBLE', 'time', 'true_vertical_depth', 'error'];

export const rft = defineCommand<RftFlags>({
  name: 'rft',
  summary: 'pressures, saturations and flow along the wells, or at the observed points',
  examples: ['rft /scratch/case -k "OP_*" -d 2020-07-01', 'rft /scratch/case -O ert/model/case.ert -o rft_ert.csv'],
  flags: (command) => {
    const observed = "a row for each RFT observation, as ERT's rft_ert.csv (default: the observations of SOURCE)";
    command
      .option('-k, --wells <pattern>', 'only these wells, such as "OP_*" (repeatable)', listed)
      .option('-d, --dates <date>', 'only these days (repeatable)', listed)
      .option('-s, --segments', 'a row for each segment of the multisegment wells')
      .addOption(new Option('-O, --observations [file]', observed).conflicts(['wells', 'dates', 'segments']))
      .option('-C, --ert-config <file>', "with -O, ERT's main config, for its ZONEMAP");
    addObservationFlags(command);
  },
  async run(source, task, _, opened) {
    const { wells, dates, segments, observations: file, ertConfig, includeObs, excludeObs } = task.flags;
    if (file === undefined) {
      if (ertConfig ?? includeObs ?? excludeObs)
        throw new UsageError('bad-option', '--ert-config, --include-obs and --exclude-obs need --observations.');
      return emitFrame(await source.getRft({ wells, dates, segments, ...task.options }), task, RFT_COLUMNS);
    }
    const observations = await loadChosenObservations(file === true ? undefined : file, opened, task, { ertConfig });
    if (!observations)
      throw new UsageError('bad-option', "SOURCE has no observations of its own, so give ERT's config after -O.");
    await emitFrame(await observations.rftTable(source, task.options), task, OBSERVED_COLUMNS);
  },
});
