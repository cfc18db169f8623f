// How a method of the public classes becomes a call: its options are checked, its work is done, and its table is wrapped.
import type { Call, CallOptions, StrictOptions } from '../base/call.js';
import type { OptionRule } from '../base/options.js';
import { finishFrame, type Frame, toFrame } from '../frame/frame.js';
import type { FrameTable } from '../io/tables/write.js';
import { beginCall, liveScopeOf, type Scope, scopeOf } from '../model/scope.js';
import { readTables, type TablePlan } from '../results/summary/table.js';
import { type LoaderName, type LoaderOptions, loadFiles } from '../results/tables/load.js';
import { dataPieces, pieceFinisher, type StreamOptions } from '../results/tables/pieces.js';
import type { Table } from '../table/column.js';
import type { Results } from './results.js';

type Rules = Readonly<Record<string, OptionRule>>;

/** A call that takes `convention` gives percentiles. Its table says which way they are meant, so that a file can too. */
function withConvention({ columns, numRows }: Table, options: object, rules: Rules, scope: Scope): FrameTable {
  const { convention = 'statistical' } = options as Pick<FrameTable, 'convention'>;
  return { columns, numRows, convention: scope.convention ?? ('convention' in rules ? convention : undefined) };
}

/** Runs a synchronous call that gives a table. */
export function frameNow(
  owner: Results,
  name: string,
  options: StrictOptions,
  rules: Rules,
  work: (scope: Scope, call: Call) => Table,
): Frame {
  const scope = liveScopeOf(owner);
  const call = beginCall(scope, name, options, rules);
  return finishFrame(withConvention(work(scope, call), options, rules, scope), call);
}

/** Runs an asynchronous call that gives a table. */
export async function frameFrom(
  owner: Results,
  name: string,
  options: CallOptions,
  rules: Rules,
  work: (scope: Scope, call: Call) => Promise<Table>,
): Promise<Frame> {
  const scope = scopeOf(owner);
  const call = beginCall(scope, name, options, rules);
  return finishFrame(withConvention(await work(scope, call), options, rules, scope), call);
}

/** Runs an asynchronous call that gives a table of summary vectors, one realization at a time. It takes a scope, since it only starts at the first `next`. */
export async function* framesFrom(
  scope: Scope,
  name: string,
  options: CallOptions & StreamOptions,
  rules: Rules,
  makePlan: (scope: Scope, call: Call) => Promise<TablePlan>,
): AsyncGenerator<Frame, void, undefined> {
  const call = beginCall(scope, name, options, { ...rules, parameters: 'boolean' });
  const plan = await makePlan(scope, call);
  const finish = await pieceFinisher(scope, plan, options.parameters, call);
  try {
    for await (const [table, diagnostics] of readTables(scope, plan, call)) {
      yield toFrame(finish(table), diagnostics, call.notes);
    }
  } finally {
    call.finish();
  }
}

/** Runs the asynchronous call that gives an internalized table in pieces. The first has the diagnostics. */
export async function* dataFrames(
  scope: Scope,
  key: string,
  options: CallOptions & StreamOptions,
): AsyncGenerator<Frame, void, undefined> {
  const call = beginCall(scope, 'iterDf', options, { parameters: 'boolean' });
  let isFirst = true;
  for await (const table of dataPieces(scope, key, options.parameters, call)) {
    yield isFirst ? finishFrame(table, call) : toFrame(table, [], call.notes);
    isFirst = false;
  }
}

/** Runs a call that internalizes a file from each runpath. */
export async function loadFrame(
  scope: Scope,
  name: LoaderName,
  path: string,
  options: LoaderOptions | undefined,
): Promise<Frame> {
  const [table, call] = await loadFiles(scope, name, path, options);
  return finishFrame(table, call);
}
