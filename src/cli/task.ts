import { Call, type CallOptions } from '../base/call.js';
import { type Diagnostic, setLogger } from '../base/diagnostics.js';
import { UsageError } from '../base/errors.js';
import { setLimits } from '../base/limits.js';
import { setNoteLogger } from '../base/notes.js';
import { printable } from '../base/wording.js';
import { formatOfPath, writeTables } from '../io/tables/write.js';
import { floatColumn, tableOf, textColumn } from '../table/column.js';
import { type CommonFlags, toPairs } from './flags.js';
import { ProgressBar } from './progress.js';

/** A command in progress. */
export interface Task<Flags extends CommonFlags = CommonFlags> {
  readonly flags: Flags;
  /** For every library call that the command makes. */
  readonly options: CallOptions & { signal: AbortSignal };
  readonly progress: ProgressBar;
  /** Tells the user something that is not the command's result. */
  say(message: string): void;
}

function toLimits({ limit }: CommonFlags): Record<string, number> {
  return Object.fromEntries(
    Object.entries(toPairs('--limit', limit)).map(([name, value]) => [name, value.trim() ? Number(value) : NaN]),
  );
}

function writeWarnings(path: string, diagnostics: readonly Diagnostic[]): Promise<void> {
  const text = (name: string, field: 'ensemble' | 'code' | 'path' | 'message') =>
    textColumn(
      name,
      diagnostics.map((one) => one[field] ?? null),
    );
  const reals = floatColumn(
    'REAL',
    diagnostics.map(({ realization }) => realization ?? NaN),
  );
  const columns = [
    text('ENSEMBLE', 'ensemble'),
    reals,
    text('CODE', 'code'),
    text('PATH', 'path'),
    text('MESSAGE', 'message'),
  ];
  return writeTables(path, [tableOf(columns)], {}, new Call('--warnings'));
}

/** Runs a command with its limits, its progress bar and its warnings in place. Ctrl-C aborts it, so that no half file stays. */
export async function runTask<Flags extends CommonFlags>(
  name: string,
  flags: Flags,
  work: (task: Task<Flags>) => Promise<void>,
  stdoutIsFree = flags.output !== undefined,
): Promise<void> {
  if (flags.output && flags.format)
    throw new UsageError('bad-option', '--format is for stdout. With --output, the extension chooses the format.');
  if (flags.warnings !== undefined) formatOfPath(flags.warnings);
  setLimits(toLimits(flags));
  const progress = new ProgressBar(name, process.stderr.isTTY && !flags.quiet);
  // ERT shows a successful workflow job's stdout, and may only log its stderr.
  const inErt = process.env._ERT_EXPERIMENT_ID !== undefined || process.env._ERT_SIMULATION_MODE !== undefined;
  const say = (message: string) => {
    progress.clear();
    if (!flags.quiet) (inErt && stdoutIsFree ? process.stdout : process.stderr).write(`${printable(message)}\n`);
  };
  const warnings: Diagnostic[] = [];
  setLogger((message, diagnostics) => {
    for (const diagnostic of diagnostics) warnings.push(diagnostic);
    say(message.replace(/ from [\w.]+:\n/, ':\n'));
  });
  const noted = new Set<string>();
  setNoteLogger((message) => noted.add(message));
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.once(signal, () => controller.abort(signal));
  try {
    await work({
      flags,
      progress,
      say,
      options: { signal: controller.signal, onProgress: progress.update, strict: flags.strict },
    });
  } finally {
    progress.clear();
  }
  for (const message of noted) say(`fmu-frames: note: ${message}`);
  if (flags.warnings !== undefined) await writeWarnings(flags.warnings, warnings);
}
