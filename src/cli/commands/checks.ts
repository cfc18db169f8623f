import { printable } from '../../base/wording.js';
import type { CheckOptions, Frame, Value } from '../../index.js';
import { defineCommand } from '../define.js';
import { openPrior } from '../derive.js';
import { addPriorFlag, parseNumberFlag, repeated } from '../flags.js';
import { addComparisonFlags, type ComparisonFlags, requireObservations } from '../observations.js';
import { emitFrame, print } from '../output.js';
import { CheckFailure, isInErt } from '../task.js';

interface CheckFlags
  extends ComparisonFlags, Pick<CheckOptions, 'minSuccess' | 'minSpread' | 'always' | 'maxMisfit' | 'maxOutliers'> {
  prior?: string;
  observations?: string;
}

export const wells = defineCommand({
  name: 'wells',
  summary: "each well's totals against its history",
  examples: ['wells /scratch/case -i iter-3', 'wells /scratch/case -o wells.csv'],
  async run(source, task) {
    await emitFrame(await source.getWellMatch(task.options), task, ['REAL', 'WELL', 'KEYWORD', 'MISMATCH', 'ENSEMBLE']);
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
  const lines = [names, ...frame.toRows().map((row) => names.map((name) => format(name, row[name])))];
  const widths = names.map((_, n) => Math.max(...lines.map((cells) => cells[n].length)));
  return lines
    .map((cells) =>
      cells
        .map((cell, n) => cell.padEnd(widths[n]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export const check = defineCommand<CheckFlags>({
  name: 'check',
  summary: 'whether the ensembles are within limits; exits with 3 if not',
  examples: [
    'check /scratch/case -s 0.9 -p 0.1 -a "FPR > 150"',
    'check runpaths.txt -p 0.1 -P /scratch/case -O case.ert -m 20 -x 0.1',
  ],
  flags: (command) => {
    command
      .option('-s, --min-success <share>', 'the least share of runs that succeeded, such as 0.9', parseNumberFlag)
      .option('-p, --min-spread <share>', "the least that is left of any parameter's prior spread", parseNumberFlag)
      .option('-a, --always <expression>', 'must hold at every step of every finished run (repeatable)', repeated)
      .option('-m, --max-misfit <number>', 'the greatest median misfit per observation', parseNumberFlag)
      .option('-x, --max-outliers <share>', 'the greatest share of observations that are outliers', parseNumberFlag)
      .option('-O, --observations <file>', "an ERT config, ERT's observation config, or fmu-ensemble's YAML");
    addComparisonFlags(addPriorFlag(command));
  },
  isStdoutFree: ({ format = 'table' }) => format === 'table',
  async run(source, task, _, opened) {
    const { minSuccess, minSpread, always, maxMisfit, maxOutliers, defaultError, output, format } = task.flags;
    const observations =
      (maxMisfit ?? maxOutliers) === undefined
        ? undefined
        : await requireObservations('check', task.flags.observations, opened, task, '--observations');
    const prior = await openPrior(task.flags.prior, task);
    const limits = { minSuccess, minSpread, always, maxMisfit, maxOutliers };
    const frame = await source.check({ ...limits, prior, observations, defaultError, ...task.options });
    const failed = frame.filter({ RESULT: 'fail' });
    const isForReading = format === undefined ? process.stdout.isTTY || isInErt() : format === 'table';
    if (failed.numRows) {
      // A terminal has the table just above. ERT gives only stderr as its reason for stopping.
      const rows = process.stdout.isTTY && isForReading ? '.' : `:\n${formatChecks(failed)}`;
      task.failure = new CheckFailure('check-failed', `${failed.numRows} of ${frame.numRows} checks failed${rows}`);
    }
    if (output !== undefined || !isForReading) await emitFrame(frame, task);
    if (isForReading) await print(`${formatChecks(frame)}\n`, task);
  },
});
