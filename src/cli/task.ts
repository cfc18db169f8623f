import type { Command } from 'commander';
import { FileGuard, setFileGuard } from '../base/file-guard.js';
import { spellAsCommand } from '../base/spelling.js';
import { formatOfPath } from '../base/table-formats.js';
import { printable } from '../base/wording.js';
import {
  type CallOptions,
  type Diagnostic,
  FmuError,
  Frame,
  setLimits,
  setLogger,
  setNoteLogger,
  UsageError,
} from '../index.js';
import { type CommonFlags, toPairs } from './flags.js';
import { isClosedPipe } from './output.js';
import { ProgressBar } from './progress.js';

/** A command in progress. */
export interface Task<Flags extends CommonFlags = CommonFlags> {
  /** The paths of SOURCE. */
  readonly sources: readonly string[];
  readonly flags: Flags;
  /** For every library call that the command makes. */
  readonly options: CallOptions & { signal: AbortSignal };
  readonly progress: ProgressBar;
  /** Tells the user something that is not the command's result. */
  say(message: string): void;
  /** Set to end the command with this error once all is written, even if the reader of its pipe has gone. */
  failure?: Error;
}

/** The data was read, and is not within the limits of `check`. */
export class CheckFailure extends FmuError {}

/** Whether ERT has started the command, as a workflow job or a step. */
export function isInErt(): boolean {
  return process.env._ERT_EXPERIMENT_ID !== undefined || process.env._ERT_SIMULATION_MODE !== undefined;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function toLimits({ limit }: CommonFlags): Record<string, number> {
  return Object.fromEntries(
    Object.entries(toPairs('--limit', limit)).map(([name, value]) => [name, value.trim() ? Number(value) : NaN]),
  );
}

function writeWarnings(path: string, diagnostics: readonly Diagnostic[]): Promise<void> {
  const column = (field: keyof Diagnostic) => diagnostics.map((one) => one[field] ?? null);
  return Frame.from({
    ENSEMBLE: column('ensemble'),
    REAL: Float64Array.from(diagnostics, ({ realization }) => realization ?? NaN),
    CODE: column('code'),
    PATH: column('path'),
    MESSAGE: column('message'),
  }).write(path);
}

/** The library's options whose flags have other names. */
const FLAG_OF_OPTION = {
  agg: 'statistics',
  columnKeys: 'keys',
  convertNumeric: 'numeric',
  ensembles: 'ensemble',
  expression: 'select',
  includeRestart: 'restart',
  keywords: 'keyword',
  kinds: 'kind',
  props: 'keys',
  realIdxRegexp: 'realRegexp',
  resultFiles: 'resultFile',
  wait: 'watch',
};

/** A command's flags, by the name of the library's option that each sets. */
function flagsByOption({ options }: Command): Map<string, string> {
  const flags = new Map(options.toReversed().map((option) => [option.attributeName(), option.long ?? option.flags]));
  for (const [option, name] of Object.entries(FLAG_OF_OPTION)) {
    const flag = flags.get(name);
    if (flag) flags.set(option, flag);
  }
  return flags;
}

/** Runs a command with its limits, its progress bar and its warnings in place. Ctrl-C aborts it, so that no half file stays. */
export async function runTask<Flags extends CommonFlags>(
  command: Command,
  { sources, flags }: Pick<Task<Flags>, 'sources' | 'flags'>,
  work: (task: Task<Flags>) => Promise<void>,
  stdoutIsFree = flags.output !== undefined,
): Promise<void> {
  if (flags.output && flags.format)
    throw new UsageError('bad-option', '--format is for stdout. With --output, the extension chooses the format.');
  if (flags.warnings !== undefined) formatOfPath(flags.warnings);
  const guard = new FileGuard(flags.output, flags.warnings);
  setFileGuard(guard);
  spellAsCommand(command.name(), flagsByOption(command));
  setLimits(toLimits(flags));
  const progress = new ProgressBar(command.name(), process.stderr.isTTY && !flags.quiet);
  // ERT shows a successful workflow job's stdout, and may only log its stderr.
  const say = (message: string) => {
    progress.clear();
    if (!flags.quiet) (isInErt() && stdoutIsFree ? process.stdout : process.stderr).write(`${printable(message)}\n`);
  };
  const warnings: Diagnostic[] = [];
  setLogger((message, diagnostics) => {
    for (const diagnostic of diagnostics) warnings.push(diagnostic);
    say(message);
  });
  const noted = new Set<string>();
  setNoteLogger((message) => noted.add(message));
  const controller = new AbortController();
  const abort = (signal: string) => controller.abort(signal);
  for (const signal of STOP_SIGNALS) process.once(signal, abort);
  const saveWarnings = async () => {
    guard.releaseLast();
    if (flags.warnings !== undefined) await writeWarnings(flags.warnings, warnings);
  };
  const options = { signal: controller.signal, onProgress: progress.update, strict: flags.strict };
  const task: Task<Flags> = { sources, flags, progress, say, options };
  try {
    await work(task);
  } catch (error) {
    if (!isClosedPipe(error)) {
      // The warnings tell what led to bad data, and an earlier file would mislead. The first error is the one to report.
      if (error instanceof FmuError && !(error instanceof UsageError)) await saveWarnings().catch(() => undefined);
      throw error;
    }
  } finally {
    progress.clear();
    for (const signal of STOP_SIGNALS) process.off(signal, abort);
  }
  controller.signal.throwIfAborted();
  for (const message of noted) say(`fmu-frames: note: ${message}`);
  await saveWarnings();
  if (task.failure) throw task.failure;
}
