import { type Call, noneHas } from '../../base/call.js';
import { isCommand } from '../../base/command-names.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { checkLimit } from '../../base/limits.js';
import { checkMachineRoom } from '../../base/memory.js';
import { sideBySide, workAhead } from '../../base/side-by-side.js';
import type { ResultsState } from '../../model/state.js';
import type { Floats } from '../../series/resample.js';
import {
  type Column,
  dateColumn,
  intColumn,
  numericColumn,
  type Table,
  tableOf,
  textColumn,
} from '../../table/column.js';
import { openRuns } from './open.js';
import { type SmryOptions, type SmryRequest, toRequest } from './options.js';
import { type DateSharing, type PlannedRun, planRows } from './rows.js';
import { newSink, type Selection, type Sink, type Vector } from './run/summary.js';
import { findVectors, toSelection } from './vectors.js';

/** A table with rows for each run, before any value is read. */
export interface TablePlan {
  readonly runs: readonly PlannedRun[];
  readonly selection: Selection;
  /** Of each value: float32 or float64. */
  readonly bytes: 4 | 8;
  /** Set if the table holds something that is computed, in place, from each run's samples. */
  readonly derived?: { readonly vectors: readonly Vector[]; convert(run: PlannedRun, sink: Sink): void } | undefined;
}

type Labels = Omit<ResultsState, 'ensembles'>;

export async function planSummary(
  state: ResultsState,
  request: SmryRequest,
  dates: DateSharing,
  call: Call,
): Promise<TablePlan> {
  const opened = await openRuns(state, request, call);
  const selection = toSelection(opened, findVectors(opened, request, call), call);
  return { runs: await planRows(opened, request, dates, call), selection, bytes: 4 };
}

/** The plan of `getSmry`. */
export function planSmry(state: ResultsState, options: SmryOptions, call: Call): Promise<TablePlan> {
  return planSummary(state, toRequest(options, 'raw'), 'shared', call);
}

/** The row at which each run begins, and last the number of rows. */
export function startsOf(runs: readonly PlannedRun[]): number[] {
  const starts = [0];
  for (const { sampling } of runs) starts.push(starts[starts.length - 1] + sampling.times.length);
  return starts;
}

/** An array that holds whatever was in memory: `sampleRun` writes every cell, and zeroing takes a tenth of a large job. */
function allocate(bytes: number, length: number): Floats {
  const { buffer } = Buffer.allocUnsafeSlow(bytes * length);
  return bytes === 4 ? new Float32Array(buffer) : new Float64Array(buffer);
}

/** `DATE`, after the `REAL` of an ensemble's table and the `ENSEMBLE` of a set's. */
function labelColumns({ byEnsemble, byRealization }: Labels, runs: readonly PlannedRun[]): Column[] {
  const starts = startsOf(runs);
  const rows = starts[runs.length];
  const names = new Array<string | null>(byEnsemble ? rows : 0);
  const [reals, dates] = [new Int32Array(rows), new Float64Array(rows)];
  runs.forEach(({ ensemble, member, sampling }, n) => {
    names.fill(ensemble.name ?? null, starts[n], starts[n + 1]);
    reals.fill(member.realization, starts[n], starts[n + 1]);
    dates.set(sampling.times, starts[n]);
  });
  return [
    ...(byEnsemble ? [textColumn('ENSEMBLE', names)] : []),
    ...(byRealization ? [intColumn('REAL', reals)] : []),
    dateColumn('DATE', dates),
  ];
}

/** Closes the gaps that unreadable runs have left. */
function compact(array: Floats, starts: readonly number[], done: readonly boolean[]): Floats {
  let at = 0;
  for (let n = 0; n < done.length; n++) {
    if (!done[n]) continue;
    array.copyWithin(at, starts[n], starts[n + 1]);
    at += starts[n + 1] - starts[n];
  }
  return array.subarray(0, at);
}

/** Fills an array for each vector, with each run from its own of `starts`. Tells which runs could be read, if any. */
export async function readRuns(
  { runs, selection, derived }: TablePlan,
  arrays: readonly Floats[],
  starts: readonly number[],
  call: Call,
): Promise<boolean[]> {
  const readRun = async (run: PlannedRun, own: Call, n: number) => {
    const sink = { arrays, at: starts[n] };
    const isRead = await sampleRun(run, selection, sink, own);
    derived?.convert(run, sink);
    call.advance();
    return isRead;
  };
  const done = await sideBySide(runs, call, readRun, concurrencyFor(selection));
  if (!done.includes(true)) throw unreadable(call);
  return done;
}

/** The whole table, decoded straight into columns that are allocated once, and the runs that are in it. */
export async function readTable(labels: Labels, plan: TablePlan, call: Call): Promise<Table & { read: PlannedRun[] }> {
  const { runs, bytes } = plan;
  const { vectors } = plan.derived ?? plan.selection;
  const starts = startsOf(runs);
  checkResultSize(starts[runs.length], vectors.length, bytes, call);
  const arrays = vectors.map(() => allocate(bytes, starts[runs.length]));
  const done = await readRuns(plan, arrays, starts, call);
  const read = runs.filter((_, n) => done[n]);
  const whole = read.length < runs.length ? arrays.map((array) => compact(array, starts, done)) : arrays;
  return { ...vectorTable(labelColumns(labels, read), vectors, whole), read };
}

/** The table, a run at a time. Each comes with the diagnostics not yet given that are about no later run. */
export async function* readTables(
  labels: Labels,
  { runs, selection, bytes, derived }: TablePlan,
  call: Call,
): AsyncGenerator<[Table, Diagnostic[]]> {
  const { vectors } = derived ?? selection;
  const readRun = async (run: PlannedRun, own: Call) => {
    const rows = run.sampling.times.length;
    checkResultSize(rows, vectors.length, bytes, call);
    const sink = newSink(bytes === 4 ? Float32Array : Float64Array, vectors.length, rows);
    return { run, sink, isRead: await sampleRun(run, selection, sink, own) };
  };
  const idOf = ({ ensemble, realization }: Partial<Diagnostic>) => `${realization} ${ensemble}`;
  const later = new Set(runs.map(({ subject }) => idOf(subject)));
  const given = new Set<Diagnostic>();
  let yielded = false;
  for await (const { run, sink, isRead } of workAhead(runs, call, readRun, concurrencyFor(selection))) {
    later.delete(idOf(run.subject));
    call.advance();
    if (!isRead || (!run.sampling.times.length && (yielded || later.size))) continue;
    derived?.convert(run, sink);
    const diagnostics = call.diagnostics.filter((diagnostic) => !given.has(diagnostic) && !later.has(idOf(diagnostic)));
    for (const diagnostic of diagnostics) given.add(diagnostic);
    yielded = true;
    yield [vectorTable(labelColumns(labels, [run]), vectors, sink.arrays), diagnostics];
  }
  if (!yielded) throw unreadable(call);
}

/** Writes one run's values, and NaN for the vectors that it lacks. False, with a diagnostic, if it cannot be read. */
async function sampleRun(run: PlannedRun, selection: Selection, sink: Sink, call: Call): Promise<boolean> {
  const { subject, summary, sampling } = run;
  const done = await call.attempt(subject, () => summary.sample(selection, sampling, sink, call).then(() => true));
  const blank = done ? selection.locate(summary.catalog).missing : selection.vectors.keys();
  for (const place of blank) sink.arrays[place].fill(NaN, sink.at, sink.at + sampling.times.length);
  return done === true;
}

/** How many runs to read at once: enough to keep a network disk busy, but each holds all its steps of the vectors. */
export function concurrencyFor({ vectors }: Selection): number {
  return Math.max(2, Math.min(16, Math.floor(16_000 / vectors.length)));
}

export function checkResultSize(rows: number, vectors: number, bytes: number, call: Call): void {
  const advice = isCommand()
    ? 'Ask for fewer vectors or dates.'
    : 'Use iterSmry, which gives one realization at a time, or ask for fewer vectors or dates.';
  const size = rows * (12 + bytes * vectors);
  checkLimit('resultBytes', size, `The size in bytes of the result of ${call.name}`, { advice });
  checkMachineRoom(size, `The result of ${call.name}`);
}

export function vectorTable(labels: readonly Column[], vectors: readonly Vector[], arrays: readonly Floats[]): Table {
  return tableOf([...labels, ...vectors.map(({ key, meta }, n) => ({ ...numericColumn(key, arrays[n]), meta }))]);
}

export function unreadable(call: Call): Error {
  return call.noData(noneHas(call, 'summary data that can be read.'));
}
