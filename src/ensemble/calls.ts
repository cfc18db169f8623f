// How a method of the public classes becomes a call: its options are checked, its work is done, and its result is wrapped.
// A method takes its state before its first `await`. What few scripts use is imported after that, to keep the start quick.
import type { Call, CallOptions, StrictOptions } from '../base/call.js';
import type { OptionRule } from '../base/options.js';
import { finishFrame, type Frame, toFrame } from '../frame/frame.js';
import { beginCall, liveStateOf, type ResultsState } from '../model/state.js';
import { readTable, type TablePlan } from '../results/summary/table.js';
import type { SurfaceData } from '../results/surface/nodes.js';
import { noteOfDesigns } from '../results/tables/design-note.js';
import { type LoaderName, type LoaderOptions, LOADERS, loadFiles } from '../results/tables/load.js';
import { type StreamOptions, streamPlan } from '../results/tables/pieces.js';
import type { Table } from '../table/column.js';
import type { Results } from './results.js';
import type { Surface } from './surface.js';

type Rules = Readonly<Record<string, OptionRule>>;

/** What a method does. It gets the state, the method's own arguments, of which the last is the options, and the call. */
type Work<Args extends unknown[], Result> = (state: ResultsState, ...rest: [...Args, Call]) => Promise<Result>;

/** A call that takes `convention` gives percentiles. Its table says which way they are meant, so that a file can too. */
function withConvention({ columns, numRows }: Table, state: ResultsState, call: Call): Table {
  const { convention = 'statistical' } = call.options as Pick<Table, 'convention'>;
  return { columns, numRows, convention: state.convention ?? ('convention' in call.rules ? convention : undefined) };
}

/** Runs a synchronous call that gives a table. */
export function frameNow(
  owner: Results,
  name: string,
  rules: Rules,
  work: (state: ResultsState, call: Call) => Table,
  options: StrictOptions = {},
): Frame {
  const state = liveStateOf(owner);
  const call = beginCall(state, name, options, rules);
  return finishFrame(withConvention(work(state, call), state, call), call);
}

/** Runs an asynchronous call that gives a table. */
export async function frameFrom<Args extends unknown[]>(
  state: ResultsState,
  name: string,
  rules: Rules,
  work: NoInfer<Work<Args, Table>>,
  ...args: Args
): Promise<Frame> {
  const call = beginCall(state, name, args.at(-1) as CallOptions, rules);
  return finishFrame(withConvention(await work(state, ...args, call), state, call), call);
}

/** Runs a call that gives a map of a statistic. */
export async function surfaceFrom<Args extends unknown[]>(
  state: ResultsState,
  name: string,
  rules: Rules,
  work: Work<Args, SurfaceData>,
  ...args: Args
): Promise<Surface> {
  const call = beginCall(state, name, args.at(-1) as CallOptions, rules);
  const { Surface } = await import('./surface.js');
  await noteOfDesigns(state, call);
  return new Surface(await work(state, ...args, call), call.finish(), call.notes);
}

/** The work of reading all of a planned table of summary vectors. */
export function wholeTable<Options>(plan: Work<[Options], TablePlan>): Work<[Options], Table> {
  return async (state, options, call) => readTable(state, await plan(state, options, call), call);
}

/** Runs a call that gives a planned table one realization at a time. */
export async function* framesFrom<Options extends CallOptions & StreamOptions>(
  state: ResultsState,
  name: string,
  rules: Rules,
  plan: Work<[Options], TablePlan>,
  options: Options,
): AsyncGenerator<Frame, void, undefined> {
  const call = beginCall(state, name, options, { ...rules, parameters: 'boolean' });
  const pieces = streamPlan(state, await plan(state, options, call), options, call);
  try {
    for await (const { diagnostics, ...table } of pieces) yield toFrame(table, diagnostics, call.notes);
  } finally {
    call.finish();
  }
}

/** Runs a call that internalizes a file from each runpath. */
export async function loadFrame(state: ResultsState, name: LoaderName, path: string, options: LoaderOptions = {}) {
  const call = beginCall(state, name, options, LOADERS[name].rules);
  return finishFrame(await loadFiles(state, name, path, options, call), call);
}
