import { type Call, noneHas } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { checkLimit } from '../../base/limits.js';
import { checkMachineRoom } from '../../base/memory.js';
import { sideBySide, workAhead } from '../../base/side-by-side.js';
import { isCommand } from '../../base/spelling.js';
import type { Scope } from '../../model/scope.js';
import type { Floats } from '../../series/resample.js';
import { type Column, dateColumn, intColumn, type Table, textColumn } from '../../table/column.js';
import { openRuns } from './open.js';
import { type SmryOptions, type SmryRequest, toRequest } from './options.js';
import { type DateSharing, type PlannedRun, planRows } from './rows.js';
import type { Selection, Sink, Vector } from './run/summary.js';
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

type Labels = Omit<Scope, 'parts'>;

export async function planSummary(
  scope: Scope,
  request: SmryRequest,
  dates: DateSharing,
  call: Call,
): Promise<TablePlan> {
  const opened = await openRuns(scope, request, call);
  const vectors = findVectors(opened, request, call);
  const selection = toSelection(opened, vectors, call);
  return { runs: await planRows(opened, request, dates, call), selection, bytes: 4 };
}

/** The plan of `getSmry`. */
export function planSmry(scope: Scope, options: SmryOptions, call: Call): Promise<TablePlan> {
  return planSummary(scope, toRequest(options, 'raw'), 'shared', call);
}

const countRows = (runs: readonly PlannedRun[]) => runs.reduce((sum, { sampling }) => sum + sampling.times.length, 0);

/** An array that holds whatever was in memory: `sampleRun` writes every cell, and zeroing takes a tenth of a large job. */
function allocate(bytes: number, length: number): Floats {
  const { buffer } = Buffer.allocUnsafeSlow(bytes * length);
  return bytes === 4 ? new Float32Array(buffer) : new Float64Array(buffer);
}

/** `ENSEMBLE`, `REAL` and `DATE`, as far as the scope has them. */
function labelColumns({ byEnsemble, byRealization }: Labels, runs: readonly PlannedRun[]): Column[] {
  const rows = countRows(runs);
  const [names, reals, dates] = [
    new Array<string | null>(byEnsemble ? rows : 0),
    new Int32Array(rows),
    new Float64Array(rows),
  ];
  let at = 0;
  for (const { part, member, sampling } of runs) {
    const end = at + sampling.times.length;
    names.fill(part.name ?? null, at, end);
    reals.fill(member.realization, at, end);
    dates.set(sampling.times, at);
    at = end;
  }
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
  { runs, selection, derived }: Omit<TablePlan, 'bytes'>,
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
export async function readTable(
  labels: Labels,
  { runs, selection, bytes, derived }: TablePlan,
  call: Call,
): Promise<Table & { read: PlannedRun[] }> {
  const rows = countRows(runs);
  checkResultSize(rows, selection.vectors.length, bytes, call);
  const arrays = selection.vectors.map(() => allocate(bytes, rows));
  const starts = [0];
  for (const { sampling } of runs) starts.push(starts[starts.length - 1] + sampling.times.length);
  const done = await readRuns({ runs, selection, derived }, arrays, starts, call);
  const read = runs.filter((_, n) => done[n]);

  for (let place = 0; read.length < runs.length && place < arrays.length; place++) {
    arrays[place] = compact(arrays[place], starts, done);
  }
  return { ...vectorTable(labelColumns(labels, read), (derived ?? selection).vectors, arrays), read };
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
    const values = allocate(bytes, rows * vectors.length);
    const sink = { arrays: vectors.map((_, n) => values.subarray(n * rows, (n + 1) * rows)), at: 0 };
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
export async function sampleRun(run: PlannedRun, selection: Selection, sink: Sink, call: Call): Promise<boolean> {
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
  checkLimit('resultBytes', size, `The size in bytes of the result of ${call.name}`, {
    advice,
  });
  checkMachineRoom(size, `The result of ${call.name}`);
}

function toColumn({ key, meta }: Vector, values: Floats): Column {
  return values instanceof Float32Array
    ? { name: key, type: 'float32', values, meta }
    : { name: key, type: 'float64', values, meta };
}

export function vectorTable(labels: readonly Column[], vectors: readonly Vector[], arrays: readonly Floats[]): Table {
  return {
    columns: [...labels, ...vectors.map((vector, n) => toColumn(vector, arrays[n]))],
    numRows: labels[0].values.length,
  };
}

export function unreadable(call: Call): Error {
  return call.noData(noneHas(call, 'summary data that can be read.'));
}
