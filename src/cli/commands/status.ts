import { InvalidArgumentError } from 'commander';
import { UsageError } from '../../index.js';
import { defineCommand, type SourceTask } from '../define.js';
import { Flag, parseNumberFlag } from '../flag.js';
import { emit, print, stdoutFormat } from '../output.js';
import { follow } from '../status/follow.js';
import { formatStatus } from '../status/table.js';

/** What a narrow terminal shows of the steps. */
const STEP_COLUMNS = ['REAL', 'status', 'FORWARD_MODEL', 'ENSEMBLE', 'DURATION', 'errorstring'];

/** Gives milliseconds, as the library takes them. */
function parseSeconds(value: string): number {
  const seconds = parseNumberFlag(value);
  if (seconds <= 0) throw new InvalidArgumentError('It must be more than 0.');
  return Math.ceil(1000 * seconds);
}

const secondsFlag = (usage: string, description: string) => Flag.number(usage, description).argParser(parseSeconds);

const STATUS_FLAGS = {
  steps: Flag.toggle('-s, --steps', 'a row for each forward-model step, with its times'),
  wait: Flag.toggle('-w, --watch', 'follow the run until it ends: a live table, or in a pipe a line per event'),
  interval: secondsFlag('-n, --interval <seconds>', 'the pause between looks (default: 2)'),
  linger: secondsFlag('-l, --linger <seconds>', 'when all have ended, wait this long for another iteration'),
  stallAfter: secondsFlag('-T, --stall-after <seconds>', 'give up on a run that is silent this long (default: 600)'),
};

function checkFlags(flags: SourceTask<typeof STATUS_FLAGS>['flags']): void {
  const { wait: watch, select, steps, output, format, interval, stallAfter, linger } = flags;
  if (!watch && (interval ?? stallAfter ?? linger) !== undefined)
    throw new UsageError('bad-option', '--interval, --stall-after and --linger are for --watch.');
  if (watch && select)
    throw new UsageError('bad-option', '--watch follows every realization that appears, so --select does not apply.');
  if (watch && format !== undefined && format !== 'json')
    throw new UsageError('bad-option', `--watch prints text or json, not ${format}. For a last table, use -o FILE.`);
  if (watch && steps && output === undefined)
    throw new UsageError('bad-option', 'With --watch, --steps needs -o FILE, which is written at the end.');
}

export const status = defineCommand({
  name: 'status',
  summary: 'which realizations wait, run, succeeded or failed, and why',
  examples: ['status /scratch/case', 'status /scratch/case -w', 'status /scratch/case -s -o steps.csv'],
  flags: STATUS_FLAGS,
  opensWith(task) {
    checkFlags(task.flags);
    const advice = 'Waiting for it to appear, with no time limit. If the path is mistyped, stop with Ctrl-C.';
    return { runpathsOnly: true, wait: task.flags.wait, onWait: (reason) => task.say(`${reason}\n${advice}`) };
  },
  async run(source, task) {
    const { steps, wait: watch, interval, stallAfter, linger, strict, output } = task.flags;
    if (watch) await follow(source.watch({ interval, stallAfter, linger, strict, signal: task.options.signal }), task);
    if (watch && output === undefined) return;
    await source.preload({ keys: steps ? 'STATUS' : [], status: !steps, ...task.options });
    const frame = steps ? source.getDf('STATUS', { strict }) : source.getStatus({ strict });
    if (steps || output !== undefined || stdoutFormat(task) !== 'table')
      return emit(frame, task, steps ? STEP_COLUMNS : []);
    await print(`${formatStatus(frame)}\n`, task);
  },
});
