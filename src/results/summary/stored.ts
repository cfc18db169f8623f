import { posix } from 'node:path';
import type { Call } from '../../base/call.js';
import { remember } from '../../base/remember.js';
import { Catalog } from '../../eclipse/summary/catalog.js';
import { otherSpelling } from '../../eclipse/summary/keys.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import type { Dataset } from '../../model/dataset.js';
import { rangeOf } from '../../model/rows.js';
import { concerning, findDataset, type Part } from '../../model/scope.js';
import { type Member, NO_INDEX, whyMemberUnfinished } from '../../realization/member.js';
import { type Behaviour, type Floats, isHeld, pickColumn } from '../../series/resample.js';
import { usesSteps } from '../../series/time-index.js';
import { type Column, findColumn, getColumn, type Table } from '../../table/column.js';
import type { SmryRequest } from './options.js';
import { combineExtents, mergeSteps } from './run/combined.js';
import { asReportsOnly } from './run/partial.js';
import type { Sampling, Summary } from './run/summary.js';
import { catalogOfFields, correctMeta } from './run/table-steps.js';
import { markReports, planStored, sampleStored, toStoredRun, unpad, warnOfStoredPlan } from './stored-run.js';
import { StatisticSampler, toFloats } from './stored-statistic.js';

/** The key that `loadSmry` internalizes under. */
export function summaryKey(label: string): string {
  return `share/results/tables/unsmry--${label}.csv`;
}

/** The time index in a summary table's key, or undefined for any other key. */
function labelOf(key: string): string | undefined {
  return /^unsmry--([^.]+)/.exec(posix.basename(key))?.[1];
}

/** Whether a key is one that a summary table may stand under. */
export function isSummaryKey(key: string): boolean {
  return labelOf(key) !== undefined;
}

/** Whether a dataset under a key is a summary table. */
export function isSummaryTable(key: string, { table }: Dataset): boolean {
  return labelOf(key) !== undefined && findColumn(table, 'DATE') !== undefined;
}

/** Whether a summary table's rows are all the simulator's steps. */
export function holdsSteps(key: string, { thinned, summary }: Dataset): boolean {
  return !thinned && (summary?.raw ?? labelOf(key) === 'raw');
}

/** A part's internalized summary tables. */
export function summaryTablesOf(part: Part): [key: string, dataset: Dataset][] {
  return part.store
    .keys()
    .filter(isSummaryKey)
    .flatMap((key): [string, Dataset][] => {
      const dataset = findDataset(part, key);
      return dataset && isSummaryTable(key, dataset) ? [[key, dataset]] : [];
    });
}

interface Candidate {
  readonly key: string;
  readonly dataset: Dataset;
  readonly raw: boolean;
  readonly range: [from: number, to: number];
}

/** A member's summary tables, the best first: raw steps, then the time index that is asked for, then the finest. */
function rankTables(part: Part, member: Member, { time }: SmryRequest): Candidate[] {
  const candidates = summaryTablesOf(part).flatMap(([key, dataset]) => {
    const range = rangeOf(dataset.table, member.realization);
    const raw = holdsSteps(key, dataset);
    return range[0] < range[1] ? { key, dataset, range, raw } : [];
  });
  const isExact = ({ raw, dataset }: Candidate) =>
    raw || (!dataset.thinned && dataset.summary?.statistic?.runs.every((run) => run.raw));
  const rank = (candidate: Candidate) => (isExact(candidate) ? 2 : Number(labelOf(candidate.key) === time.kind));
  const rows = ({ range: [from, to] }: Candidate) => to - from;
  return candidates.sort((a, b) => rank(b) - rank(a) || rows(b) - rows(a));
}

type ColumnWriter = (column: Column, kind: Behaviour, out: Floats) => void;

/** One table as a summary. */
function openTable(
  { key, dataset, raw }: Candidate,
  catalog: Catalog,
  member: Member,
  request: SmryRequest,
  warn: Warn,
): Summary {
  const { table, summary, thinned } = dataset;
  const run = toStoredRun(key, dataset, member.realization, raw, () => whyMemberUnfinished(member));
  const { rows, extent } = run;
  // A padded last row holds the run's final totals, so it stands for the last step.
  const unpadded = raw || request.extrapolate ? undefined : unpad(run);
  const times = unpadded?.lacksLastRates ? unpadded.times : run.times;
  const statistic = thinned ? undefined : summary?.statistic;
  const isRaw = statistic ? statistic.runs.every((own) => own.raw) : raw;
  const reports = markReports({ ...run, times });
  if (summary && summary.includeRestart !== request.includeRestart) {
    warn(
      'stored-summary',
      `${key} was loaded ${summary.includeRestart ? 'with' : 'without'} the runs that it was restarted from, and is used as it is`,
    );
  }

  /** Writes one column at the rows of a sampling. */
  function toWriter(targets: Sampling, hasRates: boolean): ColumnWriter {
    const { steps } = targets;
    if (steps && times === run.times) {
      const picked = steps.map((step) => rows[step]);
      return (column, _, out) => pickColumn(toFloats(column), 0, picked, out);
    }
    if (statistic) {
      const sampler = new StatisticSampler(statistic, targets);
      sampler.warnOfRuns(hasRates, warn);
      return ({ name }, kind, out) => sampler.measure(getColumn(statistic.table, name), kind, out, warn);
    }
    const plan = planStored(run, targets);
    warnOfStoredPlan(plan, hasRates, warn);
    return (column, behaviour, out) => sampleStored({ key: column.name, behaviour }, toFloats(column), plan, out, warn);
  }

  const { origin, start, end, firstEnd, knownFrom, unfinished, gaps } = extent;
  const opened: Summary = {
    ...{ origin, start, end, firstEnd, knownFrom, unfinished, gaps },
    path: undefined,
    catalog,
    steps: () => Promise.resolve({ times, reports }),
    sample(selection, sampling, { arrays, at }) {
      if (!isRaw && usesSteps(request.time) && labelOf(key) !== request.time.kind) {
        warn('stored-summary', `the simulator's steps are not internalized, so the rows of ${key} stand for them`);
      }
      const { columns, places } = selection.locate(catalog);
      const hasRates = places.some((place) => isHeld(selection.vectors[place].behaviour));
      const write = toWriter(sampling, hasRates);
      for (const [n, place] of places.entries()) {
        const out = arrays[place].subarray(at, at + sampling.times.length);
        write(table.columns[columns[n]], selection.vectors[place].behaviour, out);
      }
      return Promise.resolve();
    },
  };
  return extent.reportsOnly ? asReportsOnly(opened, warn) : opened;
}

/** A member's summary from its internalized tables, each vector from the best table that has it. */
export function openStored(
  part: Part,
  member: Member,
  request: SmryRequest,
  warn: Warn,
  call: Call,
): Summary | undefined {
  const candidates = rankTables(part, member, request);
  if (!candidates.length) return undefined;
  const catalogs = call.shared(StoredCatalogs);
  const { needed, catalog } = catalogs.choose(
    candidates.map(({ dataset }) => dataset),
    request,
  );
  const used = candidates.filter((_, n) => needed[n]);
  for (const { dataset } of used) {
    // Those about a run's end are found anew for each request.
    const lasting = concerning({ ...part, members: [member] }, dataset.diagnostics).filter(
      ({ code }) => !['unfinished', 'ends-early', 'past-end', 'no-match'].includes(code),
    );
    for (const { realization, code, message, path } of lasting)
      if (realization !== undefined || !dataset.summary || member.realization === NO_INDEX) warn(code, message, path);
    call.adopt(dataset.background ?? []);
  }
  const summaries = used.map((candidate) =>
    openTable(candidate, catalogs.of(candidate.dataset.table), member, request, warn),
  );
  return {
    ...combineExtents(summaries),
    path: undefined,
    catalog,
    steps: (call) => mergeSteps(summaries, call),
    async sample(selection, sampling, sink, call) {
      // The steps of one table are not those of another.
      const own = summaries.length > 1 ? { ...sampling, steps: undefined } : sampling;
      for (const summary of summaries.toReversed()) await summary.sample(selection, own, sink, call);
    },
  };
}

/** Why a member has no rows in the summary tables, if that was noted when they were loaded. */
export function whyNotStored(part: Part, member: Member): string | undefined {
  const datasets = summaryTablesOf(part).map(([, dataset]) => dataset);
  if (!datasets.length) return undefined;
  const noted = datasets
    .flatMap(({ diagnostics }) => diagnostics)
    .find(({ realization }) => realization === member.realization);
  return noted?.message ?? 'the internalized summary tables have no rows for it';
}

/** Which of some tables a request needs, and their joint catalog. */
interface TableChoice {
  readonly tables: readonly Table[];
  readonly needed: readonly boolean[];
  readonly catalog: Catalog;
}

/** The catalogs of internalized summary tables in one call. Most members have the same tables, and must then share one. */
class StoredCatalogs {
  readonly of = remember((table: Table) => catalogOfFields(table.columns, correctMeta));
  readonly #choices = new Map<SmryRequest, TableChoice[]>();

  /** Takes each vector from the first of `datasets` that has it. */
  choose(datasets: readonly Dataset[], request: SmryRequest): TableChoice {
    const tables = datasets.map(({ table }) => table);
    const known = this.#choices.get(request) ?? [];
    const isSame = (others: readonly Table[]) =>
      others.length === tables.length && others.every((table, n) => table === tables[n]);
    const earlier = known.find((choice) => isSame(choice.tables));
    if (earlier) return earlier;
    const owners = new Map<string, Catalog>();
    const ownerOf = (key: string) => owners.get(key) ?? owners.get(otherSpelling(key) ?? key);
    for (const catalog of tables.map((table) => this.of(table)))
      for (const key of catalog.keys) if (!ownerOf(key)) owners.set(key, catalog);
    const keys = [...owners.keys()];
    const joint = new Catalog(keys, (column) => (owners.get(keys[column]) as Catalog).meta(keys[column]));
    const catalog = joint.chosenBy(datasets.flatMap(({ summary }) => summary?.patterns ?? []));
    const used = new Set(request.patterns.flatMap((pattern) => catalog.match(pattern)).map(ownerOf));
    const needed = tables.map((table, n) => used.has(this.of(table)) || (n === 0 && !used.size));
    const choice = { tables, needed, catalog };
    this.#choices.set(request, [...known, choice]);
    return choice;
  }
}
