import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import type { NewDataset, RunExtent } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { ensembleScope, type Part, readsFiles, type Scope, viewOf, withParts } from '../../model/scope.js';
import { usesSteps } from '../../series/time-index.js';
import { dateColumn, intColumn, type Table, tableOf } from '../../table/column.js';
import { keyTable } from '../tables/get.js';
import { byPart } from './open.js';
import { type SmryOptions, type SmryRequest, toRequest } from './options.js';
import type { PlannedRun } from './rows.js';
import { nonlinearNames } from './run/calculations.js';
import { describeReports } from './stored-run.js';
import { summaryKey } from './stored.js';
import { planSummary, readTable, unreadable } from './table.js';

function extentOf({ summary, steps, sampling, span }: PlannedRun, { time }: SmryRequest): RunExtent {
  const { start, origin = start, end, firstEnd, knownFrom, unfinished, reportsOnly, gaps } = summary;
  const opening = usesSteps(time) && time.from === undefined ? (sampling.times[0] ?? start) : start;
  return {
    origin,
    start,
    end: Math.min(end, span.end),
    gaps,
    firstEnd,
    knownFrom,
    unfinished,
    reportsOnly,
    opening,
    ...(steps && describeReports(steps)),
  };
}

async function loadDatasets(scope: Scope, request: SmryRequest, call: Call): Promise<Map<Part, NewDataset>> {
  const asked = new Map(scope.parts.map((part) => [part, new Set(part.members.map(({ realization }) => realization))]));
  const earlier = new Set(call.diagnostics);
  const plan = await planSummary(scope, request, 'own', call);
  const datasets = new Map<Part, NewDataset>();
  const groups = byPart(plan.runs);
  for (const [part, runs] of groups) {
    const work = () => readTable(ensembleScope(part), { ...plan, runs }, call);
    const result = await (groups.size > 1 ? call.attempt({ ensemble: part.name }, work) : work());
    if (!result) continue;
    const { read, ...table } = result;
    const isOwn = ({ ensemble }: Diagnostic) => scope.parts.every((other) => other === part || other.name !== ensemble);
    const diagnostics = call.diagnostics.filter((diagnostic) => !earlier.has(diagnostic) && isOwn(diagnostic));
    const raw = request.time.kind === 'raw' && !diagnostics.some(({ code }) => code === 'stored-summary');
    const extents = new Map(read.map((run) => [run.member.realization, extentOf(run, request)]));
    const calculations = new Set(read.flatMap((run) => run.summary.calculations ?? []));
    const stored = read.flatMap((run) => run.summary.nonlinear ?? []);
    const { includeRestart, extrapolate, patterns } = request;
    const summary = {
      raw,
      includeRestart,
      extrapolate,
      extents,
      patterns: patterns.filter((pattern) => read.every((run) => run.summary.catalog.wouldHave(pattern))),
      nonlinear: nonlinearNames([...calculations], stored),
    };
    datasets.set(part, { kind: 'table', table, diagnostics, asked: asked.get(part) ?? new Set(), summary });
  }
  if (!datasets.size) throw unreadable(call);
  return datasets;
}

/** Once all the runs have been prepared again, there are no rows: the earlier ones must not stay beside new parameters. */
async function reloadDataset(part: Part, request: SmryRequest, call: Call): Promise<NewDataset> {
  try {
    return (await loadDatasets(ensembleScope(part), request, call)).get(part) as NewDataset;
  } catch (error) {
    const diagnostics = call.diagnostics.filter(
      ({ code, ensemble }) => code === 'stale-file' && ensemble === part.name,
    );
    if (!(error instanceof NotFoundError) || !diagnostics.length) throw error;
    const table = tableOf([intColumn('REAL', []), dateColumn('DATE', [])]);
    return { kind: 'table', table, diagnostics, asked: new Set(part.members.map(({ realization }) => realization)) };
  }
}

/** Reads each realization over its own span, and internalizes the table. */
export async function loadSmryTable(scope: Scope, options: SmryOptions, call: Call): Promise<Table> {
  const request = toRequest(options, 'raw');
  const key = summaryKey(request.time.kind);
  const read = (part: Part, again: Call) => reloadDataset(part, request, again);
  const ends = scope.parts.map(({ store }) => store.beginLoad(key));
  // The result comes from views, so that it is what this call has read, whatever other calls do meanwhile.
  const views = scope.parts.map((part) => viewOf(part));
  const datasets = await loadDatasets(withParts(scope, views), request, call);
  const entries = views.map((view) => {
    const dataset = datasets.get(view);
    const entry = dataset && toEntry(view.members, dataset, readsFiles(view) ? { read } : undefined);
    if (entry) view.store.put(key, entry);
    return entry;
  });
  const table = keyTable(withParts(scope, [...datasets.keys()]), key, [], call);
  entries.forEach((entry, n) => (entry ? ends[n](entry) : scope.parts[n].store.remove(key)));
  return table;
}
