import { FileGuard, setFileGuard } from '../base/file-guard.js';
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
import type { CommonValues } from './common-flags.js';
import { toPairs } from './flag.js';
import { isClosedPipe } from './output.js';
import { ProgressBar } from './progress.js';

/** A command in progress. */
export interface Task {
  readonly name: string;
  /** The paths of SOURCE. */
  readonly sources: readonly string[];
  readonly flags: CommonValues;
  /** For every library call that the command makes. */
  readonly options: CallOptions & { signal: AbortSignal };
  readonly progress: ProgressBar;
  /** Tells the user something that is not the command's result. */
  say(message: string): void;
  /** Ends the command with this error once all is written, even if the reader of its pipe has gone. */
  failWith(error: Error): void;
}

/** The data was read, and is not within the limits of `check`. */
export class CheckFailure extends FmuError {}

/** Whether ERT has started the command, as a workflow job or a step. */
export function isInErt(): boolean {
  return process.env._ERT_EXPERIMENT_ID !== undefined || process.env._ERT_SIMULATION_MODE !== undefined;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function toLimits({ limit }: CommonValues): Record<string, number> {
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

/** Runs a command with its limits, its progress bar and its warnings in place. Ctrl-C aborts it, so that no half file stays. */
export async function runTask(
  name: string,
  sources: readonly string[],
  flags: CommonValues,
  work: (task: Task) => Promise<void>,
  stdoutIsFree = flags.output !== undefined,
): Promise<void> {
  if (flags.output && flags.format)
    throw new UsageError('bad-option', '--format is for stdout. With --output, the extension chooses the format.');
  if (flags.warnings !== undefined) formatOfPath(flags.warnings);
  const guard = new FileGuard(flags.output, flags.warnings);
  setFileGuard(guard);
  setLimits(toLimits(flags));
  const progress = new ProgressBar(name, process.stderr.isTTY && !flags.quiet);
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
  const failures: Error[] = [];
  try {
    await work({ name, sources, flags, progress, say, options, failWith: (error) => failures.push(error) });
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
  if (failures.length) throw failures[0];
}
