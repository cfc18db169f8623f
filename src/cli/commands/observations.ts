// The commands that hold realizations against what was measured.
import { printable } from '../../base/wording.js';
import { type Frame, type LoadObservationsOptions, type Observations, UsageError, type Value } from '../../index.js';
import { CALCULATE, PRIOR } from '../common-flags.js';
import { defineCommand, type SourceTask } from '../define.js';
import { Flag, toPairs } from '../flag.js';
import { alignColumns, emit, print } from '../output.js';
import { openPrior } from '../source.js';
import { CheckFailure, isInErt } from '../task.js';

// What a narrow terminal shows of each table.
const MISMATCH_COLUMNS = ['REAL', 'OBSKEY', 'MISMATCH', 'ENSEMBLE', 'DATE', 'OBSVALUE', 'SIMVALUE', 'MEASERROR'];
const MISFIT_COLUMNS = ['REAL', 'MISFIT', 'RANK', 'ENSEMBLE', 'OBSKEY', 'OBSNAME', 'WELL', 'MEAN_MISFIT'];
const COVERAGE_COLUMNS = ['STATUS', 'OBSKEY', 'ENSEMBLE', 'DATE', 'OBSVALUE', 'MEAN', 'COVERED', 'STD', 'MIN', 'MAX'];
const RFT_COLUMNS = ['REAL', 'WELL', 'DATE', 'PRESSURE', 'ENSEMBLE', 'DEPTH', 'SWAT', 'SGAS'];
const OBSERVED_COLUMNS = ['REAL', 'well', 'pressure', 'observed', 'ENSEMBLE', 'time', 'true_vertical_depth', 'error'];

export const OBSERVATION_FILES = "an ERT config, ERT's observation config, or fmu-ensemble's YAML";

const operand = {
  name: 'OBSERVATIONS',
  description: `${OBSERVATION_FILES} (ERT's config and storage have their own)`,
  optional: true,
};

/** They choose among the observations. */
export const OBSERVATION_FLAGS = {
  include: Flag.list('-y, --include-obs <name>', 'only the observations with this name, key or wildcard (repeatable)'),
  exclude: Flag.list('-Y, --exclude-obs <name>', 'leave out those with this name, key or wildcard (repeatable)'),
};

const COMPARISON_FLAGS = {
  ...OBSERVATION_FLAGS,
  calculate: CALCULATE,
  defaultError: Flag.number('-d, --default-error <number>', 'the error of observations that have none'),
  ertConfig: Flag.text('-C, --ert-config <file>', "ERT's main config, for its GEN_DATA, REFCASE, TIME_MAP and ZONEMAP"),
  resultFiles: Flag.repeated('-g, --result-file <key=path>', 'the result file of a GEN_DATA key (repeatable)'),
  refcase: Flag.text('-f, --refcase <case>', 'the simulator case that history is taken from'),
};

/** The observations in `file`, or else those that came with SOURCE, as the flags choose among them. */
export async function loadChosenObservations(
  file: string | undefined,
  { opened, flags: { include, exclude }, options }: SourceTask<typeof OBSERVATION_FLAGS>,
  more: LoadObservationsOptions = {},
): Promise<Observations | undefined> {
  const choices = { include, exclude, file: file || undefined };
  const observations = await opened.loadObservations({ ...options, ...more, ...choices });
  if (!observations && (include ?? exclude))
    throw new UsageError('bad-option', '--include-obs and --exclude-obs need observations, and SOURCE has none.');
  return observations;
}

async function requireObservations(file: string | undefined, task: SourceTask<typeof COMPARISON_FLAGS>) {
  const { ertConfig, refcase } = task.flags;
  const resultFiles = task.flags.resultFiles && toPairs('--result-file', task.flags.resultFiles);
  const observations = await loadChosenObservations(file, task, { ertConfig, resultFiles, refcase });
  if (observations) return observations;
  const where = 'observations' in task.flags ? '--observations' : 'OBSERVATIONS after SOURCE';
  throw new UsageError('bad-option', `${task.name} needs ${where}: an ERT config, an observation config or YAML.`);
}

export const misfit = defineCommand({
  name: 'misfit',
  summary: 'rank the realizations by how well they match observations',
  operand,
  examples: [
    'misfit ert/model/case.ert -Y "WGOR:*"',
    'misfit /scratch/case observations.yml -i iter-3 -b key -o misfit.csv',
    'misfit /scratch/case observations.txt -g RFT=rft_%d.txt -m',
  ],
  flags: {
    by: Flag.choice('-b, --by <what>', 'a row for each observation key, name or well', ['key', 'name', 'well']),
    common: Flag.toggle('-c, --common', 'rank on the observations that all the finished realizations have'),
    mismatch: Flag.toggle('-m, --mismatch', 'a row for each observation, in place of the ranking').conflicts([
      'by',
      'common',
      'defaultError',
    ]),
    ...COMPARISON_FLAGS,
  },
  async run(source, task, file) {
    const { by, common, defaultError, mismatch } = task.flags;
    const observations = await requireObservations(file, task);
    if (mismatch) return emit(await observations.mismatch(source, task.options), task, MISMATCH_COLUMNS);
    const frame = await observations.misfit(source, { by, common, defaultError, ...task.options });
    const order = ['ENSEMBLE', 'OBSKEY', 'OBSNAME', 'WELL', 'RANK'].filter((name) => frame.columns.includes(name));
    await emit(frame.sort(order), task, MISFIT_COLUMNS);
  },
});

export const coverage = defineCommand({
  name: 'coverage',
  summary: "which observations the ensemble can explain, and which ERT's update would drop",
  operand,
  examples: ['coverage ert/model/case.ert -i iter-0', 'coverage /scratch/case observations.yml -a 2 -o coverage.csv'],
  flags: {
    alpha: Flag.number('-a, --alpha <number>', 'the width of the rule for outliers (default: ENKF_ALPHA, or 3)'),
    stdCutoff: Flag.number('-s, --std-cutoff <number>', 'the deviation of a collapse (default: STD_CUTOFF, or 1e-6)'),
    inflation: Flag.number('-n, --inflation <number>', 'the inflation of a step of ES-MDA (default: 1)'),
    ...COMPARISON_FLAGS,
  },
  async run(source, task, file) {
    const { alpha, stdCutoff, inflation, defaultError } = task.flags;
    const observations = await requireObservations(file, task);
    const options = { alpha, stdCutoff, inflation, defaultError, ...task.options };
    await emit(await observations.coverage(source, options), task, COVERAGE_COLUMNS);
  },
});

export const rft = defineCommand({
  name: 'rft',
  summary: 'pressures, saturations and flow along the wells, or at the observed points',
  examples: ['rft /scratch/case -k "OP_*" -d 2020-07-01', 'rft /scratch/case -O ert/model/case.ert -o rft_ert.csv'],
  flags: {
    wells: Flag.list('-k, --wells <pattern>', 'only these wells, such as "OP_*" (repeatable)'),
    dates: Flag.list('-d, --dates <date>', 'only these days (repeatable)'),
    segments: Flag.toggle('-s, --segments', 'a row for each segment of the multisegment wells'),
    file: new Flag<string | true | undefined>(
      '-O, --observations [file]',
      "a row for each RFT observation, as ERT's rft_ert.csv (default: the observations of SOURCE)",
    ).conflicts(['wells', 'dates', 'segments']),
    ertConfig: Flag.text('-C, --ert-config <file>', "with -O, ERT's main config, for its ZONEMAP"),
    ...OBSERVATION_FLAGS,
  },
  async run(source, task) {
    const { wells, dates, segments, file, ertConfig, include, exclude } = task.flags;
    if (file === undefined) {
      if (ertConfig ?? include ?? exclude)
        throw new UsageError('bad-option', '--ert-config, --include-obs and --exclude-obs need --observations.');
      return emit(await source.getRft({ wells, dates, segments, ...task.options }), task, RFT_COLUMNS);
    }
    const observations = await loadChosenObservations(file === true ? undefined : file, task, { ertConfig });
    if (!observations)
      throw new UsageError('bad-option', "SOURCE has no observations of its own, so give ERT's config after -O.");
    await emit(await observations.rftTable(source, task.options), task, OBSERVED_COLUMNS);
  },
});

export const wells = defineCommand({
  name: 'wells',
  summary: "each well's totals against its history",
  examples: ['wells /scratch/case -i iter-3', 'wells /scratch/case -o wells.csv'],
  flags: {},
  async run(source, task) {
    await emit(await source.getWellMatch(task.options), task, ['REAL', 'WELL', 'KEYWORD', 'MISMATCH', 'ENSEMBLE']);
  },
});

/** A line for each check. The result comes first, with a failure in capitals, and the detail is never cut. */
function formatChecks(frame: Frame): string {
  const names = ['RESULT', 'ENSEMBLE', 'CHECK', 'VALUE', 'LIMIT', 'DETAIL'].filter((name) =>
    frame.columns.includes(name),
  );
  const format = (name: string, cell: Value) => {
    if (typeof cell === 'number') return String(Number(cell.toPrecision(4)));
    return name === 'RESULT' && cell === 'fail' ? 'FAIL' : printable(String(cell ?? '-'));
  };
  return alignColumns([names, ...frame.toRows().map((row) => names.map((name) => format(name, row[name])))]).join('\n');
}

export const check = defineCommand({
  name: 'check',
  summary: 'whether the ensembles are within limits; exits with 3 if not',
  examples: [
    'check /scratch/case -s 0.9 -p 0.1 -a "FPR > 150"',
    'check runpaths.txt -p 0.1 -P /scratch/case -O case.ert -m 20 -x 0.1',
  ],
  flags: {
    minSuccess: Flag.number('-s, --min-success <share>', 'the least share of runs that succeeded, such as 0.9'),
    minSpread: Flag.number('-p, --min-spread <share>', "the least that is left of any parameter's prior spread"),
    always: Flag.repeated('-a, --always <expression>', 'must hold at every step of every finished run (repeatable)'),
    maxMisfit: Flag.number('-m, --max-misfit <number>', 'the greatest median misfit per observation'),
    maxOutliers: Flag.number('-x, --max-outliers <share>', 'the greatest share of observations that are outliers'),
    observations: Flag.text('-O, --observations <file>', OBSERVATION_FILES),
    prior: PRIOR,
    ...COMPARISON_FLAGS,
  },
  isStdoutFree: ({ format = 'table' }) => format === 'table',
  async run(source, task) {
    const { minSuccess, minSpread, always, maxMisfit, maxOutliers, defaultError, output, format } = task.flags;
    const compares = (maxMisfit ?? maxOutliers) !== undefined;
    const observations = compares ? await requireObservations(task.flags.observations, task) : undefined;
    const prior = await openPrior(task.flags.prior, task);
    const limits = { minSuccess, minSpread, always, maxMisfit, maxOutliers };
    const frame = await source.check({ ...limits, prior, observations, defaultError, ...task.options });
    const failed = frame.filter({ RESULT: 'fail' });
    const isForReading = format === undefined ? process.stdout.isTTY || isInErt() : format === 'table';
    if (failed.numRows) {
      // A terminal has the table just above. ERT gives only stderr as its reason for stopping.
      const rows = process.stdout.isTTY && isForReading ? '.' : `:\n${formatChecks(failed)}`;
      task.failWith(new CheckFailure('check-failed', `${failed.numRows} of ${frame.numRows} checks failed${rows}`));
    }
    if (output !== undefined || !isForReading) await emit(frame, task);
    if (isForReading) await print(`${formatChecks(frame)}\n`, task);
  },
});
