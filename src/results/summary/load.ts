import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import type { NewDataset, RunExtent, SummaryOrigin } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import {
  asEnsemble,
  type EnsembleState,
  indicesOf,
  readsFiles,
  type ResultsState,
  viewOf,
  withEnsembles,
} from '../../model/state.js';
import { usesSteps } from '../../series/time-index.js';
import { dateColumn, intColumn, type Table, tableOf } from '../../table/column.js';
import { keyTable } from '../tables/get.js';
import { perEnsemble } from './open.js';
import { type SmryOptions, type SmryRequest, toRequest } from './options.js';
import type { PlannedRun } from './rows.js';
import { nonlinearNames } from './run/calculations.js';
import { combineExtents } from './run/combined.js';
import { describeReports } from './stored-run.js';
import { planSummary, readTable, unreadable } from './table.js';

function extentOf({ summary, steps, sampling, span }: PlannedRun, { time }: SmryRequest): RunExtent {
  const opening = usesSteps(time) && time.from === undefined ? (sampling.times[0] ?? summary.start) : summary.start;
  const end = Math.min(summary.end, span.end);
  return { ...combineExtents([summary]), end, opening, ...(steps && describeReports(steps)) };
}

/** How a table was made from the runs that could be read. */
function originOf(read: readonly PlannedRun[], request: SmryRequest, raw: boolean): SummaryOrigin {
  const { includeRestart, extrapolate } = request;
  const extents = new Map(read.map((run) => [run.member.realization, extentOf(run, request)]));
  const patterns = request.patterns.filter((pattern) => read.every((run) => run.summary.catalog.wouldHave(pattern)));
  const calculations = new Set(read.flatMap((run) => run.summary.calculations ?? []));
  const stored = read.flatMap((run) => run.summary.nonlinear ?? []);
  return { raw, includeRestart, extrapolate, extents, patterns, nonlinear: nonlinearNames([...calculations], stored) };
}

/** The dataset of each ensemble that has a summary. */
async function loadDatasets(state: ResultsState, request: SmryRequest, call: Call) {
  const earlier = new Set(call.diagnostics);
  const plan = await planSummary(state, request, 'own', call);
  const datasets = new Map<EnsembleState, NewDataset>();
  const groups = perEnsemble(plan.runs);
  for (const [ensemble, runs] of groups) {
    const work = () => readTable(asEnsemble(ensemble), { ...plan, runs }, call);
    const result = await call.attemptOneOf(groups.size, { ensemble: ensemble.name }, work);
    if (!result) continue;
    const { read, ...table } = result;
    const isOwn = (one: Diagnostic) =>
      state.ensembles.every((other) => other === ensemble || other.name !== one.ensemble);
    const diagnostics = call.diagnostics.filter((diagnostic) => !earlier.has(diagnostic) && isOwn(diagnostic));
    const raw = request.time.kind === 'raw' && !diagnostics.some(({ code }) => code === 'stored-summary');
    const summary = originOf(read, request, raw);
    datasets.set(ensemble, { kind: 'table', table, diagnostics, asked: new Set(indicesOf(ensemble)), summary });
  }
  if (!datasets.size) throw unreadable(call);
  return datasets;
}

/** Once all the runs have been prepared again, there are no rows: the earlier ones must not stay beside new parameters. */
async function reloadDataset(ensemble: EnsembleState, request: SmryRequest, call: Call): Promise<NewDataset> {
  try {
    return (await loadDatasets(asEnsemble(ensemble), request, call)).get(ensemble) as NewDataset;
  } catch (error) {
    const diagnostics = call.diagnostics.filter((one) => one.code === 'stale-file' && one.ensemble === ensemble.name);
    if (!(error instanceof NotFoundError) || !diagnostics.length) throw error;
    const table = tableOf([intColumn('REAL', []), dateColumn('DATE', [])]);
    return { kind: 'table', table, diagnostics, asked: new Set(indicesOf(ensemble)) };
  }
}

/** Reads each realization over its own span, and internalizes the table. */
export async function loadSmryTable(state: ResultsState, options: SmryOptions, call: Call): Promise<Table> {
  const request = toRequest(options, 'raw');
  const key = `share/results/tables/unsmry--${request.time.kind}.csv`;
  const read = (ensemble: EnsembleState, again: Call) => reloadDataset(ensemble, request, again);
  const ends = state.ensembles.map(({ store }) => store.beginLoad(key));
  // The result comes from views, so that it is what this call has read, whatever other calls do meanwhile.
  const views = state.ensembles.map((ensemble) => viewOf(ensemble));
  const datasets = await loadDatasets(withEnsembles(state, views), request, call);
  const entries = views.map((view) => {
    const dataset = datasets.get(view);
    const entry = dataset && toEntry(view.members, dataset, readsFiles(view) ? { read } : undefined);
    if (entry) view.store.put(key, entry);
    return entry;
  });
  const table = keyTable(withEnsembles(state, [...datasets.keys()]), key, [], call);
  entries.forEach((entry, n) => (entry ? ends[n](entry) : state.ensembles[n].store.remove(key)));
  return table;
}
