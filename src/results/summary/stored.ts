// An ensemble's internalized summary tables, and the summaries that they give where there are no files.
import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { groupsOf } from '../../base/group.js';
import { remember } from '../../base/remember.js';
import type { Catalog } from '../../eclipse/summary/catalog.js';
import { standardKey } from '../../eclipse/summary/keys.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import type { Dataset } from '../../model/dataset.js';
import { rangeOf } from '../../model/rows.js';
import { type EnsembleState, findDataset } from '../../model/state.js';
import { type Member, NO_INDEX } from '../../realization/member.js';
import { type Floats, pickColumn } from '../../series/resample.js';
import { usesSteps } from '../../series/time-index.js';
import { findColumn, isNumeric } from '../../table/column.js';
import { statisticSampler } from './aggregate.js';
import type { SmryRequest } from './options.js';
import { madeOf } from './run/combined.js';
import type { Sampling, Summary } from './run/summary.js';
import { catalogOfFields, correctMeta } from './run/table-steps.js';
import { type ColumnSampler, holdsSteps, labelOf, markReports, runSampler, toStoredRun, unpad } from './stored-run.js';

/** Whether a key is one that a summary table may stand under. */
export function isSummaryKey(key: string): boolean {
  return labelOf(key) !== undefined;
}

/** Whether a dataset under a key is a summary table. */
export function isSummaryTable(key: string, { table }: Dataset): boolean {
  return labelOf(key) !== undefined && findColumn(table, 'DATE') !== undefined;
}

interface SummaryTable extends Dataset {
  readonly key: string;
}

export function summaryTablesOf(ensemble: EnsembleState): SummaryTable[] {
  return ensemble.store.keys().flatMap((key) => {
    const dataset = isSummaryKey(key) && findDataset(ensemble, key);
    return dataset && isSummaryTable(key, dataset) ? { ...dataset, key } : [];
  });
}

/** Whether one of an ensemble's internalized summary tables has this vector. */
export function holdsVector(ensemble: EnsembleState, name: string): boolean {
  return summaryTablesOf(ensemble).some(({ table }) => findColumn(table, name));
}

/** The vectors of some tables together, each as in the first that has it. */
export function jointCatalog(datasets: readonly Dataset[]): Catalog {
  const columns = datasets.flatMap(({ table }) => table.columns).filter(isNumeric);
  const distinct = groupsOf(columns, ({ name }) => standardKey(name)).map(([first]) => first);
  return catalogOfFields(distinct, correctMeta).chosenBy(datasets.flatMap(({ summary }) => summary?.patterns ?? []));
}

/** Whether it gives the values of the files at any date. A statistic does if its realizations do. */
function isExact(stored: SummaryTable): boolean {
  const statistic = stored.thinned ? undefined : stored.summary?.statistic;
  return statistic ? statistic.runs.every((run) => run.raw) : holdsSteps(stored.key, stored);
}

/** A member's rows of one table. */
function openTable(stored: SummaryTable, catalog: Catalog, member: Member, request: SmryRequest, warn: Warn): Summary {
  const { key, table, summary, thinned } = stored;
  const run = toStoredRun(key, stored, member);
  // A padded last row holds the run's final totals, so it stands for the last step.
  const unpadded = run.raw || request.extrapolate ? undefined : unpad(run);
  const times = unpadded?.lacksLastRates ? unpadded.times : run.times;
  const statistic = thinned ? undefined : summary?.statistic;
  if (summary && summary.includeRestart !== request.includeRestart) {
    const how = `${summary.includeRestart ? 'with' : 'without'} the runs that it was restarted from`;
    warn('stored-summary', `${key} was loaded ${how}, and is used as it is`);
  }

  function toSampler(sampling: Sampling): ColumnSampler {
    const rows = times === run.times && sampling.steps?.map((step) => run.rows[step]);
    if (rows) return (_, { values }, out) => pickColumn(values as Floats, 0, rows, out);
    return statistic ? statisticSampler(statistic, sampling, warn) : runSampler(run, sampling, warn);
  }

  return {
    ...run.extent,
    catalog,
    nonlinear: (statistic?.runs[0] ?? run).nonlinear,
    steps: () => Promise.resolve({ times, reports: markReports({ ...run, times }) }),
    sample(selection, sampling, { arrays, at }) {
      if (usesSteps(request.time) && labelOf(key) !== request.time.kind && !isExact(stored))
        warn('stored-summary', `the simulator's steps are not internalized, so the rows of ${key} stand for them`);
      const sample = toSampler(sampling);
      const { columns, places } = selection.locate(catalog);
      for (const [n, place] of places.entries())
        sample(selection.vectors[place], table.columns[columns[n]], arrays[place].subarray(at));
      return Promise.resolve();
    },
  };
}

/** These are found anew for each request. */
const ABOUT_THE_REQUEST = ['unfinished', 'ends-early', 'past-end', 'no-match'];

/** Gives again the diagnostics that a member's rows were loaded with. */
function repeatDiagnostics(dataset: Dataset, member: Member, call: Call, warn: Warn): void {
  const { diagnostics, background, summary } = dataset;
  for (const { realization, code, message, path } of diagnostics) {
    const isOwn =
      realization === undefined ? !summary || member.realization === NO_INDEX : realization === member.realization;
    if (isOwn && !ABOUT_THE_REQUEST.includes(code)) warn(code, message, path);
  }
  call.adopt(background ?? []);
}

/** A member's tables, the best first: raw steps, then the time index that is asked for, then the finest. */
function rankTables(tables: readonly SummaryTable[], { realization }: Member, { time }: SmryRequest): SummaryTable[] {
  const rank = (stored: SummaryTable) => (isExact(stored) ? 2 : Number(labelOf(stored.key) === time.kind));
  const countRows = ({ table }: SummaryTable) => {
    const [from, to] = rangeOf(table, realization);
    return to - from;
  };
  return tables.filter(countRows).sort((a, b) => rank(b) - rank(a) || countRows(b) - countRows(a));
}

/** Why a member has no rows in any table. That was mostly noted when they were loaded. */
function whyAbsent(tables: readonly SummaryTable[], member: Member): string {
  if (!tables.length) return 'no summary is internalized: call loadSmry before toVirtual or toDisk';
  const diagnostics = tables.flatMap((stored) => stored.diagnostics);
  const noted = diagnostics.find(({ realization }) => realization === member.realization);
  return noted?.message ?? 'the internalized summary tables have no rows for it';
}

/**
 * Returns a function that opens a member's summary in an ensemble's tables, each vector from the best table that has it.
 * If there are no rows, it throws `absence`, the error that its files gave, or else one of its own.
 */
export function storedOpener(ensemble: EnsembleState, request: SmryRequest) {
  const all = summaryTablesOf(ensemble);
  const catalogOf = remember(({ table }: SummaryTable) => catalogOfFields(table.columns, correctMeta));
  /** By the keys of the tables. Most members have the same, and must then share a catalog. */
  const choices = new Map<string, { catalog: Catalog; used: SummaryTable[] }>();

  /** The joint catalog of some tables, and those of them that the request takes a vector from. */
  function choose(tables: SummaryTable[]) {
    const catalog = jointCatalog(tables);
    const keys = request.patterns.flatMap((pattern) => catalog.match(pattern));
    const owners = new Set(keys.map((key) => tables.find((stored) => catalogOf(stored).columnOf(key) >= 0)));
    return { catalog, used: owners.size ? tables.filter((stored) => owners.has(stored)) : [tables[0]] };
  }

  return (member: Member, call: Call, warn: Warn, absence?: NotFoundError): Summary => {
    const tables = rankTables(all, member, request);
    if (!tables.length) throw absence ?? new NotFoundError('missing-file', whyAbsent(all, member));
    const id = JSON.stringify(tables.map(({ key }) => key));
    const { catalog, used } = choices.get(id) ?? choose(tables);
    choices.set(id, { catalog, used });
    for (const stored of used) repeatDiagnostics(stored, member, call, warn);
    const summaries = used.map((stored) => openTable(stored, catalogOf(stored), member, request, warn));
    return {
      ...madeOf(summaries, catalog),
      async sample(selection, sampling, sink, call) {
        // The steps of one table are not those of another.
        const own = summaries.length > 1 ? { ...sampling, steps: undefined } : sampling;
        for (const summary of summaries.toReversed()) await summary.sample(selection, own, sink, call);
      },
    };
  };
}
