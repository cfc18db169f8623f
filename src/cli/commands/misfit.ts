import { Option } from 'commander';
import type { CoverageOptions, MisfitOptions } from '../../index.js';
import { defineCommand } from '../define.js';
import { choice, parseNumberFlag } from '../flags.js';
import { addComparisonFlags, type ComparisonFlags, requireObservations } from '../observations.js';
import { emitFrame } from '../output.js';

// What a narrow terminal shows of each table.
const MISMATCH_COLUMNS = ['REAL', 'OBSKEY', 'MISMATCH', 'ENSEMBLE', 'DATE', 'OBSVALUE', 'SIMVALUE', 'MEASERROR'];
const MISFIT_COLUMNS = ['REAL', 'MISFIT', 'RANK', 'ENSEMBLE', 'OBSKEY', 'OBSNAME', 'WELL', 'MEAN_MISFIT'];
const COVERAGE_COLUMNS = ['STATUS', 'OBSKEY', 'ENSEMBLE', 'DATE', 'OBSVALUE', 'MEAN', 'COVERED', 'STD', 'MIN', 'MAX'];

const operand = {
  name: 'OBSERVATIONS',
  description:
    "an ERT config, ERT's observation config, or fmu-ensemble's YAML (ERT's config and storage have their own)",
  optional: true,
};

export const misfit = defineCommand<ComparisonFlags & Pick<MisfitOptions, 'by' | 'common'> & { mismatch?: boolean }>({
  name: 'misfit',
  summary: 'rank the realizations by how well they match observations',
  operand,
  examples: [
    'misfit ert/model/case.ert -Y "WGOR:*"',
    'misfit /scratch/case observations.yml -i iter-3 -b key -o misfit.csv',
    'misfit /scratch/case observations.txt -g RFT=rft_%d.txt -m',
  ],
  flags: (command) => {
    const mismatch = new Option('-m, --mismatch', 'a row for each observation, in place of the ranking');
    command
      .addOption(choice('-b, --by <what>', 'a row for each observation key, name or well', ['key', 'name', 'well']))
      .option('-c, --common', 'rank on the observations that all the finished realizations have')
      .addOption(mismatch.conflicts(['by', 'common', 'defaultError']));
    addComparisonFlags(command);
  },
  async run(source, task, file, opened) {
    const { by, common, defaultError, mismatch } = task.flags;
    const observations = await requireObservations('misfit', file, opened, task);
    if (mismatch) return emitFrame(await observations.mismatch(source, task.options), task, MISMATCH_COLUMNS);
    const frame = await observations.misfit(source, { by, common, defaultError, ...task.options });
    const order = ['ENSEMBLE', 'OBSKEY', 'OBSNAME', 'WELL', 'RANK'].filter((name) => frame.columns.includes(name));
    await emitFrame(frame.sort(order), task, MISFIT_COLUMNS);
  },
});

export const coverage = defineCommand<ComparisonFlags & Pick<CoverageOptions, 'alpha' | 'stdCutoff' | 'inflation'>>({
  name: 'coverage',
  summary: "which observations the ensemble can explain, and which ERT's update would drop",
  operand,
  examples: ['coverage ert/model/case.ert -i iter-0', 'coverage /scratch/case observations.yml -a 2 -o coverage.csv'],
  flags: (command) => {
    command
      .option('-a, --alpha <number>', 'the width of the rule for outliers (default: ENKF_ALPHA, or 3)', parseNumberFlag)
      .option(
        '-s, --std-cutoff <number>',
        'the deviation of a collapse (default: STD_CUTOFF, or 1e-6)',
        parseNumberFlag,
      )
      .option('-n, --inflation <number>', 'the inflation of a step of ES-MDA (default: 1)', parseNumberFlag);
    addComparisonFlags(command);
  },
  async run(source, task, file, opened) {
    const { alpha, stdCutoff, inflation, defaultError } = task.flags;
    const observations = await requireObservations('coverage', file, opened, task);
    const options = { alpha, stdCutoff, inflation, defaultError, ...task.options };
    await emitFrame(await observations.coverage(source, options), task, COVERAGE_COLUMNS);
  },
});
