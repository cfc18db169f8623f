import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { usesSteps } from '../../series/time-index.js';
import type { Table } from '../../table/column.js';
import { keyTable } from '../data/get.js';
import { ensembleScope, type Part, type Scope } from '../../model/scope.js';
import { type Dataset, Entry, type RunExtent } from '../../model/store.js';
import { byPart } from './open.js';
import { type SmryOptions, type SmryRequest, toRequest } from './options.js';
import type { PlannedRun } from './rows.js';
import { unreadable } from './sample.js';
import { summaryKey } from './stored.js';
import { planSummary, readTable } from './table.js';

function extentOf({ summary, steps, sampling }: PlannedRun, { time }: SmryRequest): RunExtent {
  const { start, end, firstEnd, unfinished, reportsOnly } = summary;
  const opening = usesSteps(time) && time.from === undefined ? (sampling.times[0] ?? start) : start;
  const reports = steps?.reports && [...steps.times].filter((_, step) => steps.reports?.[step]);
  return { start, end, firstEnd, unfinished, reportsOnly, opening, reports };
}

async function loadDatasets(scope: Scope, request: SmryRequest, call: Call): Promise<Map<Part, Dataset>> {
  const asked = new Map(scope.parts.map((part) => [part, new Set(part.members.map(({ realization }) => realization))]));
  const earlier = new Set(call.diagnostics);
  const plan = await planSummary(scope, request, 'own', call);
  const datasets = new Map<Part, Dataset>();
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
    const summary = { raw, includeRestart: request.includeRestart, extents };
    datasets.set(part, { kind: 'table', table, diagnostics, asked: asked.get(part) ?? new Set(), summary });
  }
  if (!datasets.size) throw unreadable(call);
  return datasets;
}

/** Reads each realization over its own span, and internalizes the table. */
export async function loadSmryTable(scope: Scope, options: SmryOptions, call: Call): Promise<Table> {
  const request = toRequest(options, 'raw');
  const key = summaryKey(request.time.kind);
  const reload = async (part: Part, again: Call) =>
    (await loadDatasets(ensembleScope(part), request, again)).get(part) as Dataset;
  const datasets = await loadDatasets(scope, request, call);
  for (const part of scope.parts) {
    const dataset = datasets.get(part);
    part.store.set(key, dataset && new Entry(dataset, { reload }));
  }
  return keyTable({ ...scope, parts: [...datasets.keys()] }, key, [], call);
}
